//! The ladder of cures: which rungs may mend a fault, and what each one involves.

use std::{
    thread,
    time::{Duration, Instant},
};

use crate::{
    bench::{Attached, flash::Job},
    outcome::{Part, RigFault, Rung},
};

/// How long a port may take to come back after it vanished.
const PORT_WAIT: Duration = Duration::from_secs(4);
/// How long a probe or port may take to come back after a power cycle.
const WAIT_AFTER_POWER: Duration = Duration::from_secs(15);
const RETRY_INTERVAL: Duration = Duration::from_millis(100);

/// Whether this bench has the rung, and the rung can reach the part that failed.
pub fn may_help(rung: Rung, part: Part, attached: &Attached) -> bool {
    let probe_works = match part {
        Part::Module | Part::Other => return false,
        Part::Probe => false,
        Part::Port | Part::Board => true,
    };
    match rung {
        Rung::Retry => true,
        Rung::FindPort => probe_works,
        Rung::Reset | Rung::Reflash => probe_works && attached.probe.is_some(),
        Rung::PowerCycle => attached.power.is_some() || attached.place.is_some(),
    }
}

/// What one try at connecting involves.
#[derive(Default)]
pub struct Approach {
    /// What is done through the probe first.
    pub job: Option<Job>,
    /// How long the probe may take to appear.
    pub probe_wait: Duration,
    /// How long the port may take to appear.
    pub port_wait: Duration,
}

impl Approach {
    /// `rung` is absent on the first try.
    pub fn at(rung: Option<Rung>) -> Self {
        let patient = Self {
            port_wait: PORT_WAIT,
            ..Self::default()
        };
        match rung {
            None | Some(Rung::Retry) => Self::default(),
            Some(Rung::FindPort) => patient,
            Some(Rung::Reset) => Self {
                job: Some(Job::Reset),
                ..patient
            },
            Some(Rung::Reflash) => Self {
                job: Some(Job::Write),
                ..patient
            },
            Some(Rung::PowerCycle) => Self {
                job: None,
                probe_wait: WAIT_AFTER_POWER,
                port_wait: WAIT_AFTER_POWER,
            },
        }
    }
}

/// Tries again for a while, as long as it is `part` that fails.
pub fn persist<T>(
    patience: Duration,
    part: Part,
    mut action: impl FnMut() -> Result<T, RigFault>,
) -> Result<T, RigFault> {
    let began = Instant::now();
    loop {
        match action() {
            Err(fault) if fault.part() == part && began.elapsed() < patience => {}
            outcome => return outcome,
        }
        thread::sleep(RETRY_INTERVAL);
        RigFault::unless_stopped()?;
    }
}
