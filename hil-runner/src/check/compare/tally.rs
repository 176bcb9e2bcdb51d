//! The rule for one byte: only a bit that the datasheet guarantees can differ, or be verified.

use hd44780_model::Value;

use crate::outcome::{ByteLocation, Difference};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Agreement {
    /// It has guaranteed bits, and they all agree.
    Verified,
    /// None of its bits is guaranteed.
    Guessed,
    Differs,
}

#[derive(Debug, Default)]
pub struct Tally {
    pub differences: Vec<Difference>,
    pub verified: usize,
    pub unverified: usize,
}

impl Tally {
    pub fn add(&mut self, byte: ByteLocation, expected: Value, actual: u8) -> Agreement {
        if expected.contradicts(actual) {
            self.differences.push(Difference {
                byte,
                expected: expected.bits,
                actual: Some(actual),
            });
            return Agreement::Differs;
        }
        if is_guess(expected) {
            self.unverified += 1;
            return Agreement::Guessed;
        }
        self.verified += 1;
        Agreement::Verified
    }
}

pub fn is_guess(value: Value) -> bool {
    value.sure == 0
}
