//! How a capture begins: with the module's start-up, or in the middle of its traffic.

use hd44780_model::{Bus, Line, Nanos};

use super::strobe::{self, Strobe};
use crate::sample::Sample;

/// D7 to D4 of the function sets that choose each width of bus.
const EIGHT_BIT_MODE: u8 = 0x3;
const FOUR_BIT_MODE: u8 = 0x2;
/// So many strobes are enough to know any start-up.
const START_UP_STROBES: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// The capture begins with an initialisation.
    Cold {
        /// When the power came on, if that is known.
        power_on: Option<Nanos>,
    },
    /// The module was initialised before the capture began.
    MidTraffic,
}

/// What is known of the moment when the module's power came on.
#[derive(Debug, Clone, Copy)]
pub enum PowerOn {
    /// The user says so, which makes the start a cold one whatever follows.
    Stated(Nanos),
    /// At time 0, as in a simulation, provided that the capture begins with an initialisation.
    AtTimeZero,
    Unknown,
}

/// What the first samples show.
#[derive(Debug, Clone, Copy)]
pub struct Opening {
    pub start: Start,
    /// Samples to leave out, because they end a byte whose first half was not captured.
    pub samples_to_skip: usize,
}

impl Opening {
    pub fn of(samples: &[Sample], bus: Bus, power_on: PowerOn) -> Self {
        let strobes = strobe::find_all(samples);
        let start = find_start(&strobes, bus, power_on);
        let mut samples_to_skip = 0;
        if start == Start::MidTraffic && !bus.is_eight_bit() && begins_mid_byte(&strobes) {
            samples_to_skip = strobes[0].sample_index;
        }
        Self {
            start,
            samples_to_skip,
        }
    }
}

fn find_start(strobes: &[Strobe], bus: Bus, power_on: PowerOn) -> Start {
    let power_on = match power_on {
        PowerOn::Stated(time) => {
            return Start::Cold {
                power_on: Some(time),
            };
        }
        PowerOn::AtTimeZero => Some(Nanos::ZERO),
        PowerOn::Unknown => None,
    };
    if is_initialisation(strobes, bus) {
        Start::Cold { power_on }
    } else {
        Start::MidTraffic
    }
}

/// Whether the first writes are those of a start-up that drivers are known to use.
pub fn is_initialisation(strobes: &[Strobe], bus: Bus) -> bool {
    let nibbles = first_instruction_nibbles(strobes);
    // Five zeros bring a WS0010 into step.
    if nibbles == [0; START_UP_STROBES] {
        return true;
    }
    if bus.is_eight_bit() {
        return nibbles.first() == Some(&EIGHT_BIT_MODE);
    }
    matches!(
        nibbles[..],
        [EIGHT_BIT_MODE]
            | [EIGHT_BIT_MODE, EIGHT_BIT_MODE | FOUR_BIT_MODE, ..]
            | [FOUR_BIT_MODE, FOUR_BIT_MODE, ..]
            | [0, FOUR_BIT_MODE, FOUR_BIT_MODE, ..]
    )
}

/// Whether the first writes are the reset of a 4-bit bus, which other traffic hardly ever resembles.
pub fn is_reset(strobes: &[Strobe]) -> bool {
    matches!(
        first_instruction_nibbles(strobes)[..],
        [
            EIGHT_BIT_MODE,
            EIGHT_BIT_MODE,
            EIGHT_BIT_MODE | FOUR_BIT_MODE,
            ..
        ]
    )
}

/// D7 to D4 of the first few writes, as far as the first that is data.
fn first_instruction_nibbles(strobes: &[Strobe]) -> Vec<u8> {
    let writes = strobes.iter().filter(|strobe| !strobe.lines.has(Line::Rw));
    let mut nibbles = Vec::new();
    for write in writes.take(START_UP_STROBES) {
        if write.lines.has(Line::Rs) {
            break;
        }
        nibbles.push(write.lines.data() >> 4);
    }
    nibbles
}

/// Whether the strobes of a 4-bit bus pair into bytes better without the first of them.
fn begins_mid_byte(strobes: &[Strobe]) -> bool {
    let [_, after_first @ ..] = strobes else {
        return false;
    };
    // Both ways are judged on the same number of bytes.
    let from_first = &strobes[..after_first.len()];
    PairingCost::of(after_first) < PairingCost::of(from_first)
}

/// How unlike bytes the pairs of some strobes are. The halves of a byte share RS and RW, and are
/// closer together than bytes are. The first field counts before the second.
#[derive(Default, PartialEq, PartialOrd)]
struct PairingCost {
    /// The pairs whose halves differ in RS or RW.
    mixed_pairs: usize,
    /// The sum of the logarithms of the gaps within pairs, so that no one pause decides.
    log_gaps: f64,
}

impl PairingCost {
    fn of(strobes: &[Strobe]) -> Self {
        let mut cost = Self::default();
        let (pairs, _unpaired) = strobes.as_chunks();
        for [first, second] in pairs {
            let changed = first.lines ^ second.lines;
            if changed.has(Line::Rs) || changed.has(Line::Rw) {
                cost.mixed_pairs += 1;
            }
            cost.log_gaps += strobe::log_gap(first.time, second.time);
        }
        cost
    }
}
