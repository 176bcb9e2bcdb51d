//! The morning's page.

use std::cmp::Reverse;

use hil_console::terminal::{count, printable};
use maud::{Markup, html};

use super::{charts, words};
use crate::{
    outcome::{BenchRecord, Case, Drift, Run, RunVerdict, Standing, Trends, Verdict},
    report::{
        history::words::{self as history_words, ChangeLine},
        mismatch, page,
        words::{date, describe_bench, inert, recognition},
    },
};

/// A longer list of changes is folded, so that the failures stay near the top.
const CHANGES_SHOWN: usize = 6;
/// Of each bench. One bad cell fails nearly every scenario, and must not bury the other benches.
const FAILURES_SHOWN: usize = 2;

pub fn render(run: &Run) -> String {
    let verdict = run.verdict();
    let class = match verdict {
        RunVerdict::Passed => "pass",
        RunVerdict::Failed => "fail",
        RunVerdict::CouldNotTest => "error",
    };
    let headline = words::headline(verdict);
    let totals = words::totals(run);
    let body = html! {
        h1 { span class=(class) { (headline) } ": " (totals) }
        p.faint { (date(run.started)) " · " (count(run.benches.len(), "bench")) }
        (banners(run))
        h2 { "Since the last run" }
        (changes(run.trends.as_ref()))
        (failures(run))
        h2 { "Results" }
        (grid(run))
        (passes_with_warnings(run))
        h2 { "Benches" }
        (benches(run))
        @if let Some(trends) = &run.trends {
            h2 { "History" }
            (history(trends))
        }
        (page::blind_spots(&run.benches))
    };
    page::whole(&format!("{headline}: {totals}"), body)
}

fn banners(run: &Run) -> Markup {
    html! {
        @if run.simulated_benches() > 0 {
            p.banner { (simulated_benches(run)) }
        }
        @for gap in words::gaps(run) {
            p.banner { (gap) }
        }
        @for idle in words::idle_benches(run) {
            p.banner { (idle) }
        }
        @for (index, bench) in run.benches.iter().enumerate() {
            @if let Some(error) = &bench.error {
                p.banner {
                    a href={ "#" (bench_anchor(index)) } { b { (printable(&bench.name)) } }
                    ": " (inert(error))
                }
            }
        }
    }
}

fn simulated_benches(run: &Run) -> String {
    let subject = match (run.simulated_benches(), run.benches.len()) {
        (1, 1) => "This bench is simulated, and says".into(),
        (1, _) => "1 of these benches is simulated, and says".into(),
        (simulated, _) => format!("{simulated} of these benches are simulated, and say"),
    };
    format!("{subject} nothing of a physical module.")
}

fn bench_anchor(index: usize) -> String {
    format!("b{index}")
}

/// The names are in hex, so that any text makes a sound and unique anchor.
fn case_anchor(case: &Case) -> String {
    let mut anchor = String::from("c");
    for byte in format!("{}/{}", case.bench, case.scenario).bytes() {
        anchor += &format!("{byte:02x}");
    }
    anchor
}

fn changes(trends: Option<&Trends>) -> Markup {
    let Some(trends) = trends.filter(|trends| trends.runs.len() > 1) else {
        return html! { p.faint { "There is no earlier run to compare with." } };
    };
    let lines = history_words::changes(trends);
    let (shown, folded) = lines.split_at(lines.len().min(CHANGES_SHOWN));
    html! {
        @if lines.is_empty() {
            p { "Nothing has changed." }
        }
        (change_list(shown))
        @if !folded.is_empty() {
            details {
                summary { (folded.len()) " more" }
                (change_list(folded))
            }
        }
    }
}

fn change_list(lines: &[ChangeLine]) -> Markup {
    html! {
        ul {
            @for line in lines {
                li class=(line.now) { (printable(&line.text)) }
            }
        }
    }
}

