//! How long a write keeps the controller busy.

use hd44780_model::Memory;
use hil_protocol::{Op, Register, Start};

use super::{FIRST, InStepCheck, bounds_us, run, started};
use crate::{
    bench::{Target, link::Session},
    check::script::{Script, opcode},
    outcome::{Interval, RigFault},
};

const ROUNDS: usize = 8;
/// Each round delays its polls a little more, so that between them the rounds narrow the bounds.
const GPIO_DELAYS_NS: [u32; ROUNDS] = [0, 1_300, 2_600, 9_100, 23_000, 41_000, 67_000, 97_000];
const BACKPACK_DELAY_STEP_NS: u32 = 140_000;

#[derive(Debug, Clone, Copy)]
pub enum TimedWrite {
    Instruction(u8),
    Data(u8),
}

/// One interval for each write.
pub fn busy_times_us(
    session: &mut Session,
    target: &Target,
    writes: &[TimedWrite],
) -> Result<Vec<Interval>, RigFault> {
    let mut script = started(target);
    let mut brackets_at = Vec::new();
    for write in writes {
        for delay_ns in poll_delays_ns(target) {
            brackets_at.push(add_round(&mut script, *write, delay_ns));
        }
    }
    let in_step = InStepCheck::add_to(&mut script);

    let output = run(session, script)?;
    in_step.check(&output)?;
    let board = session.identity.capabilities;
    let rounds: Vec<_> = brackets_at
        .into_iter()
        .map(|at| bounds_us(board, &output[at..]))
        .collect();
    Ok(rounds.chunks(ROUNDS).map(combine).collect())
}

fn poll_delays_ns(target: &Target) -> [u32; ROUNDS] {
    if target.is_gpio() {
        return GPIO_DELAYS_NS;
    }
    std::array::from_fn(|round| round as u32 * BACKPACK_DELAY_STEP_NS)
}

/// Returns where its bracket will be in the output.
fn add_round(script: &mut Script<'_>, write: TimedWrite, delay_ns: u32) -> usize {
    // Shifted and away from 0, in case clear and home finish early when they have nothing to do.
    script.instruct(FIRST, opcode::SHIFT_DISPLAY_LEFT);
    script.set_address(FIRST, Memory::Ddram, 0x05);
    let (register, byte) = match write {
        TimedWrite::Instruction(byte) => (Register::Instruction, byte),
        TimedWrite::Data(byte) => (Register::Data, byte),
    };
    script.add_reading(Op::Time {
        start: Start::Write { register, byte },
        delay_ns,
    })
}

/// What all the rounds allow. If they disagree, the time itself varies, and a long one is what
/// matters. The very longest is left out, since one lost strobe can make that.
fn combine(rounds: &[Interval]) -> Interval {
    let mut common = Interval::UNKNOWN;
    for round in rounds {
        match common.intersection(*round) {
            Some(narrower) => common = narrower,
            None => return second_longest(rounds),
        }
    }
    common
}

fn second_longest(rounds: &[Interval]) -> Interval {
    let mut longest_first = rounds.to_vec();
    longest_first.sort_by(|a, b| b.low.total_cmp(&a.low));
    longest_first.get(1).copied().unwrap_or(Interval::UNKNOWN)
}
