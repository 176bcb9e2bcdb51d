//! What the history says: changes, flaky cases, first failures and drift.

use std::collections::BTreeMap;

use hil_console::terminal::count;
use jiff::Timestamp;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use crate::report::{Measured, Verdict, date};

/// How many runs are plotted, and are looked through for flakiness.
const WINDOW: usize = 60;
/// A case that changes between pass and fail this often is flaky. Twice is one fault that was mended.
const FLAKY_FLIPS: usize = 3;
/// A busy time has drifted once it moves by this fraction, beyond its uncertainty.
const DRIFT: f64 = 0.05;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Trends {
    /// The latest runs, oldest first.
    pub runs: Vec<Totals>,
    /// Cases whose latest verdict differs from the one before. A new failure has `now` set to `fail`.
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

impl Failing {
    pub fn describe(&self) -> String {
        format!(
            "{} on {} first failed on {}, and has failed in {}",
            self.scenario,
            self.bench,
            date(self.since),
            count(self.runs, "run")
        )
    }
}

impl Flaky {
    pub fn describe(&self) -> String {
        format!(
            "{} on {} is flaky: it failed in {} of its last {}",
            self.scenario,
            self.bench,
            self.failures,
            count(self.runs, "run")
        )
    }
}

impl Drift {
    pub fn describe(&self) -> String {
        let last = self.clear_us.last().copied().unwrap_or(self.first_us);
        let percent = (last / self.first_us - 1.0) * 100.0;
        format!(
            "{last:.0} µs, {percent:+.1}% since {}{}",
            self.since.strftime("%Y-%m-%d"),
            if self.drifting { ", drifting" } else { "" }
        )
    }
}

impl Trends {
    /// One line for each kind of change on each bench, the worst first, with the new verdict's name.
    pub fn grouped_changes(&self) -> Vec<(&'static str, String)> {
        let mut groups = BTreeMap::<_, Vec<&str>>::new();
        for change in &self.changes {
            groups
                .entry((std::cmp::Reverse(change.now), &change.bench, change.before))
                .or_default()
                .push(&change.scenario);
        }
        let line = |((now, bench, before), names): (
            (std::cmp::Reverse<Verdict>, _, Option<Verdict>),
            Vec<&str>,
        )| {
            let what = [
                "now skipped",
                "now passing",
                "could not be tested",
                "new failure",
            ][now.0 as usize];
            let names = if names.len() > 4 {
                count(names.len(), "scenario")
            } else {
                names.join(", ")
            };
            (
                now.0.name(),
                format!(
                    "{bench}: {what} (was {}): {names}",
                    before.map_or("never run", Verdict::name)
                ),
            )
        };
        groups.into_iter().map(line).collect()
    }

    /// Adds another host's or shard's. Runs are lined up from the latest.
    pub fn merge(&mut self, mut other: Self) {
        if other.runs.len() > self.runs.len() {
            std::mem::swap(&mut self.runs, &mut other.runs);
        }
        for (ours, theirs) in self.runs.iter_mut().rev().zip(other.runs.iter().rev()) {
            (ours.passed, ours.failed) = (ours.passed + theirs.passed, ours.failed + theirs.failed);
            (ours.flaky, ours.errors) = (ours.flaky + theirs.flaky, ours.errors + theirs.errors);
        }
        self.changes.extend(other.changes);
        self.failing.extend(other.failing);
        self.flaky.extend(other.flaky);
        self.drift.extend(other.drift);
    }

    fn add_case(
        &mut self,
        (bench, scenario): &(String, String),
        results: &[Outcome],
        runs: &BTreeMap<i64, Totals>,
    ) {
        let (bench, scenario) = (|| bench.clone(), || scenario.clone());
        let mut latest = results.iter().rev().map(|result| result.verdict);
        let (Some(now), before) = (latest.next(), latest.next()) else {
            return;
        };
        if before.map_or(now > Verdict::Pass, |before| before != now) {
            self.changes.push(Change {
                bench: bench(),
                scenario: scenario(),
                before,
                now,
            });
        }
        // A night on which it could not be tested neither begins nor ends a failure.
        let judged: Vec<_> = results
            .iter()
            .rev()
            .filter(|result| matches!(result.verdict, Verdict::Pass | Verdict::Fail))
            .collect();
        let streak: Vec<_> = judged
            .iter()
            .take_while(|result| result.verdict == Verdict::Fail)
            .collect();
        if let Some(first) = streak.last().and_then(|first| runs.get(&first.run)) {
            self.failing.push(Failing {
                bench: bench(),
                scenario: scenario(),
                since: first.started,
                runs: streak.len(),
            });
        }
        let recent = &judged[..judged.len().min(WINDOW)];
        let flips = recent
            .windows(2)
            .filter(|pair| pair[0].verdict != pair[1].verdict)
            .count();
        if flips >= FLAKY_FLIPS || recent.iter().any(|result| result.flaky) {
            let failures = recent
                .iter()
                .filter(|result| result.verdict == Verdict::Fail)
                .count();
            self.flaky.push(Flaky {
                bench: bench(),
                scenario: scenario(),
                failures,
                runs: recent.len(),
            });
        }
    }
}

struct Outcome {
    run: i64,
    verdict: Verdict,
    flaky: bool,
}

/// Reads the results once, in the order of their key. With `only`, cases that are not in that run are left out.
pub(super) fn read(connection: &Connection, only: Option<i64>) -> rusqlite::Result<Trends> {
    let totals = |row: &rusqlite::Row<'_>| {
        Ok((
            row.get(0)?,
            Totals {
                started: Timestamp::from_millisecond(row.get(1)?).unwrap_or_default(),
                ..Totals::default()
            },
        ))
    };
    let mut runs: BTreeMap<i64, Totals> = connection
        .prepare("SELECT id, started_ms FROM runs")?
        .query_map([], totals)?
        .collect::<Result<_, _>>()?;
    let mut trends = Trends::default();
    let (mut case, mut results) = (<(String, String)>::default(), Vec::<Outcome>::new());
    let mut query = connection.prepare(
        "SELECT bench, scenario, run, verdict, flaky FROM results ORDER BY bench, scenario, run",
    )?;
    let mut rows = query.query([])?;
    loop {
        let row = rows.next()?;
        let key = row
            .map(|row| {
                Ok::<_, rusqlite::Error>((row.get_ref(0)?.as_str()?, row.get_ref(1)?.as_str()?))
            })
            .transpose()?;
        if key != Some((&case.0, &case.1)) {
            if results
                .last()
                .is_some_and(|last| only.is_none_or(|run| run == last.run))
            {
                trends.add_case(&case, &results, &runs);
            }
            results.clear();
            case = key
                .map(|(bench, scenario)| (bench.into(), scenario.into()))
                .unwrap_or_default();
        }
        let Some(row) = row else { break };
        let name = row.get_ref(3)?.as_str()?;
        let verdict = [Verdict::Pass, Verdict::Skip, Verdict::Fail]
            .into_iter()
            .find(|it| it.name() == name)
            .unwrap_or(Verdict::Error);
        let outcome = Outcome {
            run: row.get(2)?,
            verdict,
            flaky: row.get(4)?,
        };
        match (runs.get_mut(&outcome.run), verdict) {
            (Some(totals), Verdict::Pass) => totals.passed += 1,
            (Some(totals), Verdict::Error) => totals.errors += 1,
            (Some(totals), Verdict::Fail) => {
                *(if outcome.flaky {
                    &mut totals.flaky
                } else {
                    &mut totals.failed
                }) += 1
            }
            _ => {}
        }
        results.push(outcome);
    }
    trends.drift = drift(connection, &runs)?;
    let older = runs.len().saturating_sub(WINDOW);
    trends.runs = runs.into_values().skip(older).collect();
    Ok(trends)
}

