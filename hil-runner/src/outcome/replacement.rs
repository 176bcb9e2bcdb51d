//! Whether one qualified module can take another's place.

use hd44780_model::{Geometry, Rom, Supply};

use super::{Habit, Measurement, Quantity};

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
    /// The new one's profile asks for this many nanoseconds after power-on, which is more.
    PowerOnWait(u64),
    /// It needs more time than the old one did, and than the old one's limit allows.
    Slower {
        old: Box<Measurement>,
        new: Box<Measurement>,
    },
    /// A delay that is safe on the old module is too short for the new one.
    UnsafeHabit(Habit),
    /// The fingerprints differ under this key.
    Fingerprint(String),
}

#[derive(Debug)]
pub enum Doubt {
    /// A delay that may be safe on the old module is not known to be safe on the new one.
    UnjudgedHabit(Habit),
    /// These are not known of the new one.
    NotMeasured(Vec<Quantity>),
    /// The uncertainties, or a limit that is only a guess, leave these open.
    MayBeSlower(Vec<Quantity>),
    /// A record has only the name of this profile, which is not built in.
    UnknownProfile(String),
    /// One of the fingerprints lacks some trial.
    PartialFingerprint,
    OldUntested,
    NewUntested,
}
