//! Joining shards, or the runs of several hosts.

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp};

use super::Run;
use crate::outcome::{FORMAT_VERSION, GLASS_CASE, Shard};

/// No more missing shards than this are looked for.
const MOST_MISSING: u32 = 1_000;
/// Runs that begin further apart are from two nights.
const ONE_NIGHT: SignedDuration = SignedDuration::from_hours(20);

/// What differs between two runs that are not parts of one whole.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Misfit {
    /// The bench of this name has another module.
    Module(String),
    Night {
        began: Timestamp,
        other_began: Timestamp,
    },
    ShardCount {
        count: u32,
        other_count: u32,
    },
    Scenarios,
    /// Only one says what it was selected from, so a scenario could fall between them.
    Release,
}

/// The shards that were not run on some benches.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MissingShards {
    pub shards: Vec<Shard>,
    /// Empty if they were run on none.
    pub benches: Vec<String>,
}

impl Run {
    /// The runs must fit each other.
    pub fn merge(runs: Vec<Self>) -> Self {
        let started = runs.iter().map(|run| run.started).min();
        let finishes: Option<Vec<_>> = runs.iter().map(|run| run.finished).collect();
        let mut merged = Self {
            format_version: FORMAT_VERSION,
            started: started.unwrap_or_default(),
            finished: finishes.and_then(|finishes| finishes.into_iter().max()),
            merged: runs.len() > 1,
            ..Self::default()
        };
        for run in runs {
            merged.add_run(run);
        }
        merged
    }

    fn add_run(&mut self, run: Self) {
        self.interrupted |= run.interrupted;
        // A file that is older than the key has several shards only if it was merged.
        self.merged |= run.merged || run.shards.len() > 1;
        self.selection = self.selection.take().or(run.selection);
        if let Some(trends) = run.trends {
            self.trends.get_or_insert_default().merge(trends);
        }
        for case in run.results {
            self.add(case);
        }
        let benches_have_shards = run.benches.iter().any(|bench| !bench.shards.is_empty());
        for mut bench in run.benches {
            if !benches_have_shards {
                bench.shards.clone_from(&run.shards);
            }
            match self.bench_mut(&bench.name) {
                Some(known) => known.merge(bench),
                None => self.benches.push(bench),
            }
        }
        self.shards.extend(run.shards);
    }

    pub fn misfit_with(&self, other: &Self) -> Option<Misfit> {
        for bench in &self.benches {
            if let Some(namesake) = other.bench(&bench.name)
                && !bench.may_have_same_module(namesake)
            {
                return Some(Misfit::Module(bench.name.clone()));
            }
        }
        if self.started.duration_since(other.started).abs() > ONE_NIGHT {
            return Some(Misfit::Night {
                began: self.started,
                other_began: other.started,
            });
        }

        let count = self.shards.first()?.count;
        let other_count = other.shards.first()?.count;
        if count != other_count {
            return Some(Misfit::ShardCount { count, other_count });
        }
        if self.selection.is_some() != other.selection.is_some() {
            return Some(Misfit::Release);
        }
        if self.selection != other.selection || self.overlaps(other) {
            return Some(Misfit::Scenarios);
        }
        None
    }

    /// Whether a scenario is in two different shards. That is all that gives away the misfits among
    /// files that have no `selection`.
    fn overlaps(&self, other: &Self) -> bool {
        if self.shards.iter().any(|shard| other.shards.contains(shard)) {
            return false;
        }
        let ours = self.scenarios();
        let is_in_both = |name: &&str| *name != GLASS_CASE && ours.contains(name);
        other.scenarios().iter().any(is_in_both)
    }

    /// A lone shard is not expected to be whole, unless it was merged.
    pub(super) fn missing_shards(&self) -> Vec<MissingShards> {
        if !self.merged {
            return Vec::new();
        }
        let mut benches_by_gap = BTreeMap::<Vec<Shard>, Vec<String>>::new();
        for bench in &self.benches {
            let missing = missing_from(&bench.shards);
            if !missing.is_empty() {
                let benches = benches_by_gap.entry(missing).or_default();
                benches.push(bench.name.clone());
            }
        }

        let mut all = Vec::new();
        for (shards, mut benches) in benches_by_gap {
            if benches.len() == self.benches.len() {
                benches.clear();
            }
            all.push(MissingShards { shards, benches });
        }
        all
    }
}

fn missing_from(present: &[Shard]) -> Vec<Shard> {
    let Some(&Shard { count, .. }) = present.first() else {
        return Vec::new();
    };
    let last_sought = count.min(MOST_MISSING.saturating_add(present.len() as u32));
    (1..=last_sought)
        .map(|part| Shard { part, count })
        .filter(|shard| !present.contains(shard))
        .collect()
}
