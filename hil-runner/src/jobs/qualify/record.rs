//! What is kept of a qualification. Its JSON keys are a promise: add, but never rename.

use std::collections::BTreeMap;

use hd44780_model::Picture;
use hil_console::Exit;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    bench::Target,
    jobs::doctor::BadCell,
    report::{self, BenchRecord, Case, Measured},
};

/// From the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Decision {
    Accept,
    Marginal,
    Untested,
    Reject,
}

impl Decision {
    pub fn name(self) -> &'static str {
        ["accept", "marginal", "untested", "reject"][self as usize]
    }

    pub fn exit(self) -> Exit {
        [Exit::Passed, Exit::Passed, Exit::CouldNotTest, Exit::Failed][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Ok,
    Marginal,
    Fail,
    NotMeasured,
}

impl Status {
    pub fn name(self) -> &'static str {
        ["ok", "marginal", "fail", "not measured"][self as usize]
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Measurement {
    pub label: String,
    pub unit: String,
    /// Both are absent if the bench could not measure it.
    pub value: Option<f64>,
    pub uncertainty: Option<f64>,
    /// The bench found only that it is no more than `value` plus `uncertainty`.
    pub upper_bound: bool,
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// Where the marginal band begins.
    pub marginal_from: f64,
    /// How far the value is inside its limit, as a fraction of the limit.
    pub margin: Option<f64>,
    /// No source confirms the limit, so it cannot reject.
    pub unconfirmed: bool,
    pub status: Status,
    pub note: Option<String>,
    /// Its place in a table.
    pub order: usize,
}

impl Measurement {
    pub fn measured(&self) -> Option<Measured> {
        Some(Measured {
            value: self.value?,
            uncertainty: self.uncertainty?,
        })
    }

    pub fn text(&self) -> String {
        match self.measured() {
            Some(it) if self.upper_bound => format!(
                "≤ {:.0} {}",
                (it.value + it.uncertainty - 0.02).ceil(),
                self.unit
            ),
            Some(it) => format!("{it} {}", self.unit),
            None => "-".into(),
        }
    }

    pub fn limit_text(&self) -> String {
        let (sign, limit) = self
            .min
            .map_or(("≤", self.max.unwrap_or_default()), |min| ("≥", min));
        format!(
            "{sign} {} {}{}",
            (limit * 10.0).round() / 10.0,
            self.unit,
            if self.unconfirmed {
                " (unconfirmed)"
            } else {
                ""
            }
        )
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Ram {
    pub controllers: u8,
    /// The DDRAM addresses that were tested.
    pub ddram: Vec<u8>,
    pub bad_cells: Vec<BadCell>,
}

impl Ram {
    pub fn new(target: &Target, bad_cells: Vec<BadCell>) -> Self {
        Self {
            controllers: target.controllers().end,
            ddram: target
                .spec
                .geometry
                .layout(&target.spec.profile)
                .addresses()
                .collect(),
            bad_cells,
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Look {
    pub name: String,
    pub question: String,
    /// `yes`, `no` or `not checked`.
    pub answer: String,
    pub picture: Picture,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Record {
    pub format_version: u32,
    pub started: Timestamp,
    pub verdict: Decision,
    /// Why it is not `accept`, the gravest first.
    pub reasons: Vec<String>,
    pub notes: Vec<String>,
    pub bench: BenchRecord,
    /// The doctor's.
    pub causes: Vec<String>,
    /// Absent if the March test did not run.
    pub ram: Option<Ram>,
    pub measurements: BTreeMap<String, Measurement>,
    /// For each habitual delay: `safe`, `not safe` or `cannot tell`.
    pub habits: BTreeMap<String, String>,
    pub fingerprint: BTreeMap<String, String>,
    pub results: Vec<Case>,
    pub glass: Vec<Look>,
    /// Rust that sets up `hd44780-rw` for this module, then the same for any other driver.
    pub driver_settings: Vec<String>,
    /// For a simulated bench in this process, the bus and wire time that a real one would have taken.
    pub bench_seconds: Option<f64>,
}

impl Record {
    pub fn new(bench: BenchRecord) -> Self {
        Self {
            format_version: report::FORMAT_VERSION,
            started: report::now(),
            verdict: Decision::Accept,
            reasons: Vec::new(),
            notes: Vec::new(),
            bench,
            causes: Vec::new(),
            ram: None,
            measurements: BTreeMap::new(),
            habits: BTreeMap::new(),
            fingerprint: BTreeMap::new(),
            results: Vec::new(),
            glass: Vec::new(),
            driver_settings: Vec::new(),
            bench_seconds: None,
        }
    }

    /// Adds a reason. The verdict only ever gets worse.
    pub fn object(&mut self, decision: Decision, reason: String) {
        self.reasons.insert(
            if decision > self.verdict {
                0
            } else {
                self.reasons.len()
            },
            reason,
        );
        self.verdict = self.verdict.max(decision);
    }

    pub fn measurements_in_order(&self) -> Vec<(&String, &Measurement)> {
        let mut all: Vec<_> = self.measurements.iter().collect();
        all.sort_by_key(|(_, measurement)| measurement.order);
        all
    }

    /// Who made the module or, failing that, the bench's name.
    pub fn title(&self) -> String {
        Some(self.bench.module.label.to_string())
            .filter(|label| !label.is_empty())
            .unwrap_or_else(|| format!("bench {}", self.bench.name))
    }

    pub fn scenario_totals(&self) -> String {
        let count = |verdict| {
            self.results
                .iter()
                .filter(|case| case.verdict == verdict)
                .count()
        };
        format!(
            "{} passed, {} failed, {} skipped",
            count(report::Verdict::Pass),
            count(report::Verdict::Fail),
            count(report::Verdict::Skip)
        )
    }
}
