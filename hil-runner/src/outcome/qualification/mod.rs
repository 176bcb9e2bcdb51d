//! What is kept of a qualification.

mod behaviour;
mod glass;
mod measurement;
mod reason;

use std::collections::BTreeMap;

pub use behaviour::{Behaviour, DriverSetting, DriverWaits, Habit, Safety};
pub use glass::{Answer, CameraRecord, GlassChecker, Look, Pattern};
use hd44780_model::{Fault, Profile, Rom, Supply, Topic};
use jiff::Timestamp;
pub use measurement::{
    Limit, LimitKey, LimitSide, LimitSource, Measurement, Obstacle, Quantity, Reading, ReadingKind,
    Status, Unit,
};
pub use reason::{Decision, Reason, ScenarioGroup};
use serde::{Deserialize, Serialize};

use super::{
    BadCell, BenchRecord, Case, Dialect, DoctorNote, FORMAT_VERSION, Sentence, Standing, now,
};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Record {
    pub format_version: u32,
    pub started: Timestamp,
    /// The gravest that any reason calls for. Only [`Record::add_reason`] changes it.
    verdict: Decision,
    /// Why it is not `accept`, with one of the gravest first.
    reasons: Vec<Sentence<Reason>>,
    pub notes: Vec<Sentence<DoctorNote>>,
    pub bench: BenchRecord,
    /// The names of the profiles that fit, as in `bench`.
    #[serde(default)]
    pub answers_like: Vec<String>,
    /// Absent if no profile fits, or if the record is older than the key.
    #[serde(default)]
    pub profile: Option<ProfileRecord>,
    /// The doctor's, and the camera's.
    pub causes: Vec<Sentence<Fault>>,
    /// Absent if the March test did not run.
    pub ram: Option<Ram>,
    /// In the order in which they are shown.
    #[serde(with = "super::stored::measurements")]
    pub measurements: Vec<Measurement>,
    pub habits: BTreeMap<Habit, Safety>,
    /// What the module does where the datasheet is silent, by the name of each trial.
    pub fingerprint: BTreeMap<String, Behaviour>,
    pub results: Vec<Case>,
    pub glass: Vec<Look>,
    #[serde(default)]
    pub glass_checked_by: Option<GlassChecker>,
    /// Absent unless a camera read out a ROM that the model has.
    #[serde(default)]
    pub rom_seen: Option<Rom>,
    #[serde(default)]
    pub camera: Option<CameraRecord>,
    pub driver_settings: Vec<Sentence<DriverSetting>>,
    /// For a simulated bench in this process, the bus and wire time that a real one would have
    /// taken.
    pub bench_seconds: Option<f64>,
}

/// What the profile that a module was tested as asks of a driver.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ProfileRecord {
    #[serde(flatten)]
    pub dialect: Dialect,
    /// Absent if no source confirms it.
    pub power_on_wait_ns: Option<u64>,
}

impl ProfileRecord {
    pub fn new(profile: &Profile, supply: Supply) -> Self {
        let is_confirmed = !profile.guesses(Topic::PowerOnWait);
        Self {
            dialect: Dialect::of(profile),
            power_on_wait_ns: is_confirmed.then_some(profile.power_on_wait(supply).0),
        }
    }
}

/// What the March test covered and found.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Ram {
    pub controllers: u8,
    /// The DDRAM addresses that were tested.
    pub ddram: Vec<u8>,
    pub bad_cells: Vec<BadCell>,
}

impl Record {
    pub fn new(bench: BenchRecord) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            started: now(),
            verdict: Decision::Accept,
            reasons: Vec::new(),
            notes: Vec::new(),
            bench,
            answers_like: Vec::new(),
            profile: None,
            causes: Vec::new(),
            ram: None,
            measurements: Vec::new(),
            habits: BTreeMap::new(),
            fingerprint: BTreeMap::new(),
            results: Vec::new(),
            glass: Vec::new(),
            glass_checked_by: None,
            rom_seen: None,
            camera: None,
            driver_settings: Vec::new(),
            bench_seconds: None,
        }
    }

    pub fn verdict(&self) -> Decision {
        self.verdict
    }

    pub fn reasons(&self) -> &[Sentence<Reason>] {
        &self.reasons
    }

    /// The verdict only ever gets worse.
    pub fn add_reason(&mut self, reason: Reason) {
        if reason.decision() > self.verdict {
            self.verdict = reason.decision();
            self.reasons.insert(0, reason.into());
        } else {
            self.reasons.push(reason.into());
        }
    }

    pub fn measurement(&self, quantity: Quantity) -> Option<&Measurement> {
        let mut measurements = self.measurements.iter();
        measurements.find(|measurement| measurement.quantity == quantity)
    }

    pub fn cases(&self, standing: Standing) -> impl Iterator<Item = &Case> {
        let cases = self.results.iter();
        cases.filter(move |case| case.standing() == standing)
    }
}
