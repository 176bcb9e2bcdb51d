//! Which strobes of a 4-bit bus are the halves of one byte.

use std::{f64::consts::LN_2, ops::RangeInclusive};

use hd44780_model::{Line, Lines, Nanos};

/// What a byte of text outside ASCII counts against a pairing. Two of them tip the balance.
const COST_OF_ODD_TEXT: f64 = 0.5;
/// Pairings whose costs are closer than this cannot be told apart.
const LEAST_DIFFERENCE: f64 = LN_2;

/// One strobe, in a run of those that share RS and RW.
#[derive(Debug, Clone, Copy)]
pub struct Nibble {
    pub time: Nanos,
    pub lines: Lines,
}

/// Whether a host leaves less time inside a byte than between bytes. Nearly all do.
#[derive(Debug, Clone, Copy, Default)]
pub struct Rhythm {
    /// It is positive if the gaps inside bytes are the longer.
    excess_inside: f64,
    bytes: usize,
}

impl Rhythm {
    const ENOUGH_BYTES: usize = 32;

    /// Takes a run that is known to be whole bytes.
    #[inline]
    pub fn learn(&mut self, run: &[Nibble]) {
        let wanted = Self::ENOUGH_BYTES - self.bytes;
        for [first, second, third] in run.array_windows().step_by(2).take(wanted) {
            self.excess_inside += log_gap(first, second) - log_gap(second, third);
            self.bytes += 1;
        }
    }

    /// The places in a run of odd length at which its lone nibble may be: those without which the
    /// rest make the likeliest bytes.
    pub fn lone_places(self, run: &[Nibble]) -> RangeInclusive<usize> {
        // Each cost is that of leaving out the nibble at an even place, less that of the first.
        let mut costs = vec![0.0];
        let mut cost = 0.0;
        for [first, second, third] in run.array_windows().step_by(2) {
            cost += self.cost_of_byte(first, second) - self.cost_of_byte(second, third);
            costs.push(cost);
        }
        let least = costs.iter().copied().fold(0.0, f64::min);
        let is_likely = |cost: &f64| *cost < least + LEAST_DIFFERENCE;
        let earliest = costs.iter().position(is_likely).unwrap_or_default();
        let latest = costs.iter().rposition(is_likely).unwrap_or_default();
        2 * earliest..=2 * latest
    }

    fn cost_of_byte(self, high: &Nibble, low: &Nibble) -> f64 {
        let mut cost = log_gap(high, low);
        if self.excess_inside > LEAST_DIFFERENCE {
            cost = -cost;
        }
        if high.lines.has(Line::Rs) && high.lines.has(Line::D7) {
            cost += COST_OF_ODD_TEXT;
        }
        cost
    }
}

/// In a sum of logarithms, no one pause decides.
fn log_gap(first: &Nibble, second: &Nibble) -> f64 {
    let gap = (second.time - first.time).max(Nanos(1));
    (gap.0 as f64).ln()
}
