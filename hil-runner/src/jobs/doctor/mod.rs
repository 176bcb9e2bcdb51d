//! Naming what is wrong with a bench, from what it answers alone.
//!
//! A wiring fault is named by running the same probe on a model with each possible fault, and seeing which answers
//! as the bench did. A RAM fault is found by a March test, then narrowed down on the bench itself.

mod advice;
mod probe;
mod ram;
mod suspects;

pub use advice::advice;
use hd44780_model::{Bus, Fault, Layout, Memory, Topic};
use probe::Probe;
pub use ram::BadCell;
use suspects::Suspects;

use crate::{
    bench::{Program, Target, link::Session},
    check::script::Script,
    outcome::{ModuleFault, Part, RigFault},
};

/// The most causes that are named.
pub const NAMED: usize = 3;
/// The PCF8574 maps that differ in more than the backlight.
const PIN_MAPS: [Bus; 3] = [Bus::Pcf8574, Bus::Pcf8574Mjkdz, Bus::Pcf8574Lcdxio];

#[derive(Debug, Default)]
pub struct Diagnosis {
    /// The likeliest first. It is empty only for a healthy bench.
    pub causes: Vec<Fault>,
    /// Whether the causes are rival explanations of one symptom, and not separate faults.
    pub rivals: bool,
    pub bad_cells: Vec<BadCell>,
    pub notes: Vec<String>,
}

impl Diagnosis {
    /// Whether the bus works, so that anything wrong is the module's own doing.
    pub fn bus_works(&self) -> bool {
        self.causes.iter().all(|cause| {
            matches!(
                cause,
                Fault::StuckBit(..)
                    | Fault::Alias(..)
                    | Fault::Coupling(..)
                    | Fault::ClearKeepsAddress
            )
        })
    }

    /// The rival causes in brackets, then advice on the likeliest.
    pub fn describe(&self, target: &Target, board: Option<&hil_boards::Board>) -> String {
        let names: Vec<_> = self
            .causes
            .iter()
            .take(NAMED)
            .map(Fault::to_string)
            .collect();
        let advice = self
            .causes
            .first()
            .map(|cause| advice(*cause, target, board))
            .unwrap_or_default();
        format!(
            "({}). {}{advice}",
            names.join(" or "),
            if names.len() > 1 {
                "If it is the first: "
            } else {
                ""
            }
        )
    }

    fn of(causes: Vec<Fault>) -> Self {
        Self {
            causes,
            rivals: true,
            ..Self::default()
        }
    }
}

/// Checks the wiring, and fails with the likely cause.
pub fn quick_check(session: &mut Session, target: &Target) -> Result<(), RigFault> {
    let diagnosis = Doctor::new(target).examine_wiring(session, &mut Vec::new())?;
    if diagnosis.causes.is_empty() {
        return Ok(());
    }
    let causes = diagnosis.describe(target, hil_boards::find(&session.identity.board));
    Err(ModuleFault::Unreadable(causes).into())
}

/// Every program that has been run, with what it read.
type Transcript = Vec<(Program, Vec<u8>)>;

pub struct Doctor<'a> {
    target: &'a Target,
    quick: Probe,
    /// Made when first needed, since that takes hundreds of simulations.
    suspects: std::cell::OnceCell<Suspects>,
}

impl<'a> Doctor<'a> {
    pub fn new(target: &'a Target) -> Self {
        Self {
            target,
            quick: Probe::quick(target),
            suspects: Default::default(),
        }
    }

    /// The wiring, then every RAM cell, then clear.
    pub fn examine(&self, session: &mut Session) -> Result<Diagnosis, RigFault> {
        let mut transcript = Vec::new();
        let wiring = self.examine_wiring(session, &mut transcript)?;
        if !wiring.causes.is_empty() {
            return Ok(wiring);
        }
        let mut diagnosis = ram::examine(session, self.target, &mut transcript)?;
        if diagnosis.bus_works()
            && !self.target.spec.profile.guesses(Topic::ClearGoesHome)
            && self.clear_keeps_address(session)?
        {
            diagnosis.causes.push(Fault::ClearKeepsAddress);
        }
        Ok(diagnosis)
    }

    fn examine_wiring(
        &self,
        session: &mut Session,
        transcript: &mut Transcript,
    ) -> Result<Diagnosis, RigFault> {
        let target = self.target;
        target.check_servable(session.identity.capabilities)?;
        if target.is_write_only() {
            return Err(ModuleFault::WriteOnly.into());
        }
        let first = match session.run(&self.quick.program) {
            Err(fault) if fault.part() == Part::Module && !target.is_gpio() => {
                return self.find_backpack(session, fault);
            }
            outcome => outcome?,
        };
        transcript.push((self.quick.program.clone(), first.clone()));
        if self.quick.is_healthy(&first) {
            return Ok(Diagnosis::default());
        }
        let second = session.run(&self.quick.program)?;
        if self.quick.is_healthy(&second) {
            return Ok(suspects::lost_strobe(target, transcript, &self.quick));
        }
        transcript.push((self.quick.program.clone(), second));
        for bus in PIN_MAPS
            .into_iter()
            .filter(|bus| !target.is_gpio() && *bus != target.spec.bus)
        {
            let probe = Probe::quick(&Target {
                spec: target.spec.but(|spec| spec.bus = bus),
                ..target.clone()
            });
            transcript.push((probe.program.clone(), session.run(&probe.program)?));
            if transcript
                .last()
                .is_some_and(|(_, output)| probe.is_healthy(output))
            {
                return Ok(Diagnosis::of(vec![Fault::BackpackMap(bus)]));
            }
        }
        let suspects = self
            .suspects
            .get_or_init(|| Suspects::new(target, transcript));
        Ok(suspects.rank(&session.run(&suspects.probe.program)?))
    }

    /// Only addresses are sent. A read could lock up a module with its own I2C interface, at 0x3C to 0x3F.
    fn find_backpack(&self, session: &mut Session, fault: RigFault) -> Result<Diagnosis, RigFault> {
        let addresses: Vec<u8> = [self.target.address]
            .into_iter()
            .chain((0x20..=0x27).chain(0x38..=0x3F).rev())
            .collect();
        let answers = session.run(&Program::scan(&addresses))?;
        if answers[0] == 1 {
            return Err(fault);
        }
        let found = addresses
            .into_iter()
            .zip(answers)
            .filter(|(_, answer)| *answer == 1);
        let causes: Vec<_> = found
            .map(|(address, _)| Fault::BackpackAddress(address))
            .collect();
        Ok(Diagnosis::of(if causes.is_empty() {
            vec![Fault::Absent]
        } else {
            causes
        }))
    }

    fn clear_keeps_address(&self, session: &mut Session) -> Result<bool, RigFault> {
        let mut script = Script::new(self.target);
        script.start(0, Layout::TwoLines);
        script.set_address(0, Memory::Ddram, 0x05);
        script.instruct(0, 0x01);
        let at = script.status(0).0;
        Ok(session.run(&script.finish())?[at] == 0x05)
    }
}

#[cfg(test)]
mod tests;
