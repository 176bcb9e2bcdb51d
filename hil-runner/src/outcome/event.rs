//! The events of a run. Every report is drawn from them.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{BenchRecord, Case, Recognition, Recovery, RigFault, Sentence, SurveyRecord, Trends};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub enum Event {
    Started {
        format_version: u32,
        started: Timestamp,
        benches: Vec<BenchRecord>,
        scenarios: Vec<String>,
        shard: Option<Shard>,
        /// The same in every shard of one run.
        #[serde(default)]
        selection: Option<String>,
    },
    Flashed {
        bench: String,
    },
    Recovering {
        bench: String,
        recovery: Recovery,
    },
    Recognised {
        bench: String,
        #[serde(flatten)]
        recognition: Recognition,
    },
    BenchReady {
        bench: String,
        build: Option<String>,
        #[serde(flatten)]
        survey: SurveyRecord,
    },
    BenchFailed {
        bench: String,
        error: Sentence<RigFault>,
    },
    /// One attempt at one scenario.
    Case(Box<Case>),
    Finished {
        finished: Timestamp,
        interrupted: bool,
    },
    Trends(Trends),
}

/// One part of a run whose scenarios are divided between several runners.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "(u32, u32)", from = "(u32, u32)")]
pub struct Shard {
    /// From 1 to `count`.
    pub part: u32,
    pub count: u32,
}

/// The present moment, to the millisecond, which is all that the history keeps.
pub fn now() -> Timestamp {
    Timestamp::from_millisecond(Timestamp::now().as_millisecond()).unwrap_or_default()
}