fn grid(run: &Run) -> Markup {
    html! {
        p.faint { "✓ pass, (✓) pass with some of the glass not seen, ✗ fail, ~ flaky, Q quarantined, "
            "! could not test, · skipped" }
        div.scroll {
            table.grid {
                thead { (grid_heading(run)) }
                tbody {
                    @for scenario in run.scenarios() {
                        (grid_row(run, scenario))
                    }
                }
            }
        }
    }
}

fn grid_heading(run: &Run) -> Markup {
    html! {
        tr {
            th {}
            @for (index, bench) in run.benches.iter().enumerate() {
                th scope="col" {
                    a href={ "#" (bench_anchor(index)) } { (printable(&bench.name)) }
                }
            }
        }
    }
}

fn grid_row(run: &Run, scenario: &str) -> Markup {
    html! {
        tr {
            th scope="row" { (printable(scenario)) }
            @for (index, bench) in run.benches.iter().enumerate() {
                @match run.case(&bench.name, scenario) {
                    Some(case) => (grid_cell(case, index)),
                    None => td {},
                }
            }
        }
    }
}

fn grid_cell(case: &Case, bench_index: usize) -> Markup {
    let mark = match case.standing() {
        Standing::Pass if case.outcome.unseen_glass().is_some() => "(✓)",
        Standing::Pass => "✓",
        Standing::Fail => "✗",
        Standing::Flaky => "~",
        Standing::Quarantined => "Q",
        Standing::Error => "!",
        Standing::Skip => "·",
    };
    let reason = match (case.outcome.reason(), case.outcome.unseen_glass()) {
        (Some(reason), _) => reason,
        (None, Some(unseen)) => format!("pass, but {unseen}"),
        (None, None) => "pass".into(),
    };
    let title = format!("{} on {}: {reason}", case.scenario, case.bench);
    let anchor = if has_section(case) {
        Some(case_anchor(case))
    } else if case.verdict() == Verdict::Error {
        Some(bench_anchor(bench_index))
    } else {
        None
    };
    html! {
        td class=(case.standing()) title=(printable(&title)) {
            @match anchor {
                Some(anchor) => a href={ "#" (anchor) } { (mark) },
                None => (mark),
            }
        }
    }
}

fn has_section(case: &Case) -> bool {
    let has_warnings = !case.findings.is_empty() || !case.outcome.caveats().is_empty();
    case.was_attempted() && (case.verdict().needs_attention() || has_warnings)
}

/// The worst come first, and so do their benches.
fn failures(run: &Run) -> Markup {
    let mut cases = Vec::from_iter(&run.results);
    cases.retain(|case| has_section(case) && case.verdict().needs_attention());
    cases.sort_by_key(|case| (case.quarantined.is_some(), Reverse(case.verdict())));

    let mut by_bench: Vec<Vec<&Case>> = Vec::new();
    for case in cases {
        match by_bench
            .iter_mut()
            .find(|group| group[0].bench == case.bench)
        {
            Some(group) => group.push(case),
            None => by_bench.push(vec![case]),
        }
    }
    html! {
        @if !by_bench.is_empty() {
            h2 { "Failures and errors" }
        }
        @for cases in by_bench {
            (failures_on_bench(run, &cases))
        }
    }
}

/// A browser unfolds the rest when a link from the grid leads into it.
fn failures_on_bench(run: &Run, cases: &[&Case]) -> Markup {
    let (shown, folded) = cases.split_at(cases.len().min(FAILURES_SHOWN));
    html! {
        (sections(run, shown))
        @if let Some(first) = folded.first() {
            details {
                summary { (folded.len()) " more on " (printable(&first.bench)) }
                (sections(run, folded))
            }
        }
    }
}

fn passes_with_warnings(run: &Run) -> Markup {
    let mut cases = Vec::from_iter(&run.results);
    cases.retain(|case| has_section(case) && !case.verdict().needs_attention());
    html! {
        @if !cases.is_empty() {
            h2 { "Warnings" }
        }
        (sections(run, &cases))
    }
}

fn sections(run: &Run, cases: &[&Case]) -> Markup {
    html! {
        @for case in cases {
            (section(case, run.bench(&case.bench)))
        }
    }
}

