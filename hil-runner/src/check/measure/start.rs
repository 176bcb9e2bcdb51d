//! Whether a module has started by some time, and if not, how long it takes.
//!
//! Only the busy flag is read, so this works on any bus.

use hd44780_model::Nanos;
use hil_protocol::{Op, Power};

use super::FIRST;
use crate::{
    bench::{Target, link::Session},
    check::{bus::Transcript, script::Script},
    outcome::{Interval, RigFault},
};

/// No module is given longer than this to start.
pub const LONGEST_START: Nanos = Nanos::from_millis(3_000);
/// Each look at the busy flag comes later than the last by this fraction.
const STEP_FRACTION: u64 = 20;
/// A look through a backpack takes over 1 ms, which the lower bound cannot count.
const SHORTEST_STEP: Nanos = Nanos::from_millis(2);
const BUSY_FLAG: u8 = 0x80;

pub fn is_busy(status: u8) -> bool {
    status & BUSY_FLAG != 0
}

/// A module that the power pin does not reach is never late.
pub fn starts_late(
    session: &mut Session,
    target: &Target,
    deadline: Nanos,
    transcript: &mut Transcript,
) -> Result<bool, RigFault> {
    if !session.identity.capabilities.power_pin {
        return Ok(false);
    }
    let mut script = just_powered(target);
    script.wait(deadline);
    let status = script.read_status(FIRST);
    let output = transcript.run(session, &script.finish())?;
    Ok(is_busy(output[status.at]))
}

/// One look at the busy flag.
struct Poll {
    at: usize,
    /// The waits before it. At least this much time has passed.
    waited: Nanos,
    /// With the transfers too, on a board that is as quick as the reference.
    elapsed: Nanos,
}

/// For a module that starts late. The upper bound holds only as far as the board keeps time.
pub fn late_start_ms(
    session: &mut Session,
    target: &Target,
    deadline: Nanos,
) -> Result<Interval, RigFault> {
    let mut script = just_powered(target);
    let powered_at = script.reference.now();
    let mut polls = Vec::new();
    let mut waited = Nanos::ZERO;
    let mut step = deadline;
    while polls.is_empty() || waited < LONGEST_START {
        script.wait(step);
        waited += step;
        step = Nanos(waited.0 / STEP_FRACTION).max(SHORTEST_STEP);
        polls.push(Poll {
            at: script.read_status(FIRST).at,
            waited,
            elapsed: script.reference.now() - powered_at,
        });
    }
    let output = session.run(&script.finish())?;

    let mut start_ms = Interval::UNKNOWN;
    for poll in polls {
        if !is_busy(output[poll.at]) {
            start_ms.high = poll.elapsed.0 as f64 / 1e6;
            break;
        }
        start_ms.low = poll.waited.0 as f64 / 1e6;
    }
    Ok(start_ms)
}

/// Waits until a module that takes `start_ms` has surely started.
pub fn wait_for_start(
    session: &mut Session,
    target: &Target,
    start_ms: Interval,
) -> Result<(), RigFault> {
    let mut script = Script::new(target);
    let time = Nanos((start_ms.high * 1e6) as u64);
    script.wait(time.min(LONGEST_START));
    session.run(&script.finish())?;
    Ok(())
}

fn just_powered(target: &Target) -> Script<'_> {
    let mut script = Script::new(target);
    script.power_off();
    script.add(Op::Power(Power::On));
    script
}
