//! Finding the strobe that put a 4-bit bus out of step.

use hd44780_model::{Line, Lines, Nanos};

use super::pairing::{Nibble, Rhythm};
use crate::{capture::LONGEST_PAUSE, sample::RS_AND_RW};

/// So many of a run's latest strobes are kept, at the least. It is even, so that pairs stay pairs.
const KEPT_STROBES: usize = 4_096;

/// A nibble with no other half.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Slip {
    /// They are the same if the strobes around it show which one it is.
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
    run: Vec<Nibble>,
    rhythm: Rhythm,
    first_slip: Option<Slip>,
}

impl SlipWatch {
    #[inline]
    pub fn note_strobe(&mut self, time: Nanos, lines: Lines) {
        if lines & RS_AND_RW != self.address {
            self.end_run();
            self.address = lines & RS_AND_RW;
        }
        match self.run.len() {
            0 => self.began = time,
            length if length == 2 * KEPT_STROBES => drop(self.run.drain(..KEPT_STROBES)),
            _ => {}
        }
        self.run.push(Nibble { time, lines });
    }

    /// The strobes so far need no pairing, as in 8-bit mode.
    #[inline]
    pub fn restart(&mut self) {
        self.run.clear();
    }

    /// A lone strobe just before `end` is no slip, since the capture may stop in mid-byte.
    pub fn first_slip(&self, end: Nanos) -> Option<Slip> {
        if self.first_slip.is_some() || !self.is_odd() {
            return self.first_slip;
        }
        let slip = self.locate();
        let last = self.run.last()?.time;
        let may_be_cut_off = slip.latest == last && end - last < LONGEST_PAUSE;
        (!may_be_cut_off).then_some(slip)
    }

    fn end_run(&mut self) {
        if self.first_slip.is_none() {
            if self.is_odd() {
                self.first_slip = Some(self.locate());
            } else {
                self.rhythm.learn(&self.run);
            }
        }
        self.run.clear();
    }

    fn is_odd(&self) -> bool {
        self.run.len() % 2 == 1
    }

    fn locate(&self) -> Slip {
        let places = self.rhythm.lone_places(&self.run);
        let earliest = match *places.start() {
            // It may be among the strobes that were not kept.
            0 => self.began,
            place => self.run[place].time,
        };
        Slip {
            earliest,
            latest: self.run[*places.end()].time,
            is_read: self.address.has(Line::Rw),
        }
    }
}
