//! What every run needs to know of a bench.

use hd44780_model::{Layout, Memory, Nanos};
use hil_protocol::{Op, Power};

use super::{FIRST, InStepCheck, TimedWrite, busy_times_us, started};
use crate::{
    bench::{PowerPin, Target, link::Session},
    check::script::opcode,
    outcome::{Interval, Measured, RigFault, SurveyRecord},
};

#[derive(Debug, Clone, Copy)]
pub struct Survey {
    /// Whether switching the power pin really restarts the module.
    pub power_pin: PowerPin,
    /// The busy time of clear.
    pub clear_us: Interval,
    pub fosc_khz: Interval,
}

impl Survey {
    pub fn take(session: &mut Session, target: &Target) -> Result<Self, RigFault> {
        let writes = [
            TimedWrite::Instruction(opcode::CLEAR),
            TimedWrite::Instruction(opcode::COUNT_UP),
        ];
        let times_us = busy_times_us(session, target, &writes)?;
        let clear_us = times_us[0];
        let instruction_us = times_us[1];

        let profile = &target.spec.profile;
        let by_clear = oscillator_khz(clear_us, profile.clear_cycles);
        let by_instruction = oscillator_khz(instruction_us, profile.instruction_cycles);
        Ok(Self {
            power_pin: test_power_pin(session, target)?,
            clear_us,
            fosc_khz: reconcile(by_clear, by_instruction),
        })
    }

    pub fn record(&self) -> SurveyRecord {
        SurveyRecord {
            power_pin: self.power_pin == PowerPin::Present,
            fosc_khz: Measured::if_narrow(self.fosc_khz),
            clear_us: Measured::if_narrow(self.clear_us),
        }
    }
}

/// The oscillator on which so many cycles take this long.
fn oscillator_khz(time_us: Interval, cycles: f64) -> Interval {
    Interval {
        low: cycles * 1e3 / time_us.high,
        high: cycles * 1e3 / time_us.low,
    }
}

/// The datasheet's times are maxima, so if two figures for the oscillator disagree, the slower one
/// is nearer the truth.
fn reconcile(a: Interval, b: Interval) -> Interval {
    let slower = if a.high < b.high { a } else { b };
    a.intersection(b).unwrap_or(slower)
}

/// A board cannot know whether its power pin is wired, so this sees whether the module forgets a
/// mark.
fn test_power_pin(session: &mut Session, target: &Target) -> Result<PowerPin, RigFault> {
    const MARK: &[u8] = b"OOOO";
    const MARK_ADDRESS: u8 = 0x08;
    if !session.identity.capabilities.power_pin {
        return Ok(PowerPin::Absent);
    }

    let mut script = started(target);
    let pace = script.safe_pace();
    script.set_address(FIRST, Memory::Ddram, MARK_ADDRESS);
    script.write_data(FIRST, MARK, pace);
    let in_step_before = InStepCheck::add_to(&mut script);

    script.power_off();
    script.add(Op::Power(Power::On));
    script.wait(Nanos(target.power_on_wait().0 * 2));
    script.start(FIRST, Layout::TwoLines);
    let mark_at = script.read_ram(FIRST, Memory::Ddram, MARK_ADDRESS, MARK.len() as u8, pace);
    let in_step_after = InStepCheck::add_to(&mut script);

    let output = session.run(&script.finish())?;
    in_step_before.check(&output)?;
    in_step_after.check(&output)?;
    let cells = &output[mark_at..][..MARK.len()];
    let blanks = cells.iter().filter(|byte| **byte == b' ').count();
    // One bad cell must not decide it.
    if blanks > MARK.len() / 2 {
        Ok(PowerPin::Present)
    } else {
        Ok(PowerPin::Absent)
    }
}
