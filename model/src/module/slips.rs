//! The planted fault that makes a module miss chosen strobes.

use crate::{Lines, Pins};

#[derive(Debug, Clone)]
pub(super) struct Slips {
    /// The strobes to miss, counted from 1.
    missed: Vec<u64>,
    strobes_so_far: u64,
}

impl Slips {
    pub fn new(missed: Vec<u64>) -> Self {
        Self {
            missed,
            strobes_so_far: 0,
        }
    }

    /// Counts the host's strobes, and returns `levels` with E and E2 held low during a missed one.
    #[inline]
    pub fn hide_missed_strobe(&mut self, before: Pins, host: Pins, levels: Lines) -> Lines {
        if self.missed.is_empty() {
            return levels;
        }
        let risen = host.high & !before.high;
        if risen.meets(Lines::ENABLES) {
            self.strobes_so_far += 1;
        }
        if self.missed.contains(&self.strobes_so_far) {
            levels & !Lines::ENABLES
        } else {
            levels
        }
    }
}
