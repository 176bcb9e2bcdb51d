//! Finding the strobe that put a 4-bit bus out of step.

use std::f64::consts::LN_2;

use hd44780_model::{Line, Lines, Nanos};

use super::strobe::log_gap;

/// So many of a run's latest strobes are kept, at the least. It is even, so that pairs stay pairs.
const KEPT_STROBES: usize = 4_096;

/// A nibble with no other half.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Slip {
    /// They are the same if the gaps between strobes show which one it is.
    pub earliest: Nanos,
    pub latest: Nanos,
    pub is_read: bool,
}

/// Follows the strobes of one controller. The halves of a byte share RS and RW, so a run of strobes
/// that share them must have an even length.
#[derive(Default)]
pub struct SlipWatch {
    /// RS and RW in the present run.
    address: Lines,
    began: Nanos,
    times: Vec<Nanos>,
    first_slip: Option<Slip>,
}

impl SlipWatch {
    #[inline]
    pub fn note_strobe(&mut self, time: Nanos, lines: Lines) {
        let address = lines & Lines::from(Line::Rs).with(Line::Rw, true);
        if address != self.address {
            if self.is_odd() && self.first_slip.is_none() {
                self.first_slip = Some(self.locate());
            }
            self.address = address;
            self.times.clear();
        }
        match self.times.len() {
            0 => self.began = time,
            length if length == 2 * KEPT_STROBES => drop(self.times.drain(..KEPT_STROBES)),
            _ => {}
        }
        self.times.push(time);
    }

    /// The strobes so far need no pairing, as in 8-bit mode.
    #[inline]
    pub fn restart(&mut self) {
        self.times.clear();
    }

    /// A lone strobe at the very end is no slip, since the capture may stop in mid-byte.
    pub fn first_slip(&self) -> Option<Slip> {
        if self.first_slip.is_some() || !self.is_odd() {
            return self.first_slip;
        }
        let slip = self.locate();
        (Some(&slip.latest) != self.times.last()).then_some(slip)
    }

    #[inline]
    fn is_odd(&self) -> bool {
        self.times.len() % 2 == 1
    }

    /// The halves of a byte are closer together than bytes are, so the lone strobe is the one
    /// without which the rest pair most closely.
    #[cold]
    fn locate(&self) -> Slip {
        // Each cost is that of leaving out the strobe at an even place, less that of the first.
        let mut costs = vec![(0.0, self.times[0])];
        let mut cost = 0.0;
        for [first, second, third] in self.times.array_windows().step_by(2) {
            cost += log_gap(*first, *second) - log_gap(*second, *third);
            costs.push((cost, *third));
        }
        let least = costs.iter().map(|(cost, _)| *cost).fold(0.0, f64::min);
        costs.retain(|(cost, _)| *cost < least + LN_2);

        let (_, earliest) = costs[0];
        let (_, latest) = costs[costs.len() - 1];
        let is_first_kept = earliest == self.times[0];
        Slip {
            earliest: if is_first_kept { self.began } else { earliest },
            latest,
            is_read: self.address.has(Line::Rw),
        }
    }
}
