//! Whether one qualified module can take another's place.

use hd44780_model::{Geometry, Rom, Supply};

use super::Habit;

/// Whether firmware that works with the old module can be trusted to work with the new one.
#[derive(Debug)]
pub enum Replacement {
    DropIn,
    NotDropIn(Vec<Incompatibility>),
    Unknown(Vec<Doubt>),
}

#[derive(Debug)]
pub enum Incompatibility {
    Geometry {
        old: Geometry,
        new: Geometry,
    },
    Rom {
        old: Rom,
        new: Rom,
    },
    Supply {
        old: Supply,
        new: Supply,
    },
    Rejected,
    /// The two profiles need other start-up sequences or row addresses.
    Profile {
        old: String,
        new: String,
    },
    /// A delay that is safe on the old module is too short for the new one.
    UnsafeHabit(Habit),
    /// The fingerprints differ under this key.
    Fingerprint(String),
}

#[derive(Debug)]
pub enum Doubt {
    /// A delay that is safe on the old module could not be judged on the new one.
    UnjudgedHabit(Habit),
    OldUntested,
    NewUntested,
}
