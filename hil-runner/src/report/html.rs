//! The morning's page.

use hil_console::{
    Exit,
    terminal::{count, printable},
};
use maud::{Markup, html};

use super::{BLIND_SPOTS, BenchRecord, Case, Run, Verdict, date, history::Trends, page};

/// A longer list of changes is folded, so that the grid stays near the top.
const CHANGES_SHOWN: usize = 6;

pub fn render(run: &Run) -> String {
    let class = match run.exit() {
        Exit::Passed => "pass",
        Exit::Failed => "fail",
        _ => "error",
    };
    let simulated = run.benches.iter().filter(|bench| bench.simulated).count();
    let body = html! {
        h1 { span class=(class) { (run.headline()) } ": " (run.totals()) }
        p.faint { (date(run.started)) " · " (count(run.benches.len(), "bench")) }
        @if simulated > 0 { p.banner { (simulated) " of these benches are simulated, and say nothing of a physical module." } }
        @for gap in run.gaps() { p.banner { (gap) } }
        @for (index, bench) in run.benches.iter().enumerate() {
            @if let Some(error) = &bench.error { p.banner { a href={ "#b" (index) } { b { (printable(&bench.name)) } } ": " (printable(error)) } }
        }
        h2 { "Since the last run" }
        (changes(run.trends.as_ref()))
        h2 { "Results" }
        (grid(run))
        @let cases: Vec<_> = run.results.iter().filter(|case| has_section(case)).collect();
        @if !cases.is_empty() { h2 { "Failures, errors and warnings" } }
        @for case in cases { (section(run, case)) }
        h2 { "Benches" }
        div.scroll { table.rows {
            tr { th { "Bench" } th { "Module" } th { "Oscillator, kHz" } th { "Clear time, by run" } th { "Firmware" } th { "Recovery" } }
            @for (index, bench) in run.benches.iter().enumerate() { (bench_row(index, bench, run.trends.as_ref())) }
        } }
        @if let Some(trends) = &run.trends { h2 { "History" } (history(trends)) }
        p.faint { (BLIND_SPOTS) }
    };
    page::page(&format!("{}: {}", run.headline(), run.totals()), body)
}

fn has_section(case: &Case) -> bool {
    case.attempts > 0
        && (case.verdict > Verdict::Pass || !case.findings.is_empty() || !case.notes.is_empty())
}

/// Names are hex, so that any text makes a sound and unique anchor.
fn anchor(case: &Case) -> String {
    format!("{}/{}", case.bench, case.scenario)
        .bytes()
        .fold("c".into(), |id, byte| format!("{id}{byte:02x}"))
}

fn changes(trends: Option<&Trends>) -> Markup {
    let Some(trends) = trends.filter(|trends| trends.runs.len() > 1) else {
        return html! { p.faint { "There is no earlier run to compare with." } };
    };
    let items: Vec<_> = trends
        .grouped_changes()
        .into_iter()
        .map(|(now, text)| html! { li class=(now) { (printable(&text)) } })
        .collect();
    let (shown, folded) = items.split_at(items.len().min(CHANGES_SHOWN));
    html! {
        @if items.is_empty() { p { "Nothing has changed." } }
        ul { @for item in shown { (item) } }
        @if !folded.is_empty() { details { summary { (folded.len()) " more" } ul { @for item in folded { (item) } } } }
    }
}

fn grid(run: &Run) -> Markup {
    let cell = |index: usize, case: &Case| {
        let mark = match case.word() {
            "pass" => "✓",
            "fail" => "✗",
            "flaky" => "~",
            "quarantined" => "Q",
            "error" => "!",
            _ => "·",
        };
        let title = printable(&format!(
            "{} on {}: {}",
            case.scenario,
            case.bench,
            case.reason.as_deref().unwrap_or("pass")
        ));
        let link = if has_section(case) {
            Some(anchor(case))
        } else {
            (case.verdict == Verdict::Error).then(|| format!("b{index}"))
        };
        html! { td class=(case.word()) title=(title) { @if let Some(link) = link { a href={ "#" (link) } { (mark) } } @else { (mark) } } }
    };
    html! {
        p.faint { "✓ pass, ✗ fail, ~ flaky, Q quarantined, ! could not test, · skipped" }
        div.scroll { table.grid {
            thead { tr { th {} @for (index, bench) in run.benches.iter().enumerate() { th scope="col" { a href={ "#b" (index) } { (printable(&bench.name)) } } } } }
            tbody { @for scenario in run.scenarios() { tr {
                th scope="row" { (printable(scenario)) }
                @for (index, bench) in run.benches.iter().enumerate() {
                    @if let Some(case) = run.case(&bench.name, scenario) { (cell(index, case)) } @else { td {} }
                }
            } } }
        } }
    }
}

