//! From the history's rows to trends.

use std::collections::BTreeMap;

use jiff::Timestamp;
use rusqlite::Connection;

use crate::outcome::{
    CaseHistory, Drift, Ending, Measured, PastClearTime, PastResult, Totals, Trends, Verdict,
};

pub type RunId = i64;
type Runs = BTreeMap<RunId, Totals>;

/// Which cases the trends speak of.
#[derive(Debug, Clone, Copy)]
pub enum Scope {
    EveryCase,
    CasesOf(RunId),
}

impl Scope {
    fn includes(self, latest_run_of_case: RunId) -> bool {
        match self {
            Self::EveryCase => true,
            Self::CasesOf(run) => run == latest_run_of_case,
        }
    }
}

pub fn trends(connection: &Connection, scope: Scope) -> rusqlite::Result<Trends> {
    let mut runs = runs(connection)?;
    add_endings(connection, &mut runs)?;
    let mut trends = Trends::default();
    read_cases(connection, &mut runs, |case, latest_run| {
        if scope.includes(latest_run) {
            trends.add_case(case);
        }
    })?;

    let clear_times = clear_times(connection, &runs)?;
    let by_bench = clear_times.chunk_by(|a, b| a.bench == b.bench);
    trends.drift = by_bench.filter_map(Drift::of).collect();
    trends.set_runs(&Vec::from_iter(runs.into_values()));
    Ok(trends)
}

/// Every run, with nothing counted yet.
fn runs(connection: &Connection) -> rusqlite::Result<Runs> {
    let mut query = connection.prepare("SELECT id, started_ms FROM runs")?;
    let mut rows = query.query([])?;
    let mut runs = Runs::new();
    while let Some(row) = rows.next()? {
        let totals = Totals {
            started: Timestamp::from_millisecond(row.get(1)?).unwrap_or_default(),
            ..Totals::default()
        };
        runs.insert(row.get(0)?, totals);
    }
    Ok(runs)
}

/// Marks the runs that did not finish, and counts what they left out as not tested.
fn add_endings(connection: &Connection, runs: &mut Runs) -> rusqlite::Result<()> {
    if !connection.table_exists(None, "broken_runs")? {
        return Ok(());
    }
    let mut query = connection.prepare("SELECT run, ending, not_run FROM broken_runs")?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        let Some(totals) = runs.get_mut(&row.get(0)?) else {
            continue;
        };
        let ending = row.get_ref(1)?.as_str()?;
        totals.ending = serde_plain::from_str(ending).unwrap_or(Ending::Unfinished);
        totals.errors += row.get::<_, u32>(2)? as usize;
    }
    Ok(())
}

/// Counts every result in its run's totals, and gives `take` each case with its latest run. The
/// rows are read once in the order of their key, so that only one case is held at a time.
fn read_cases(
    connection: &Connection,
    runs: &mut Runs,
    mut take: impl FnMut(&CaseHistory, RunId),
) -> rusqlite::Result<()> {
    let mut query = connection.prepare(
        "SELECT bench, scenario, run, verdict, flaky FROM results ORDER BY bench, scenario, run",
    )?;
    let mut rows = query.query([])?;
    let mut case = CaseHistory::default();
    let mut latest_run = 0;
    while let Some(row) = rows.next()? {
        let bench = row.get_ref(0)?.as_str()?;
        let scenario = row.get_ref(1)?.as_str()?;
        if bench != case.bench || scenario != case.scenario {
            take(&case, latest_run);
            case.bench = bench.into();
            case.scenario = scenario.into();
            case.results.clear();
        }
        latest_run = row.get(2)?;
        let Some(totals) = runs.get_mut(&latest_run) else {
            continue;
        };
        let verdict = row.get_ref(3)?.as_str()?;
        let result = PastResult {
            started: totals.started,
            // A word that is not ours must not count as a pass.
            verdict: serde_plain::from_str(verdict).unwrap_or(Verdict::Error),
            flaky: row.get(4)?,
        };
        totals.add(result);
        case.results.push(result);
    }
    take(&case, latest_run);
    Ok(())
}

/// By bench, oldest first.
fn clear_times(connection: &Connection, runs: &Runs) -> rusqlite::Result<Vec<PastClearTime>> {
    let mut query = connection.prepare(
        "SELECT bench, module, run, clear_us, uncertainty_us FROM modules ORDER BY bench, run",
    )?;
    let mut rows = query.query([])?;
    let mut times = Vec::new();
    while let Some(row) = rows.next()? {
        let Some(run) = runs.get(&row.get(2)?) else {
            continue;
        };
        times.push(PastClearTime {
            bench: row.get(0)?,
            module: row.get(1)?,
            started: run.started,
            clear_us: Measured {
                value: row.get(3)?,
                uncertainty: row.get(4)?,
            },
        });
    }
    Ok(times)
}
