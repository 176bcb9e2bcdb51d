//! A whole run, which its events add up to. This is what `run.json` holds.

mod merge;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};

use jiff::Timestamp;
pub use merge::{Misfit, MissingShards};
use serde::{Deserialize, Serialize};

use super::{
    BenchRecord, Case, Ending, Event, FORMAT_VERSION, Outcome, RigFault, Sentence, Shard, Standing,
    Trends, Untested, Verdict,
};

/// A long soak on a bad link keeps only this many cures for each bench.
const KEPT_RECOVERIES: usize = 100;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Run {
    pub format_version: u32,
    pub started: Timestamp,
    /// Absent if the runner was killed.
    pub finished: Option<Timestamp>,
    pub interrupted: bool,
    pub shards: Vec<Shard>,
    /// The same in every shard of one run.
    #[serde(default)]
    pub selection: Option<String>,
    /// It was put together to stand for a whole run, so no shard may be missing.
    #[serde(default)]
    pub merged: bool,
    pub benches: Vec<BenchRecord>,
    /// Every case that was planned. One that never ran is an error with no attempts.
    pub results: Vec<Case>,
    pub trends: Option<Trends>,
    /// Where in `results` each bench and scenario is.
    #[serde(skip)]
    index: HashMap<(String, String), usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RunVerdict {
    Passed,
    Failed,
    CouldNotTest,
}

/// What keeps a run from being complete, apart from its cases.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Gap {
    Interrupted,
    Killed,
    MissingShards(MissingShards),
    NothingTested,
}

impl Run {
    pub fn verdict(&self) -> RunVerdict {
        let mut is_complete = self.gaps().is_empty();
        for case in &self.results {
            match case.standing() {
                Standing::Fail | Standing::Flaky => return RunVerdict::Failed,
                Standing::Error => is_complete = false,
                Standing::Pass | Standing::Skip | Standing::Quarantined => {}
            }
        }
        let a_bench_failed = self.benches.iter().any(|bench| bench.error.is_some());
        if is_complete && !a_bench_failed {
            RunVerdict::Passed
        } else {
            RunVerdict::CouldNotTest
        }
    }

    pub fn gaps(&self) -> Vec<Gap> {
        let mut gaps = Vec::new();
        if self.interrupted {
            gaps.push(match self.finished {
                Some(_) => Gap::Interrupted,
                None => Gap::Killed,
            });
        }
        for missing in self.missing_shards() {
            gaps.push(Gap::MissingShards(missing));
        }
        let counts = |case: &Case| case.verdict() != Verdict::Skip && case.quarantined.is_none();
        if !self.results.iter().any(counts) {
            gaps.push(Gap::NothingTested);
        }
        gaps
    }

    pub fn apply(&mut self, event: Event) {
        match event {
            Event::Started {
                format_version: _,
                started,
                benches,
                scenarios,
                shard,
                selection,
            } => {
                *self = Self::planned(started, benches, &scenarios, shard);
                self.selection = selection;
            }
            Event::Recognised { bench, recognition } => {
                if let Some(bench) = self.bench_mut(&bench) {
                    bench.set_recognition(recognition);
                }
            }
            Event::Flashed { bench } => {
                if let Some(bench) = self.bench_mut(&bench) {
                    bench.flashed = true;
                }
            }
            Event::Recovering { bench, recovery } => {
                if let Some(bench) = self.bench_mut(&bench) {
                    bench.recoveries.push(recovery);
                    bench.recoveries.truncate(KEPT_RECOVERIES);
                }
            }
            Event::BenchReady {
                bench,
                build,
                survey,
            } => {
                if let Some(bench) = self.bench_mut(&bench) {
                    bench.build = build;
                    bench.set_survey(survey);
                }
            }
            Event::BenchFailed { bench, error } => self.fail_bench(&bench, error),
            Event::Case(case) => self.add(*case),
            Event::Finished {
                finished,
                interrupted,
            } => {
                self.finished = Some(finished);
                self.interrupted = interrupted;
            }
            Event::Trends(trends) => self.trends = Some(trends),
        }
    }

    /// A run in which nothing has happened yet. It counts as interrupted until it has finished.
    fn planned(
        started: Timestamp,
        benches: Vec<BenchRecord>,
        scenarios: &[String],
        shard: Option<Shard>,
    ) -> Self {
        let mut run = Self {
            format_version: FORMAT_VERSION,
            started,
            interrupted: true,
            shards: Vec::from_iter(shard),
            ..Self::default()
        };
        for bench in &benches {
            for scenario in scenarios {
                run.add(Case::planned(&bench.name, scenario));
            }
        }
        run.benches = benches;
        for bench in &mut run.benches {
            bench.shards.clone_from(&run.shards);
        }
        run
    }

    /// Also gives the fault as the reason for each of its cases that had not run.
    fn fail_bench(&mut self, name: &str, error: Sentence<RigFault>) {
        for case in &mut self.results {
            if case.bench == name && !case.was_attempted() {
                case.outcome = Outcome::untested(Untested::Rig(error.clone()));
            }
        }
        if let Some(bench) = self.bench_mut(name) {
            bench.error = Some(error);
        }
    }

    fn add(&mut self, case: Case) {
        let key = (case.bench.clone(), case.scenario.clone());
        match self.index.get(&key) {
            Some(&at) => self.results[at].add_attempts(case),
            None => {
                self.index.insert(key, self.results.len());
                self.results.push(case);
            }
        }
    }

    /// The scenarios' names, in the order in which they first appear.
    pub fn scenarios(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        let mut names = Vec::new();
        for case in &self.results {
            if seen.insert(&case.scenario) {
                names.push(case.scenario.as_str());
            }
        }
        names
    }

    pub fn case(&self, bench: &str, scenario: &str) -> Option<&Case> {
        let at = self.index.get(&(bench.into(), scenario.into()))?;
        Some(&self.results[*at])
    }

    pub fn count(&self, standing: Standing) -> usize {
        let cases = self.results.iter();
        cases.filter(|case| case.standing() == standing).count()
    }

    pub fn bench(&self, name: &str) -> Option<&BenchRecord> {
        self.benches.iter().find(|bench| bench.name == name)
    }

    fn bench_mut(&mut self, name: &str) -> Option<&mut BenchRecord> {
        self.benches.iter_mut().find(|bench| bench.name == name)
    }

    /// The benches that every scenario skips.
    pub fn idle_benches(&self) -> Vec<&BenchRecord> {
        let mut idle = Vec::from_iter(&self.benches);
        for case in &self.results {
            if case.verdict() != Verdict::Skip {
                idle.retain(|bench| bench.name != case.bench);
            }
        }
        idle
    }

    pub fn ending(&self) -> Ending {
        match (self.interrupted, self.finished) {
            (false, _) => Ending::Finished,
            (true, Some(_)) => Ending::Interrupted,
            (true, None) => Ending::Killed,
        }
    }

    pub fn simulated_benches(&self) -> usize {
        self.benches.iter().filter(|bench| bench.simulated).count()
    }
}