fn section(case: &Case, bench: Option<&BenchRecord>) -> Markup {
    html! {
        section.case id=(case_anchor(case)) {
            h3 {
                span class=(case.standing()) { (case.standing()) }
                " " (printable(&case.scenario)) " on " (printable(&case.bench))
            }
            p.faint {
                @if let Some(bench) = bench {
                    (describe_bench(bench))
                }
                @if case.attempts > 1 {
                    " · passed " (case.passes) " of " (case.attempts) " times"
                }
            }
            @if let Some(reason) = &case.quarantined {
                p { "Quarantined: " (printable(reason)) }
            }
            (why_not_passed(case))
            (warnings(case))
            @if let Some(command) = &case.repeat {
                pre { (printable(command)) }
            }
            @if !case.link_log.is_empty() {
                (link_log(&case.link_log))
            }
        }
    }
}

fn why_not_passed(case: &Case) -> Markup {
    html! {
        @if let Some(found) = case.outcome.mismatch() {
            div.screens { (page::both_screens(found)) }
            ul.story {
                @for line in mismatch::story(found) {
                    li { (line) }
                }
            }
        } @else if let Some(reason) = case.outcome.reason() {
            p { (printable(&reason)) }
        }
    }
}

fn warnings(case: &Case) -> Markup {
    html! {
        ul {
            @for finding in &case.findings {
                li {
                    code { (finding.code) }
                    " at line " (finding.line.unwrap_or(0)) ": " (finding.message)
                }
            }
            @for caveat in case.outcome.caveats() {
                li { (inert(caveat)) }
            }
            @if let Some(unseen) = case.outcome.unseen_glass() {
                li { (inert(unseen)) }
            }
        }
    }
}

fn link_log(lines: &[String]) -> Markup {
    html! {
        details {
            summary { "The link's log" }
            pre {
                @for line in lines {
                    (printable(line)) "\n"
                }
            }
        }
    }
}

fn benches(run: &Run) -> Markup {
    html! {
        div.scroll {
            table.rows {
                tr {
                    th { "Bench" }
                    th { "Module" }
                    th { "Oscillator, kHz" }
                    th { "Clear time, by run" }
                    th { "Firmware" }
                    th { "Recovery" }
                }
                @for (index, bench) in run.benches.iter().enumerate() {
                    (bench_row(bench, index, drift_of(run, bench)))
                }
            }
        }
    }
}

fn drift_of<'a>(run: &'a Run, bench: &BenchRecord) -> Option<&'a Drift> {
    let trends = run.trends.as_ref()?;
    trends.drift.iter().find(|drift| drift.bench == bench.name)
}

fn bench_row(bench: &BenchRecord, index: usize, drift: Option<&Drift>) -> Markup {
    html! {
        tr id=(bench_anchor(index)) {
            th { (printable(&bench.name)) }
            td {
                (describe_bench(bench))
                @if let Some(recognition) = recognition(bench).filter(|_| !bench.controller_named) {
                    div.faint { (recognition) }
                }
            }
            td {
                @if let Some(fosc) = bench.fosc_khz { (fosc) }
            }
            td {
                @if let Some(drift) = drift {
                    (charts::sparkline(drift))
                    span class=[drift.drifting.then_some("fail")] { (history_words::drift(drift)) }
                }
            }
            td {
                code { (bench.build.as_deref().unwrap_or_default()) }
                @if bench.flashed { " flashed" }
            }
            td {
                @for recovery in &bench.recoveries {
                    div { b { (recovery.rung) } ", after: " (inert(&recovery.cause)) }
                }
                @if let Some(error) = &bench.error {
                    div.error { (inert(error)) }
                }
            }
        }
    }
}

fn history(trends: &Trends) -> Markup {
    html! {
        (charts::cases_not_passed(&trends.runs))
        ul {
            @for line in history_words::broken_runs(trends) {
                li { (line) }
            }
            @for case in &trends.failing {
                li { (printable(&history_words::failing(case))) }
            }
            @for case in &trends.flaky {
                li { (printable(&history_words::flaky(case))) }
            }
        }
    }
}
