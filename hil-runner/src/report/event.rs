//! The events of a run, and the records in them. Their JSON keys are a promise: add, but never rename.

use hd44780_model::Finding;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::history::Trends;
use crate::{
    bench::{Bench, simulated},
    check::{Mismatch, measure::Interval},
    outcome::Label,
};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub enum Event {
    Started {
        format_version: u32,
        started: Timestamp,
        benches: Vec<BenchRecord>,
        scenarios: Vec<String>,
        shard: Option<(u32, u32)>,
    },
    Flashed {
        bench: String,
    },
    Recovering {
        bench: String,
        recovery: Recovery,
    },
    BenchReady {
        bench: String,
        build: Option<String>,
        power_pin: bool,
        fosc_khz: Option<Measured>,
        clear_us: Option<Measured>,
    },
    BenchFailed {
        bench: String,
        error: String,
    },
    /// One attempt at one scenario.
    Case(Box<Case>),
    Finished {
        finished: Timestamp,
        interrupted: bool,
    },
    Trends(Trends),
}

/// From the least to the most serious.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Skip,
    Pass,
    Error,
    Fail,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["skip", "pass", "error", "fail"][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Measured {
    pub value: f64,
    /// The true value is no further away than this.
    pub uncertainty: f64,
}

impl Measured {
    /// Rounds to hundredths, and so that the interval only grows.
    pub fn from(interval: Interval) -> Option<Self> {
        interval.estimate().map(|_| Self::spanning(interval))
    }

    pub fn spanning(interval: Interval) -> Self {
        let value = (interval.low.midpoint(interval.high) * 100.0).round() / 100.0;
        Self {
            value,
            uncertainty: (interval.uncertainty() * 100.0 + 0.5).ceil() / 100.0,
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        (self.value - other.value).abs() <= self.uncertainty + other.uncertainty
    }
}

impl std::fmt::Display for Measured {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let decimals = usize::from(self.uncertainty < 5.0);
        let scale = if decimals == 1 { 10.0 } else { 1.0 };
        write!(
            f,
            "{:.decimals$} ± {:.decimals$}",
            self.value,
            (self.uncertainty * scale).ceil() / scale
        )
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Recovery {
    pub rung: String,
    pub cause: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FindingRecord {
    pub code: String,
    pub time_ns: u64,
    pub message: String,
    pub measured_ns: Option<u64>,
    pub limit_ns: Option<u64>,
    /// Of the scenario's step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
}

impl From<&Finding> for FindingRecord {
    fn from(finding: &Finding) -> Self {
        let (measured_ns, limit_ns) = (
            finding.measured.map(|time| time.0),
            finding.limit.map(|time| time.0),
        );
        Self {
            code: finding.code.to_string(),
            time_ns: finding.time.0,
            message: finding.message.clone(),
            measured_ns,
            limit_ns,
            line: None,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ModuleRecord {
    pub geometry: String,
    pub controller: String,
    pub rom: String,
    pub supply: String,
    #[serde(flatten)]
    pub label: Label,
}

impl std::fmt::Display for ModuleRecord {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(format!("{} {} {}", self.label, self.geometry, self.controller).trim_start())
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct BenchRecord {
    pub name: String,
    pub board: String,
    pub bus: String,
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
    pub error: Option<String>,
}

impl From<&Bench> for BenchRecord {
    fn from(bench: &Bench) -> Self {
        let spec = &bench.target.spec;
        let (geometry, rom, supply) = (
            spec.geometry.to_string(),
            spec.rom.to_string(),
            spec.supply.to_string(),
        );
        Self {
            name: bench.name.clone(),
            board: bench
                .board()
                .map_or(simulated::BOARD_NAME, |board| board.name)
                .into(),
            bus: spec.bus.to_string(),
            simulated: bench
                .attached()
                .is_none_or(|it| it.board.is_none() || it.emulated),
            module: ModuleRecord {
                geometry,
                controller: spec.profile.name.clone(),
                rom,
                supply,
                label: bench.label.clone(),
            },
            ..Self::default()
        }
    }
}

impl BenchRecord {
    pub fn describe(&self) -> String {
        format!(
            "{} on {}, {}{}",
            self.module,
            self.board,
            self.bus,
            if self.simulated { ", simulated" } else { "" }
        )
    }
}

/// One scenario on one bench. After several attempts, the details are those of the first of the worst.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Case {
    pub bench: String,
    pub scenario: String,
    pub verdict: Verdict,
    /// Why it did not pass.
    pub reason: Option<String>,
    pub screen: Vec<String>,
    pub findings: Vec<FindingRecord>,
    pub verified: usize,
    pub unverified: usize,
    pub notes: Vec<String>,
    pub mismatch: Option<Mismatch>,
    pub attempts: u32,
    pub passes: u32,
    /// It passes only sometimes.
    pub flaky: bool,
    /// The rack file's reason why this failure does not fail the run.
    pub quarantined: Option<String>,
    pub seconds: f64,
    pub link_log: Vec<String>,
    /// The command that runs it again.
    pub repeat: Option<String>,
}

impl Case {
    pub fn new(scenario: &str, verdict: Verdict, reason: Option<String>) -> Self {
        Self {
            bench: String::new(),
            scenario: scenario.into(),
            verdict,
            reason,
            screen: Vec::new(),
            findings: Vec::new(),
            verified: 0,
            unverified: 0,
            notes: Vec::new(),
            mismatch: None,
            attempts: 1,
            passes: 0,
            flaky: false,
            quarantined: None,
            seconds: 0.0,
            link_log: Vec::new(),
            repeat: None,
        }
    }

    /// Adds another attempt. A later pass never hides a failure.
    pub(super) fn absorb(&mut self, other: Self) {
        let (attempts, passes) = (
            self.attempts.saturating_add(other.attempts),
            self.passes.saturating_add(other.passes),
        );
        let (seconds, flaky) = (self.seconds + other.seconds, self.flaky || other.flaky);
        if self.attempts == 0 || other.attempts > 0 && other.verdict > self.verdict {
            *self = other;
        }
        (self.attempts, self.passes, self.seconds) = (attempts, passes, seconds);
        self.flaky = flaky || self.verdict == Verdict::Fail && passes > 0;
    }

    /// The verdict in one word, with `flaky` and `quarantined` told apart from other failures.
    pub fn word(&self) -> &'static str {
        match self.verdict {
            Verdict::Fail if self.quarantined.is_some() => "quarantined",
            Verdict::Fail if self.flaky => "flaky",
            verdict => verdict.name(),
        }
    }
}
