//! What a driver's author needs to know of a module. None of it affects the verdict.

use hd44780_model::{Geometry, Rom};
use serde::{Deserialize, Serialize};

/// A fixed delay that many drivers use in place of the busy flag.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Habit {
    #[serde(rename = "2ms")]
    AfterClear,
    #[serde(rename = "40us")]
    AfterByte,
}

impl Habit {
    pub fn delay_us(self) -> f64 {
        match self {
            Self::AfterClear => 2_000.0,
            Self::AfterByte => 40.0,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Safety {
    #[serde(rename = "safe")]
    Safe,
    #[serde(rename = "not safe")]
    NotSafe,
    #[serde(rename = "cannot tell")]
    CannotTell,
}

/// A module's answer to one trial of its fingerprint.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Behaviour {
    #[serde(rename = "the byte just written")]
    ReadsByteJustWritten,
    #[serde(rename = "the next cell")]
    ReadsNextCell,
    #[serde(rename = "stored")]
    BitsStored,
    #[serde(rename = "read as 0")]
    BitsReadAsZero,
    #[serde(rename = "read as 1")]
    BitsReadAsOne,
    #[serde(rename = "yes")]
    ClearGoesHome,
    #[serde(rename = "no")]
    ClearKeepsAddress,
    #[serde(rename = "something else")]
    SomethingElse,
    /// The address counter goes to this address.
    #[serde(untagged, with = "crate::outcome::stored::goes_to")]
    GoesTo(u8),
    /// An answer in a stored record that this release never gives.
    #[serde(untagged)]
    Unknown(String),
}

/// How to set a driver up for the module.
#[derive(Debug, Clone)]
pub enum DriverSetting {
    /// For `hd44780-rw`.
    Ours {
        geometry: Geometry,
        rom: Rom,
        /// The built-in profile that the module's is, or is based on.
        family: String,
        waits: DriverWaits,
    },
    /// For any other driver.
    Others {
        waits: DriverWaits,
        needs_home_after_clear: bool,
    },
}

#[derive(Debug, Clone, Copy)]
pub struct DriverWaits {
    pub power_on_us: f64,
    pub instruction_us: f64,
    pub clear_us: f64,
}
