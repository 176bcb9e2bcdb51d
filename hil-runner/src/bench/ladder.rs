//! Holding a bench, connecting to it, and the ladder of cures that a rig fault climbs.

use std::{
    fs::File,
    process::Command,
    thread,
    time::{Duration, Instant},
};

use hil_image::Image;

use super::{
    Attached, Bench, Site, child,
    flash::{self, Job},
    labgrid::Place,
    lock::lock,
};
use crate::{
    bench::{
        link::{Address, Link, Session, Simulated},
        simulator,
    },
    outcome::{Part, RigFault},
};

/// How long a port may take to come back after it vanished, and after a power cycle.
const PORT_WAIT: Duration = Duration::from_secs(4);
const PORT_WAIT_AFTER_POWER: Duration = Duration::from_secs(15);
const POWER_DEADLINE: Duration = Duration::from_secs(60);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Rung {
    Retry,
    FindPort,
    Reset,
    Reflash,
    PowerCycle,
}

const LADDER: [(Rung, &str); 5] = [
    (Rung::Retry, "retry"),
    (Rung::FindPort, "find-port"),
    (Rung::Reset, "reset"),
    (Rung::Reflash, "reflash"),
    (Rung::PowerCycle, "power-cycle"),
];

/// What happens on the way to a connection.
pub enum Progress<'a> {
    Flashed,
    /// A rung is about to be tried, because of this fault.
    Climbing(&'static str, &'a RigFault),
}

/// A bench that this process has to itself, until this is dropped.
pub struct Claim<'a> {
    bench: &'a Bench,
    image: Option<Image>,
    /// Whether the flash is known to hold the image.
    verified: bool,
    /// The model behind an in-process bench, for its clock and waveform.
    pub simulation: Option<hd44780_model::Bench>,
    pub recording: bool,
    place: Option<Place>,
    _locks: Vec<File>,
}

impl<'a> Claim<'a> {
    pub fn new(bench: &'a Bench) -> Result<Self, RigFault> {
        let (mut image, mut place, mut locks) = (None, None, Vec::new());
        if let Some(attached) = bench.attached() {
            let port = (attached.serial != Address::Labgrid)
                .then(|| format!("the serial port {}", attached.serial.identity()));
            let probe = attached
                .probe
                .as_ref()
                .map(|probe| format!("the probe {}", probe.to_lowercase()));
            locks = port
                .iter()
                .chain(&probe)
                .map(|resource| lock(resource))
                .collect::<Result<_, _>>()?;
            image = attached
                .image()
                .map_err(|problem| RigFault::new(Part::Other, problem.with_cure()))?;
            place = attached.place.as_deref().map(Place::acquire).transpose()?;
        }
        Ok(Self {
            bench,
            image,
            verified: false,
            simulation: None,
            recording: false,
            place,
            _locks: locks,
        })
    }

