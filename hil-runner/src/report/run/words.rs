//! The phrases that a run's reports share.

use hil_console::terminal::printable;

use crate::{
    outcome::{Case, FindingRecord, Gap, Run, RunVerdict, Shard, Standing},
    report::{
        mismatch::{self, Marking},
        words::inert,
    },
};

pub fn headline(verdict: RunVerdict) -> &'static str {
    match verdict {
        RunVerdict::Passed => "Passed",
        RunVerdict::Failed => "Failed",
        RunVerdict::CouldNotTest => "Could not test",
    }
}

/// Such as `40 passed, 0 failed, 3 skipped`.
pub fn totals(run: &Run) -> String {
    let passed = run.count(Standing::Pass);
    let failed = run.count(Standing::Fail);
    let mut text = format!("{passed} passed, {failed} failed");
    for (standing, label) in [
        (Standing::Flaky, "flaky"),
        (Standing::Quarantined, "quarantined"),
        (Standing::Error, "not tested"),
        (Standing::Skip, "skipped"),
    ] {
        let count = run.count(standing);
        if count > 0 {
            text += &format!(", {count} {label}");
        }
    }
    text
}

/// One sentence for each gap.
pub fn gaps(run: &Run) -> Vec<String> {
    run.gaps().iter().map(gap).collect()
}

fn gap(gap: &Gap) -> String {
    match gap {
        Gap::Interrupted => "The run was interrupted.".into(),
        Gap::Killed => "The runner was killed. These are the results that it had saved.".into(),
        Gap::MissingShards(shards) => {
            let names: Vec<_> = shards.iter().map(shard).collect();
            format!("Shard {} is missing.", names.join(", "))
        }
        Gap::NothingTested => "Nothing was tested.".into(),
    }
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