fn section(run: &Run, case: &Case) -> Markup {
    let bench = run.benches.iter().find(|bench| bench.name == case.bench);
    html! {
        section.case id=(anchor(case)) {
            h3 { span class=(case.word()) { (case.word()) } " " (printable(&case.scenario)) " on " (printable(&case.bench)) }
            p.faint {
                @if let Some(bench) = bench { (printable(&bench.describe())) }
                @if case.attempts > 1 { " · passed " (case.passes) " of " (case.attempts) " times" }
            }
            @if let Some(reason) = &case.quarantined { p { "Quarantined: " (printable(reason)) } }
            @if let Some(mismatch) = &case.mismatch { (page::mismatch(mismatch)) } @else if let Some(reason) = &case.reason { p { (printable(reason)) } }
            ul {
                @for finding in &case.findings { li { code { (finding.code) } " at line " (finding.line.unwrap_or(0)) ": " (finding.message) } }
                @for note in &case.notes { li { (printable(note)) } }
            }
            @if let Some(command) = &case.repeat { pre { (printable(command)) } }
            @if !case.link_log.is_empty() {
                details { summary { "The link's log" } pre { @for line in &case.link_log { (printable(line)) "\n" } } }
            }
        }
    }
}

fn bench_row(index: usize, bench: &BenchRecord, trends: Option<&Trends>) -> Markup {
    let drift =
        trends.and_then(|trends| trends.drift.iter().find(|drift| drift.bench == bench.name));
    html! {
        tr id={ "b" (index) } {
            th { (printable(&bench.name)) }
            td { (printable(&bench.describe())) }
            td { @if let Some(fosc) = bench.fosc_khz { (fosc) } }
            td { @if let Some(drift) = drift { (sparkline(&drift.clear_us, drift.drifting)) span class=[drift.drifting.then_some("fail")] { (drift.describe()) } } }
            td { code { (bench.build.as_deref().unwrap_or("")) } @if bench.flashed { " flashed" } }
            td {
                @for recovery in &bench.recoveries { div { b { (recovery.rung) } ", after: " (printable(&recovery.cause)) } }
                @if let Some(error) = &bench.error { div.error { (printable(error)) } }
            }
        }
    }
}

/// The scale is at least a tenth either side of the middle, so that noise does not look like drift.
fn sparkline(values: &[f64], alarming: bool) -> Markup {
    let (low, high) = values
        .iter()
        .fold((f64::MAX, 0.0_f64), |(low, high), value| {
            (low.min(*value), high.max(*value))
        });
    let (middle, steps) = (
        low.midpoint(high),
        values.len().saturating_sub(1).max(1) as f64,
    );
    let half = (high - middle).max(middle / 10.0);
    let point = |(index, value): (usize, &f64)| {
        format!(
            "{:.1},{:.1} ",
            2.0 + 136.0 * index as f64 / steps,
            12.0 - 10.0 * (value - middle) / half
        )
    };
    html! {
        svg viewBox="0 0 140 24" width="140" role="img" aria-label="Clear time by run" {
            polyline fill="none" stroke-width="2" stroke=(if alarming { "#c62828" } else { "#656d76" }) points=(values.iter().enumerate().map(point).collect::<String>()) {}
        }
    }
}

fn history(trends: &Trends) -> Markup {
    let most = trends
        .runs
        .iter()
        .map(|run| run.failed + run.flaky + run.errors)
        .max()
        .unwrap_or(0)
        .max(1) as f64;
    html! {
        p.faint { "Cases that did not pass, in the last " (count(trends.runs.len(), "run")) ": red failed, purple flaky, yellow not tested. The tallest bar is " (most) "." }
        svg viewBox={ "0 0 " (trends.runs.len() * 12) " 64" } width=(trends.runs.len() * 12) role="img" aria-label="Cases that did not pass, by run" {
            @for (index, run) in trends.runs.iter().enumerate() { g {
                title { (date(run.started)) ": " (run.failed) " failed, " (run.flaky) " flaky, " (run.errors) " not tested" }
                rect x=(index * 12) y="61" width="10" height="3" fill="#1a7f37" {}
                @for (total, fill) in [(run.failed + run.flaky + run.errors, "#f5cf6b"), (run.failed + run.flaky, "#8250df"), (run.failed, "#c62828")] {
                    @let height = (60.0 * total as f64 / most).ceil();
                    rect x=(index * 12) y=(60.0 - height) width="10" height=(height) fill=(fill) {}
                }
            } }
        }
        ul {
            @for case in &trends.failing { li { (printable(&case.describe())) } }
            @for case in &trends.flaky { li { (printable(&case.describe())) } }
        }
    }
}
