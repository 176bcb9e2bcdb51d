//! A whole run, which its events add up to. This is what `run.json` holds.

use std::collections::{HashMap, HashSet};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{
    BenchRecord, Case, Event, FORMAT_VERSION, Outcome, RigFault, Sentence, Shard, Standing, Trends,
    Untested, Verdict,
};

/// A long soak on a bad link keeps only this many cures for each bench.
const KEPT_RECOVERIES: usize = 100;
/// Missing shards are looked for only among this many.
const MOST_SHARDS: u32 = 1_000;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Run {
    pub format_version: u32,
    pub started: Timestamp,
    /// Absent if the runner was killed.
    pub finished: Option<Timestamp>,
    pub interrupted: bool,
    pub shards: Vec<Shard>,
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
    MissingShards(Vec<Shard>),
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
        let missing = self.missing_shards();
        if !missing.is_empty() {
            gaps.push(Gap::MissingShards(missing));
        }
        let counts = |case: &Case| case.verdict() != Verdict::Skip && case.quarantined.is_none();
        if !self.results.iter().any(counts) {
            gaps.push(Gap::NothingTested);
        }
        gaps
    }

    /// The shards that a merged run is without. A lone shard is not expected to be whole.
    fn missing_shards(&self) -> Vec<Shard> {
        let [_, Shard { count, .. }, ..] = self.shards[..] else {
            return Vec::new();
        };
        (1..=count.min(MOST_SHARDS))
            .map(|part| Shard { part, count })
            .filter(|shard| !self.shards.contains(shard))
            .collect()
    }

    pub fn apply(&mut self, event: Event) {
        match event {
            Event::Started {
                format_version: _,
                started,
                benches,
                scenarios,
                shard,
            } => *self = Self::planned(started, benches, &scenarios, shard),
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

    /// Joins shards, or the runs of several hosts.
    pub fn merge(runs: Vec<Self>) -> Self {
        let started = runs.iter().map(|run| run.started).min();
        let finishes: Option<Vec<_>> = runs.iter().map(|run| run.finished).collect();
        let mut merged = Self {
            format_version: FORMAT_VERSION,
            started: started.unwrap_or_default(),
            finished: finishes.and_then(|finishes| finishes.into_iter().max()),
            ..Self::default()
        };
        for run in runs {
            merged.add_run(run);
        }
        merged
    }

    fn add_run(&mut self, run: Self) {
        self.interrupted |= run.interrupted;
        self.shards.extend(run.shards);
        if let Some(trends) = run.trends {
            self.trends.get_or_insert_default().merge(trends);
        }
        for case in run.results {
            self.add(case);
        }
        for bench in run.benches {
            match self.bench_mut(&bench.name) {
                Some(known) => known.merge(bench),
                None => self.benches.push(bench),
            }
        }
    }

    /// A bench that has the same name in `other` and another module, so that the two runs cannot
    /// be merged.
    pub fn clashing_bench(&self, other: &Self) -> Option<&BenchRecord> {
        self.benches.iter().find(|ours| {
            let clashes =
                |theirs: &BenchRecord| theirs.name == ours.name && theirs.module != ours.module;
            other.benches.iter().any(clashes)
        })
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

    pub fn simulated_benches(&self) -> usize {
        self.benches.iter().filter(|bench| bench.simulated).count()
    }
}
