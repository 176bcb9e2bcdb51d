//! Past runs: keeping them in SQLite, and showing what they say.

mod read;
mod store;
pub(super) mod words;

use hil_console::{
    say,
    terminal::{count, printable},
};
pub use read::RunId;
use serde_json::Value;
pub use store::History;

use super::{Verbosity, json::document, words::date};
use crate::outcome::Trends;

pub fn json(trends: &Trends) -> Value {
    document!(
        "runs": trends.runs,
        "changes": trends.changes,
        "failing": trends.failing,
        "flaky": trends.flaky,
        "drift": trends.drift,
    )
}

pub fn say(trends: &Trends, verbosity: Verbosity) {
    if let Some(latest) = trends.runs.last() {
        let ending = words::ending(latest.ending).map(|ending| format!(", {ending}"));
        say!(
            "The latest run, on {}{}: {} passed, {} failed, {} flaky, {} not tested.",
            date(latest.started),
            ending.unwrap_or_default(),
            latest.passed,
            latest.failed,
            latest.flaky,
            latest.errors
        );
    }
    let broken_runs = words::broken_runs(trends);
    if !broken_runs.is_empty() {
        say_list("Broken runs", broken_runs);
    }
    let changes = words::changes(trends).into_iter().map(|line| line.text);
    say_list("Changes", changes.collect());
    say_list(
        "Failing",
        trends.failing.iter().map(words::failing).collect(),
    );
    say_list("Flaky", trends.flaky.iter().map(words::flaky).collect());

    let mut drifts = Vec::new();
    for drift in &trends.drift {
        if drift.drifting || verbosity == Verbosity::Verbose {
            drifts.push(format!("{}: {}", drift.bench, words::drift(drift)));
        }
    }
    let modules = count(trends.drift.len(), "module");
    say_list(&format!("Drift in clear time, among {modules}"), drifts);
}

fn say_list(title: &str, lines: Vec<String>) {
    if lines.is_empty() {
        say!("{title}: none");
        return;
    }
    say!("{title}:");
    for line in lines {
        say!("  {}", printable(&line));
    }
}
