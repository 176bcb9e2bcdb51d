//! A whole run: what `run.json` holds.

use std::collections::HashMap;

use hil_console::Exit;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{BenchRecord, Case, Event, FORMAT_VERSION, Verdict, history::Trends};

/// A long soak on a bad link keeps only this many rungs for each bench.
const KEPT_RECOVERIES: usize = 100;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Run {
    pub format_version: u32,
    pub started: Timestamp,
    /// Absent if the runner was killed.
    pub finished: Option<Timestamp>,
    pub interrupted: bool,
    /// Each part that this run holds, and of how many.
    pub shards: Vec<(u32, u32)>,
    pub benches: Vec<BenchRecord>,
    /// Every case that was planned. One that never ran is an error with no attempts.
    pub results: Vec<Case>,
    pub trends: Option<Trends>,
    #[serde(skip)]
    index: HashMap<(String, String), usize>,
}

impl Run {
    pub fn apply(&mut self, event: Event) {
        match event {
            Event::Started {
                started,
                benches,
                scenarios,
                shard,
                ..
            } => {
                *self = Self {
                    format_version: FORMAT_VERSION,
                    started,
                    interrupted: true,
                    shards: Vec::from_iter(shard),
                    ..Self::default()
                };
                for (bench, scenario) in benches
                    .iter()
                    .flat_map(|bench| scenarios.iter().map(move |scenario| (bench, scenario)))
                {
                    let waiting = Case::new(
                        scenario,
                        Verdict::Error,
                        Some("it had not run when the run ended".into()),
                    );
                    self.add(Case {
                        bench: bench.name.clone(),
                        attempts: 0,
                        ..waiting
                    });
                }
                self.benches = benches;
            }
            Event::Flashed { bench } => self.change(&bench, |it| it.flashed = true),
            Event::Recovering { bench, recovery } => self.change(&bench, |it| {
                it.recoveries.push(recovery);
                it.recoveries.truncate(KEPT_RECOVERIES);
            }),
            Event::BenchReady {
                bench,
                build,
                power_pin,
                fosc_khz,
                clear_us,
            } => {
                self.change(&bench, |it| {
                    (it.build, it.power_pin, it.fosc_khz, it.clear_us) =
                        (build, Some(power_pin), fosc_khz, clear_us)
                });
            }
            Event::BenchFailed { bench, error } => {
                let waiting = self
                    .results
                    .iter_mut()
                    .filter(|case| case.bench == bench && case.attempts == 0);
                waiting.for_each(|case| case.reason = Some(error.clone()));
                self.change(&bench, |it| it.error = Some(error));
            }
            Event::Case(case) => self.add(*case),
            Event::Finished {
                finished,
                interrupted,
            } => (self.finished, self.interrupted) = (Some(finished), interrupted),
            Event::Trends(trends) => self.trends = Some(trends),
        }
    }

    /// Joins shards, or the runs of several hosts.
    pub fn merge(runs: Vec<Self>) -> Self {
        let started = runs.iter().map(|run| run.started).min().unwrap_or_default();
        let finished = runs
            .iter()
            .map(|run| run.finished)
            .collect::<Option<Vec<_>>>()
            .and_then(|all| all.into_iter().max());
        let mut all = Self {
            format_version: FORMAT_VERSION,
            started,
            finished,
            ..Self::default()
        };
        for run in runs {
            all.interrupted |= run.interrupted;
            all.shards.extend(run.shards);
            run.trends
                .into_iter()
                .for_each(|trends| all.trends.get_or_insert_default().merge(trends));
            run.results.into_iter().for_each(|case| all.add(case));
            for bench in run.benches {
                match all
                    .benches
                    .iter_mut()
                    .find(|known| known.name == bench.name)
                {
                    Some(known) => {
                        known.flashed |= bench.flashed;
                        known.recoveries.extend(bench.recoveries);
                        known.error = known.error.take().or(bench.error);
                    }
                    None => all.benches.push(bench),
                }
            }
        }
        all
    }

    /// The shards that a merged run lacks, as `I/N`. A lone shard is not expected to be whole.
    pub fn missing_shards(&self) -> Vec<String> {
        let Some(&(_, count)) = self.shards.get(1) else {
            return Vec::new();
        };
        (1..=count.min(1_000))
            .filter(|part| !self.shards.contains(&(*part, count)))
            .map(|part| format!("{part}/{count}"))
            .collect()
    }

    /// The scenarios' names, in the order in which they first appear.
    pub fn scenarios(&self) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        self.results
            .iter()
            .map(|case| case.scenario.as_str())
            .filter(|name| seen.insert(*name))
            .collect()
    }

    pub fn case(&self, bench: &str, scenario: &str) -> Option<&Case> {
        self.index
            .get(&(bench.into(), scenario.into()))
            .map(|at| &self.results[*at])
    }

    /// How many cases have this [word](Case::word).
    pub fn count(&self, word: &str) -> usize {
        self.results
            .iter()
            .filter(|case| case.word() == word)
            .count()
    }

    /// What keeps the run from being complete, apart from its cases.
    pub fn gaps(&self) -> Vec<String> {
        let missing = self.missing_shards();
        let ended = if self.finished.is_some() {
            "The run was interrupted."
        } else {
            "The runner was killed. These are the results that it had saved."
        };
        let nothing = self
            .results
            .iter()
            .all(|case| case.verdict == Verdict::Skip || case.quarantined.is_some());
        let gaps = [
            self.interrupted.then(|| ended.to_owned()),
            (!missing.is_empty()).then(|| format!("Shard {} is missing.", missing.join(", "))),
            nothing.then(|| "Nothing was tested.".to_owned()),
        ];
        gaps.into_iter().flatten().collect()
    }

    pub fn exit(&self) -> Exit {
        if self.count("fail") + self.count("flaky") > 0 {
            Exit::Failed
        } else if self.count("error") > 0
            || !self.gaps().is_empty()
            || self.benches.iter().any(|bench| bench.error.is_some())
        {
            Exit::CouldNotTest
        } else {
            Exit::Passed
        }
    }

    pub fn headline(&self) -> &'static str {
        match self.exit() {
            Exit::Passed => "Passed",
            Exit::Failed => "Failed",
            _ => "Could not test",
        }
    }

    /// Such as `40 passed, 1 failed, 3 skipped`.
    pub fn totals(&self) -> String {
        let words = [
            ("pass", "passed"),
            ("fail", "failed"),
            ("flaky", "flaky"),
            ("quarantined", "quarantined"),
            ("error", "not tested"),
            ("skip", "skipped"),
        ];
        let shown = words
            .iter()
            .enumerate()
            .filter(|(index, (word, _))| *index < 2 || self.count(word) > 0);
        shown
            .map(|(_, (word, label))| format!("{} {label}", self.count(word)))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn add(&mut self, case: Case) {
        match *self
            .index
            .entry((case.bench.clone(), case.scenario.clone()))
            .or_insert(self.results.len())
        {
            at if at < self.results.len() => self.results[at].absorb(case),
            _ => self.results.push(case),
        }
    }

    fn change(&mut self, bench: &str, change: impl FnOnce(&mut BenchRecord)) {
        if let Some(bench) = self.benches.iter_mut().find(|it| it.name == bench) {
            change(bench);
        }
    }
}