    /// Connects and does some work. After a fault, each rung that may help is tried in turn, and the work done again.
    /// `fault` is one that has just ended an earlier connection.
    pub fn connect<T>(
        &mut self,
        fault: Option<RigFault>,
        tell: &dyn Fn(Progress<'_>),
        mut work: impl FnMut(Session) -> Result<T, RigFault>,
    ) -> Result<T, RigFault> {
        let mut outcome = fault.map_or_else(|| self.open(None, tell).and_then(&mut work), Err);
        for (rung, name) in LADDER {
            if let Err(fault) = &outcome
                && self.may_help(rung, fault.part)
            {
                RigFault::unless_stopped()?;
                tell(Progress::Climbing(name, fault));
                outcome = self.open(Some(rung), tell).and_then(&mut work);
            }
        }
        outcome
    }

    /// Brings the flash up to date and resets the board. Returns whether flash was written, if there is a probe.
    pub fn flash(&mut self, job: Job) -> Result<Option<bool>, RigFault> {
        let attached = self.bench.attached();
        let (probe, chip) = (
            attached.and_then(|it| it.probe.as_ref()),
            self.bench.board().and_then(|board| board.chip),
        );
        let (Some(probe), Some(chip), Some(image)) = (probe, chip, &self.image) else {
            return Ok(None);
        };
        let written = flash::run(job, probe, chip, &image.path)?;
        self.verified |= job != Job::Reset;
        Ok(Some(written))
    }

    fn may_help(&self, rung: Rung, part: Part) -> bool {
        let Some(attached) = self.bench.attached() else {
            return false;
        };
        match (rung, part) {
            (_, Part::Module | Part::Other) => false,
            (Rung::Retry, _) => true,
            (Rung::FindPort, part) => part != Part::Probe,
            (Rung::Reset | Rung::Reflash, part) => part != Part::Probe && attached.probe.is_some(),
            (Rung::PowerCycle, _) => attached.power.is_some() || self.place.is_some(),
        }
    }

    fn open(
        &mut self,
        rung: Option<Rung>,
        tell: &dyn Fn(Progress<'_>),
    ) -> Result<Session, RigFault> {
        let attached = match &self.bench.site {
            Site::Attached(attached) => attached,
            Site::InProcess { module, power_pin } => {
                let mut link = Simulated::new(module.clone(), *power_pin);
                (link.recording, self.simulation) = (self.recording, Some(link.bench.clone()));
                return Session::open(Box::new(link), hil_boards::BAUD);
            }
        };
        let patience = match rung {
            None | Some(Rung::Retry) => Duration::ZERO,
            Some(Rung::PowerCycle) => self.power_cycle(attached).map(|()| PORT_WAIT_AFTER_POWER)?,
            Some(_) => PORT_WAIT,
        };
        let job = match rung {
            Some(Rung::Reflash) => Some(Job::Write),
            _ if !self.verified => Some(Job::Update),
            Some(Rung::Reset) => Some(Job::Reset),
            _ => None,
        };
        let probe_patience = if rung == Some(Rung::PowerCycle) {
            patience
        } else {
            Duration::ZERO
        };
        if let Some(job) = job
            && persist(probe_patience, Part::Probe, || self.flash(job))? == Some(true)
        {
            tell(Progress::Flashed);
        }
        let session = Session::open(
            persist(patience, Part::Port, || self.link(attached))?,
            attached.baud,
        )?;
        self.check_identity(attached, &session).map(|()| session)
    }

    fn link(&self, attached: &Attached) -> Result<Box<dyn Link>, RigFault> {
        match (&attached.serial, &self.place) {
            (Address::Labgrid, Some(place)) => place.serial()?.open(attached.baud),
            (address, _) => address.open(attached.baud),
        }
    }

    fn power_cycle(&self, attached: &Attached) -> Result<(), RigFault> {
        let outcome = match (&attached.power, &self.place) {
            (Some(words), _) => {
                let mut command = Command::new(&words[0]);
                command.args(&words[1..]).current_dir(&attached.folder);
                child::run(command, POWER_DEADLINE, true)
            }
            (None, place) => place.as_ref().map_or(Ok(String::new()), Place::power_cycle),
        };
        outcome.map(drop).map_err(|why| {
            RigFault::new(
                Part::Other,
                format!("the board did not answer, and its power cycle failed: {why}"),
            )
        })
    }

    fn check_identity(&self, attached: &Attached, session: &Session) -> Result<(), RigFault> {
        let (board, wanted) = (
            &session.identity.board,
            attached
                .board
                .map_or(simulator::BOARD_NAME, |board| board.name),
        );
        if board != wanted {
            let message = format!(
                "wrong board or firmware: {} answers as `{board}`, and the rack file says `{wanted}`",
                attached.serial
            );
            return Err(RigFault::new(Part::Other, message));
        }
        match self
            .image
            .as_ref()
            .and_then(|image| Some((image.build?, image.path.display())))
        {
            Some((build, path)) if build != session.identity.build => {
                let (running, wanted) = (session.identity.build_id(), u64::from_be_bytes(build));
                Err(RigFault::new(
                    Part::Board,
                    format!(
                        "wrong firmware: the board runs build {running}, and {path} is build {wanted:016x}"
                    ),
                ))
            }
            _ => Ok(()),
        }
    }
}

/// Tries again for a while, as long as it is `part` that fails.
fn persist<T>(
    patience: Duration,
    part: Part,
    mut attempt: impl FnMut() -> Result<T, RigFault>,
) -> Result<T, RigFault> {
    let began = Instant::now();
    loop {
        match attempt() {
            Err(fault) if fault.part == part && began.elapsed() < patience => {
                thread::sleep(Duration::from_millis(100))
            }
            outcome => return outcome,
        }
        RigFault::unless_stopped()?;
    }
}
