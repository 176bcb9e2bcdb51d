//! The phrases that a run's reports share.

use hil_console::terminal::printable;

use crate::{
    outcome::{BenchRecord, Case, FindingRecord, Gap, MissingShards, Run, RunVerdict, Shard},
    report::{
        mismatch::{self, Marking},
        words::{self, inert},
    },
};

pub fn headline(verdict: RunVerdict) -> &'static str {
    match verdict {
        RunVerdict::Passed => "Passed",
        RunVerdict::Failed => "Failed",
        RunVerdict::CouldNotTest => "Could not test",
    }
}

pub fn totals(run: &Run) -> String {
    words::totals(|standing| run.count(standing))
}

/// One sentence for each bench on which nothing was tested, though nothing went wrong.
pub fn idle_benches(run: &Run) -> Vec<String> {
    let sentence = |bench: &BenchRecord| {
        let name = printable(&bench.name);
        format!("Every scenario skips bench {name}, so this says nothing of it.")
    };
    run.idle_benches().into_iter().map(sentence).collect()
}

/// One sentence for each gap.
pub fn gaps(run: &Run) -> Vec<String> {
    run.gaps().iter().map(gap).collect()
}

fn gap(gap: &Gap) -> String {
    match gap {
        Gap::Interrupted => "The run was interrupted.".into(),
        Gap::Killed => "The runner was killed. These are the results that it had saved.".into(),
        Gap::MissingShards(missing) => missing_shards(missing),
        Gap::NothingTested => "Nothing was tested.".into(),
    }
}

fn missing_shards(missing: &MissingShards) -> String {
    let names: Vec<_> = missing.shards.iter().map(shard).collect();
    let mut text = match &names[..] {
        [only] => format!("Shard {only} is missing"),
        several => format!("Shards {} are missing", several.join(", ")),
    };
    if !missing.benches.is_empty() {
        text += &format!(" on {}", printable(&missing.benches.join(", ")));
    }
    text + "."
}

fn shard(shard: &Shard) -> String {
    format!("{}/{}", shard.part, shard.count)
}

/// All that there is to say of a case beyond its verdict.
pub fn details(case: &Case, marking: Marking) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(found) = case.outcome.mismatch() {
        lines.extend(mismatch::screens(found, marking));
        lines.extend(mismatch::story(found));
    }
    lines.extend(case.findings.iter().map(warning));
    lines.extend(case.outcome.caveats().iter().map(inert));
    if let Some(reason) = &case.quarantined {
        lines.push(format!("Quarantined: {}", printable(reason)));
    }
    if let Some(command) = &case.repeat {
        lines.push(format!("Repeat with: {}", printable(command)));
    }
    lines
}

fn warning(finding: &FindingRecord) -> String {
    let line = finding.line.unwrap_or(0);
    let message = printable(&finding.message);
    format!("warning: {} at line {line}: {message}", finding.code)
}

/// The module's last screen, between two rules.
pub fn framed_screen(case: &Case) -> Vec<String> {
    let rows = case.outcome.screen().iter();
    rows.map(|row| format!("│{}│", printable(row))).collect()
}