fn drift(connection: &Connection, runs: &BTreeMap<i64, Totals>) -> rusqlite::Result<Vec<Drift>> {
    let reading = |row: &rusqlite::Row<'_>| {
        Ok((
            row.get(0)?,
            row.get(1)?,
            row.get(2)?,
            Measured {
                value: row.get(3)?,
                uncertainty: row.get(4)?,
            },
        ))
    };
    let mut query = connection.prepare(
        "SELECT bench, module, run, clear_us, uncertainty_us FROM modules ORDER BY bench, run",
    )?;
    let readings: Vec<(String, String, i64, Measured)> =
        query.query_map([], reading)?.collect::<Result<_, _>>()?;
    let of_bench = |readings: &[(String, String, i64, Measured)]| {
        let readings = readings.chunk_by(|a, b| a.1 == b.1).last()?;
        let ((bench, module, run, first), last) = (readings.first()?, readings.last()?.3);
        Some(Drift {
            bench: bench.clone(),
            module: module.clone(),
            since: runs.get(run)?.started,
            first_us: first.value,
            clear_us: readings[readings.len().saturating_sub(WINDOW)..]
                .iter()
                .map(|reading| reading.3.value)
                .collect(),
            drifting: !first.overlaps(last) && (last.value / first.value - 1.0).abs() > DRIFT,
        })
    };
    Ok(readings
        .chunk_by(|a, b| a.0 == b.0)
        .filter_map(of_bench)
        .collect())
}
