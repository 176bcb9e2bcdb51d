//! Trends in words.

use std::{cmp::Reverse, collections::BTreeMap};

use hil_console::terminal::count;

use crate::{
    outcome::{Drift, Ending, Failing, Flaky, Trends, Verdict},
    report::words::date,
};

/// More scenarios than this are counted, and not named.
const NAMED_SCENARIOS: usize = 4;

pub struct ChangeLine {
    pub now: Verdict,
    pub text: String,
}

/// What the changes on one line have in common. It sorts the worst first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ChangeKind<'a> {
    now: Reverse<Verdict>,
    bench: &'a str,
    before: Option<Verdict>,
}

/// One line for each kind of change on each bench.
pub fn changes(trends: &Trends) -> Vec<ChangeLine> {
    let mut groups = BTreeMap::<ChangeKind<'_>, Vec<&str>>::new();
    for change in &trends.changes {
        let kind = ChangeKind {
            now: Reverse(change.now),
            bench: &change.bench,
            before: change.before,
        };
        groups.entry(kind).or_default().push(&change.scenario);
    }
    groups
        .iter()
        .map(|(kind, scenarios)| change_line(kind, scenarios))
        .collect()
}

fn change_line(kind: &ChangeKind<'_>, scenarios: &[&str]) -> ChangeLine {
    let Reverse(now) = kind.now;
    let news = match now {
        Verdict::Skip => "now skipped",
        Verdict::Pass => "now passing",
        Verdict::Error => "could not be tested",
        Verdict::Fail => "new failure",
    };
    let before = match kind.before {
        Some(before) => before.to_string(),
        None => "never run".into(),
    };
    let scenarios = if scenarios.len() > NAMED_SCENARIOS {
        count(scenarios.len(), "scenario")
    } else {
        scenarios.join(", ")
    };
    ChangeLine {
        now,
        text: format!("{}: {news} (was {before}): {scenarios}", kind.bench),
    }
}

/// What is to be said of how a run ended, if anything.
pub fn ending(ending: Ending) -> Option<&'static str> {
    match ending {
        Ending::Finished => None,
        Ending::Unfinished => Some("was killed, or is still going"),
        Ending::Interrupted => Some("was interrupted"),
        Ending::Killed => Some("was killed"),
        Ending::Refused => Some("never began, because of bad input"),
    }
}

/// One line for each run that did not finish, the latest first.
pub fn broken_runs(trends: &Trends) -> Vec<String> {
    let mut lines = Vec::new();
    for run in trends.runs.iter().rev() {
        if let Some(ending) = ending(run.ending) {
            lines.push(format!("The run of {} {ending}", date(run.started)));
        }
    }
    lines
}

pub fn failing(case: &Failing) -> String {
    format!(
        "{} on {} first failed on {}, and has failed in {}",
        case.scenario,
        case.bench,
        date(case.since),
        count(case.runs, "run")
    )
}

pub fn flaky(case: &Flaky) -> String {
    format!(
        "{} on {} is flaky: it failed in {} of its last {}",
        case.scenario,
        case.bench,
        case.failures,
        count(case.runs, "run")
    )
}

pub fn drift(drift: &Drift) -> String {
    let latest_us = drift.clear_us.last().copied().unwrap_or(drift.first_us);
    let percent = (latest_us / drift.first_us - 1.0) * 100.0;
    let since = drift.since.strftime("%Y-%m-%d");
    let mut text = format!("{latest_us:.0} µs, {percent:+.1}% since {since}");
    if drift.drifting {
        text.push_str(", drifting");
    }
    text
}
