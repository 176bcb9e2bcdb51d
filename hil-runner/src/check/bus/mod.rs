//! The test that a bus works, and that its module speaks the target's dialect.
//!
//! Every wait in it is timed, so no fault can hang it.

mod addresses;
mod dialect;
mod transcript;

use addresses::ExpectedStatus;
pub use addresses::count_addresses;
use hd44780_model::{Nanos, Quirk};
use hil_protocol::Route;
pub use transcript::Transcript;

use super::script::{ExpectedByte, Script, Speed, opcode};
use crate::{
    bench::{Program, Target, link::Session},
    outcome::RigFault,
};

pub struct BusTest<'a> {
    target: &'a Target,
    program: Program,
    addresses: Vec<ExpectedStatus>,
    dialect: Vec<ExpectedByte>,
}

/// What the answers show, from the worst to the best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum BusVerdict {
    Wrong,
    /// Every line works.
    OtherDialect,
    Right,
}

/// What came of up to two tries.
pub struct Tries {
    pub best: BusVerdict,
    /// The first try, unless it was right.
    pub misread: Option<Misread>,
}

/// A program that read something wrong.
pub struct Misread {
    /// What the bench had run before it.
    pub earlier: Transcript,
    pub program: Program,
    pub output: Vec<u8>,
    /// Where in the output the first wrong byte is.
    pub first_wrong_at: usize,
}

impl<'a> BusTest<'a> {
    pub fn new(target: &'a Target) -> Self {
        let mut script = Script::new(target);
        let addresses = count_addresses(&mut script, Nanos::ZERO);
        let dialect = dialect::add_trials(&mut script);
        Self {
            target,
            program: script.finish(),
            addresses,
            dialect,
        }
    }

    /// Runs the test, and runs it again unless it is right.
    pub fn run(
        &self,
        session: &mut Session,
        transcript: &mut Transcript,
    ) -> Result<Tries, RigFault> {
        let earlier = transcript.clone();
        let output = self.run_once(session, transcript)?;
        let Some(first_wrong_at) = self.first_wrong_at(&output) else {
            return Ok(Tries {
                best: BusVerdict::Right,
                misread: None,
            });
        };
        let second_output = self.run_once(session, transcript)?;
        Ok(Tries {
            best: self.judge(&output).max(self.judge(&second_output)),
            misread: Some(Misread {
                earlier,
                program: self.program.clone(),
                output,
                first_wrong_at,
            }),
        })
    }

    /// No reset sequence finds the nibble phase of a controller whose pins set its width. If such
    /// a one answers wrongly, a lone strobe puts it in the other phase for the next try.
    fn run_once(
        &self,
        session: &mut Session,
        transcript: &mut Transcript,
    ) -> Result<Vec<u8>, RigFault> {
        let output = transcript.run(session, &self.program)?;
        if cannot_reset_phase(self.target) {
            for controller in self.target.controllers() {
                if self.ends_out_of_step(controller, &output) {
                    transcript.run(session, &lone_strobe(self.target, controller))?;
                }
            }
        }
        Ok(output)
    }

    fn ends_out_of_step(&self, controller: u8, output: &[u8]) -> bool {
        let mut statuses = self.addresses.iter();
        let last = statuses.rfind(|status| status.controller == controller);
        last.is_some_and(|status| status.byte.is_contradicted_by(output))
    }

    fn judge(&self, output: &[u8]) -> BusVerdict {
        let is_wrong = |status: &ExpectedStatus| status.byte.is_contradicted_by(output);
        if self.addresses.iter().any(is_wrong) {
            return BusVerdict::Wrong;
        }
        match self.first_wrong_at(output) {
            Some(_) => BusVerdict::OtherDialect,
            None => BusVerdict::Right,
        }
    }

    fn first_wrong_at(&self, output: &[u8]) -> Option<usize> {
        let addresses = self.addresses.iter().map(|status| &status.byte);
        let mut expected = addresses.chain(&self.dialect);
        let wrong = expected.find(|byte| byte.is_contradicted_by(output))?;
        Some(wrong.at)
    }
}

pub fn cannot_reset_phase(target: &Target) -> bool {
    target.spec.profile.has(Quirk::StrappedWidth) && !target.spec.bus.is_eight_bit()
}

fn lone_strobe(target: &Target, controller: u8) -> Program {
    let mut script = Script::new(target);
    let gap = script.safe_gap(Speed::Slow);
    script.strobe(Route::Direct { controller }, opcode::NOTHING, gap);
    script.finish()
}

/// Brings the module into step, and says whether the bus then works.
pub fn works(session: &mut Session, target: &Target) -> Result<bool, RigFault> {
    /// Of two tries each. One may be spent on finding the phase, and others on lost strobes.
    const ROUNDS: usize = 2;

    let test = BusTest::new(target);
    for _ in 0..ROUNDS {
        if test.run(session, &mut Transcript::default())?.best == BusVerdict::Right {
            return Ok(true);
        }
    }
    Ok(false)
}
