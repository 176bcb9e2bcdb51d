//! Naming what is wrong with a bench, from what it answers alone.
//!
//! A wiring fault is named by running the same test on a model with each possible fault, and seeing
//! which answers as the bench did. A RAM fault is found by a March test, then narrowed down on the
//! bench itself.

mod lost_strobe;
mod march;
mod ram;
mod suspects;
mod test_program;
#[cfg(test)]
mod tests;
mod wiring;

use hd44780_model::{Fault, Layout, Memory, Topic};
use test_program::Transcript;
use wiring::WiringCheck;

use crate::{
    bench::{Target, link::Session},
    check::script::{Script, opcode},
    outcome::{Diagnosis, Health, LikelyCauses, ModuleFault, Pinout, RigFault},
};

pub struct Doctor<'a> {
    target: &'a Target,
    wiring: WiringCheck<'a>,
}

impl<'a> Doctor<'a> {
    pub fn new(target: &'a Target) -> Self {
        Self {
            target,
            wiring: WiringCheck::new(target),
        }
    }

    /// The wiring, then every RAM cell, then clear.
    pub fn examine(&self, session: &mut Session) -> Result<Diagnosis, RigFault> {
        let mut transcript = Transcript::default();
        if let Some(wiring_fault) = self.wiring.find_fault(session, &mut transcript)? {
            return Ok(wiring_fault);
        }
        let mut diagnosis = ram::examine(session, self.target, &transcript)?;
        match &mut diagnosis.health {
            Health::BenchFault { .. } => {}
            Health::ModuleFault { faults, .. } => faults.extend(self.clear_fault(session)?),
            Health::Healthy => {
                if let Some(fault) = self.clear_fault(session)? {
                    diagnosis.health = Health::ModuleFault {
                        faults: vec![fault],
                        bad_cells: Vec::new(),
                    };
                }
            }
        }
        Ok(diagnosis)
    }

    /// Sees whether clear leaves the address where it was.
    fn clear_fault(&self, session: &mut Session) -> Result<Option<Fault>, RigFault> {
        const AWAY_FROM_HOME: u8 = 0x05;
        if self.target.spec.profile.guesses(Topic::ClearGoesHome) {
            return Ok(None);
        }
        let mut script = Script::new(self.target);
        script.start(0, Layout::TwoLines);
        script.set_address(0, Memory::Ddram, AWAY_FROM_HOME);
        script.instruct(0, opcode::CLEAR);
        let address = script.read_status(0);

        let output = session.run(&script.finish())?;
        let stayed = output[address.at] == AWAY_FROM_HOME;
        Ok(stayed.then_some(Fault::ClearKeepsAddress))
    }
}

/// Checks only the wiring, and fails with the likely causes.
pub fn check_wiring(session: &mut Session, target: &Target) -> Result<(), RigFault> {
    let wiring = WiringCheck::new(target);
    let Some(diagnosis) = wiring.find_fault(session, &mut Transcript::default())? else {
        return Ok(());
    };
    let causes = LikelyCauses {
        rivals: diagnosis.causes().to_vec(),
        pinout: pinout(target, session),
    };
    Err(ModuleFault::Unreadable(causes).into())
}

pub fn pinout(target: &Target, session: &Session) -> Pinout {
    Pinout {
        controllers: target.controllers().len(),
        backpack: target.spec.bus.backpack(),
        address: target.address,
        board: hil_boards::find(&session.identity.board),
    }
}
