//! What is kept of a bench and its module.

use hd44780_model::{Bus, Geometry, Rom, Supply};
use serde::{Deserialize, Serialize};

use super::{Label, Measured, RigFault, Rung, Sentence};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct BenchRecord {
    pub name: String,
    pub board: String,
    pub bus: Bus,
    /// No physical module was tested.
    pub simulated: bool,
    pub module: ModuleRecord,
    /// Flash was written in this run.
    pub flashed: bool,
    pub build: Option<String>,
    pub power_pin: Option<bool>,
    pub fosc_khz: Option<Measured>,
    pub clear_us: Option<Measured>,
    pub recoveries: Vec<Recovery>,
    /// Why it could not be tested, or not to the end.
    pub error: Option<Sentence<RigFault>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ModuleRecord {
    pub geometry: Geometry,
    /// The name of its profile, which may be the user's own.
    pub controller: String,
    pub rom: Rom,
    pub supply: Supply,
    #[serde(flatten)]
    pub label: Label,
}

/// A cure that was tried, and the fault that called for it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Recovery {
    pub rung: Rung,
    pub cause: Sentence<RigFault>,
}

/// What was found out about a bench before its first scenario.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct SurveyRecord {
    pub power_pin: bool,
    pub fosc_khz: Option<Measured>,
    pub clear_us: Option<Measured>,
}

impl BenchRecord {
    pub fn set_survey(&mut self, survey: SurveyRecord) {
        self.power_pin = Some(survey.power_pin);
        self.fosc_khz = survey.fosc_khz;
        self.clear_us = survey.clear_us;
    }

    /// Adds what befell the same bench in another shard.
    pub(super) fn merge(&mut self, other: Self) {
        self.flashed |= other.flashed;
        self.recoveries.extend(other.recoveries);
        if self.error.is_none() {
            self.error = other.error;
        }
    }
}
