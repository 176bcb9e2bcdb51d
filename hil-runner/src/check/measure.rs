//! Times measured by the board, as bounds that hold however slow the bench is.

use hd44780_model::{Layout, Memory, Nanos};
use hil_protocol::{Bracket, Op, Start};

use crate::{
    bench::{Target, link::Session},
    check::script::Script,
    outcome::{ModuleFault, RigFault},
};

/// Bounds that are further apart than this, relative to their sum, are no measurement.
const WIDEST: f64 = 0.4;
/// Each round delays its polls a little more, so that between them the rounds narrow the bounds.
const GPIO_DELAYS_NS: [u32; ROUNDS] = [0, 1_300, 2_600, 9_100, 23_000, 41_000, 67_000, 97_000];
const BACKPACK_STEP_NS: u32 = 140_000;
const ROUNDS: usize = 8;

/// Bounds on a quantity.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const UNKNOWN: Self = Self {
        low: 0.0,
        high: f64::INFINITY,
    };

    /// The middle, if the bounds are close enough to mean something.
    pub fn estimate(self) -> Option<f64> {
        (self.high.is_finite() && self.high - self.low <= WIDEST * (self.high + self.low))
            .then(|| self.low.midpoint(self.high))
    }

    pub fn uncertainty(self) -> f64 {
        (self.high - self.low) / 2.0
    }

    /// What both allow, if they agree.
    fn and(self, other: Self) -> Option<Self> {
        Some(Self {
            low: self.low.max(other.low),
            high: self.high.min(other.high),
        })
        .filter(|both| both.low <= both.high)
    }

    /// From microseconds for so many cycles, to kHz.
    pub fn oscillator(self, cycles: f64) -> Self {
        Self {
            low: cycles * 1e3 / self.high,
            high: cycles * 1e3 / self.low,
        }
    }
}

/// A bracket in microseconds, widened by what the board says of its own timer.
pub fn bounds(session: &Session, output: &[u8]) -> Interval {
    let Bracket { over_ns, under_ns } =
        Bracket::from_bytes(output.first_chunk().copied().unwrap_or_default());
    let board = session.identity.capabilities;
    let (tick, error) = (f64::from(board.tick_ns), f64::from(board.clock_ppm) / 1e6);
    Interval {
        low: (f64::from(over_ns) - tick).max(0.0) * (1.0 - error) / 1e3,
        high: (f64::from(under_ns) + tick) * (1.0 + error) / 1e3,
    }
}

/// How long the first controller stays busy after each of some writes, in microseconds.
pub fn busy_times(
    session: &mut Session,
    target: &Target,
    writes: &[(bool, u8)],
) -> Result<Vec<Interval>, RigFault> {
    let mut script = Script::new(target);
    script.start(0, Layout::TwoLines);
    let delays = if target.is_gpio() {
        GPIO_DELAYS_NS
    } else {
        std::array::from_fn(|round| round as u32 * BACKPACK_STEP_NS)
    };
    let mut places = Vec::new();
    for &(data, byte) in writes {
        for delay_ns in delays {
            // Away from 0 and shifted, in case clear and home finish early when they have nothing to do.
            script.instruct(0, 0x18);
            script.set_address(0, Memory::Ddram, 0x05);
            places.push(script.op(Op::Time {
                start: Start::Write {
                    register: super::script::register(data),
                    byte,
                },
                delay_ns,
            }));
        }
    }
    let in_step = check_step(&mut script);
    let output = session.run(&script.finish()).and_then(in_step)?;
    let combine = |rounds: &[usize]| {
        let all: Vec<_> = rounds
            .iter()
            .map(|at| bounds(session, &output[*at..]))
            .collect();
        // If the rounds disagree, the time itself varies, and the longest is the one that matters.
        let longest = all.iter().copied().max_by(|a, b| a.low.total_cmp(&b.low));
        all.into_iter()
            .try_fold(Interval::UNKNOWN, Interval::and)
            .or(longest)
            .unwrap_or(Interval::UNKNOWN)
    };
    Ok(places.chunks(ROUNDS).map(combine).collect())
}

/// Reads an address back, and gives the check on it. A lost nibble would otherwise spoil a measurement unnoticed.
fn check_step(
    script: &mut Script<'_>,
) -> impl FnOnce(Vec<u8>) -> Result<Vec<u8>, RigFault> + use<> {
    script.set_address(0, Memory::Ddram, 0x12);
    let (at, expected) = script.status(0);
    move |output| {
        if expected.contradicts(output[at]) {
            Err(ModuleFault::FellOutOfStep.into())
        } else {
            Ok(output)
        }
    }
}

/// What every run needs to know of a bench.
#[derive(Debug, Clone, Copy)]
pub struct Survey {
    /// Whether switching the power pin really restarts the module.
    pub power_pin: bool,
    /// The busy time of clear, in microseconds.
    pub clear: Interval,
    /// In kHz.
    pub fosc: Interval,
}

impl Survey {
    pub fn take(session: &mut Session, target: &Target) -> Result<Self, RigFault> {
        let times = busy_times(session, target, &[(false, 0x01), (false, 0x06)])?;
        let profile = &target.spec.profile;
        let (by_clear, by_instruction) = (
            times[0].oscillator(profile.clear_cycles),
            times[1].oscillator(profile.instruction_cycles),
        );
        // The datasheet's times are maxima, so if the two disagree the slower one is nearer the truth.
        let slower = if by_clear.high < by_instruction.high {
            by_clear
        } else {
            by_instruction
        };
        let fosc = by_clear.and(by_instruction).unwrap_or(slower);
        Ok(Self {
            power_pin: restarts(session, target)?,
            clear: times[0],
            fosc,
        })
    }
}

/// A board cannot know whether its power pin is wired, so this sees whether the module forgets a byte.
fn restarts(session: &mut Session, target: &Target) -> Result<bool, RigFault> {
    if !session.identity.capabilities.power_pin {
        return Ok(false);
    }
    const MARK: &[u8] = b"OOOO";
    let mut script = Script::new(target);
    script.start(0, Layout::TwoLines);
    script.set_address(0, Memory::Ddram, 0x08);
    let gap = Script::gap(script.lenient_gap());
    script.write(Some(0), true, MARK, gap);
    let in_step = check_step(&mut script);
    script.power_off();
    script.op(Op::Power(hil_protocol::Power::On));
    script.wait(Nanos(target.power_on_wait().0 * 2));
    script.start(0, Layout::TwoLines);
    let at = script.read_ram(0, Memory::Ddram, 0x08, MARK.len() as u8, gap);
    let still_in_step = check_step(&mut script);
    let output = session
        .run(&script.finish())
        .and_then(in_step)
        .and_then(still_in_step)?;
    // One bad cell must not decide it.
    Ok(output[at..].iter().filter(|byte| **byte == b' ').count() > MARK.len() / 2)
}
