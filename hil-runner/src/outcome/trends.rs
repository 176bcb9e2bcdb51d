//! What past runs say: changes, flaky cases, first failures and drift.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Measured, Verdict};

/// How many runs are plotted, and are looked through for flakiness.
const WINDOW: usize = 60;
/// A case that changes between pass and fail this often is flaky. Twice is one fault that was
/// mended.
const FLAKY_FLIPS: usize = 3;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Trends {
    /// The latest runs, oldest first.
    pub runs: Vec<Totals>,
    /// Cases whose latest verdict differs from the one before.
    pub changes: Vec<Change>,
    pub failing: Vec<Failing>,
    pub flaky: Vec<Flaky>,
    pub drift: Vec<Drift>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Totals {
    pub started: Timestamp,
    pub passed: usize,
    pub failed: usize,
    pub flaky: usize,
    pub errors: usize,
    #[serde(default)]
    pub ending: Ending,
}

/// How a run ended, from the best way to the worst.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    #[default]
    Finished,
    /// It is still going, or it was killed and `report` has not recovered it.
    Unfinished,
    /// By Ctrl-C or SIGTERM.
    Interrupted,
    Killed,
    /// Bad input kept it from beginning.
    Refused,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Change {
    pub bench: String,
    pub scenario: String,
    /// Absent if it had never run.
    pub before: Option<Verdict>,
    pub now: Verdict,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Failing {
    pub bench: String,
    pub scenario: String,
    /// The first failure since it last passed.
    pub since: Timestamp,
    pub runs: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Flaky {
    pub bench: String,
    pub scenario: String,
    pub failures: usize,
    pub runs: usize,
}

/// The busy time of clear, on the module that is now on a bench.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Drift {
    pub bench: String,
    pub module: String,
    pub since: Timestamp,
    pub first_us: f64,
    /// The latest values, oldest first.
    pub clear_us: Vec<f64>,
    pub drifting: bool,
}

/// One case in every run that has it.
#[derive(Debug, Default)]
pub struct CaseHistory {
    pub bench: String,
    pub scenario: String,
    /// Oldest first.
    pub results: Vec<PastResult>,
}

#[derive(Debug, Clone, Copy)]
pub struct PastResult {
    pub started: Timestamp,
    pub verdict: Verdict,
    pub flaky: bool,
}

/// The busy time of clear on one bench in one run.
#[derive(Debug)]
pub struct PastClearTime {
    pub bench: String,
    pub module: String,
    pub started: Timestamp,
    pub clear_us: Measured,
}

impl Trends {
    /// Takes every run's totals, oldest first, and keeps the latest.
    pub fn set_runs(&mut self, runs: &[Totals]) {
        self.runs = latest(runs).to_vec();
    }

    pub fn add_case(&mut self, case: &CaseHistory) {
        if let Some(change) = case.change() {
            self.changes.push(change);
        }
        if let Some(failing) = case.failing() {
            self.failing.push(failing);
        }
        if let Some(flaky) = case.flaky() {
            self.flaky.push(flaky);
        }
    }

    /// Adds another host's or shard's. Runs are lined up from the latest.
    pub(super) fn merge(&mut self, mut other: Self) {
        if other.runs.len() > self.runs.len() {
            std::mem::swap(&mut self.runs, &mut other.runs);
        }
        for (ours, theirs) in self.runs.iter_mut().rev().zip(other.runs.iter().rev()) {
            ours.passed += theirs.passed;
            ours.failed += theirs.failed;
            ours.flaky += theirs.flaky;
            ours.errors += theirs.errors;
            ours.ending = ours.ending.max(theirs.ending);
        }
        self.changes.extend(other.changes);
        self.failing.extend(other.failing);
        self.flaky.extend(other.flaky);
        self.drift.extend(other.drift);
    }
}

impl Totals {
    pub fn add(&mut self, result: PastResult) {
        match result.verdict {
            Verdict::Skip => {}
            Verdict::Pass => self.passed += 1,
            Verdict::Error => self.errors += 1,
            Verdict::Fail if result.flaky => self.flaky += 1,
            Verdict::Fail => self.failed += 1,
        }
    }
}

impl CaseHistory {
    fn change(&self) -> Option<Change> {
        let mut verdicts = self.results.iter().rev().map(|result| result.verdict);
        let now = verdicts.next()?;
        let before = verdicts.next();
        let is_news = match before {
            Some(before) => before != now,
            None => now.needs_attention(),
        };
        is_news.then(|| Change {
            bench: self.bench.clone(),
            scenario: self.scenario.clone(),
            before,
            now,
        })
    }

    fn failing(&self) -> Option<Failing> {
        let streak: Vec<_> = self
            .judged()
            .take_while(|result| result.verdict == Verdict::Fail)
            .collect();
        let first_failure = streak.last()?;
        Some(Failing {
            bench: self.bench.clone(),
            scenario: self.scenario.clone(),
            since: first_failure.started,
            runs: streak.len(),
        })
    }

    fn flaky(&self) -> Option<Flaky> {
        let recent: Vec<_> = self.judged().take(WINDOW).collect();
        let flips = recent
            .windows(2)
            .filter(|pair| pair[0].verdict != pair[1].verdict)
            .count();
        let flaky_within_a_run = recent.iter().any(|result| result.flaky);
        if flips < FLAKY_FLIPS && !flaky_within_a_run {
            return None;
        }
        let failures = recent
            .iter()
            .filter(|result| result.verdict == Verdict::Fail)
            .count();
        Some(Flaky {
            bench: self.bench.clone(),
            scenario: self.scenario.clone(),
            failures,
            runs: recent.len(),
        })
    }

    /// Passes and failures, latest first. A night on which the case could not be tested neither
    /// begins nor ends a failure.
    fn judged(&self) -> impl Iterator<Item = &PastResult> {
        let latest_first = self.results.iter().rev();
        latest_first.filter(|result| match result.verdict {
            Verdict::Pass | Verdict::Fail => true,
            Verdict::Skip | Verdict::Error => false,
        })
    }
}

impl Drift {
    /// Takes one bench's times, oldest first. Those of a module that has since been replaced are
    /// left out.
    pub fn of(times: &[PastClearTime]) -> Option<Self> {
        let times = times.chunk_by(|a, b| a.module == b.module).last()?;
        let first = times.first()?;
        let last = times.last()?;
        let plotted = latest(times).iter().map(|time| time.clear_us.value);
        Some(Self {
            bench: first.bench.clone(),
            module: first.module.clone(),
            since: first.started,
            first_us: first.clear_us.value,
            clear_us: plotted.collect(),
            drifting: last.clear_us.differs_from(first.clear_us),
        })
    }
}

fn latest<T>(oldest_first: &[T]) -> &[T] {
    &oldest_first[oldest_first.len().saturating_sub(WINDOW)..]
}
