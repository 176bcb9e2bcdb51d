//! A record as one printable page, and in the terminal.

use hil_console::{
    say,
    terminal::{BAD, FAINT, GOOD, WARNING, paint, printable},
};
use maud::{Markup, html};

use super::{Decision, Measurement, Record, Status, record::Ram};
use crate::report::{BLIND_SPOTS, date, page};

const SIMULATED: &str = "This bench is simulated, so the record says nothing of a physical module.";

fn habits(record: &Record) -> Option<String> {
    let answer = |key| record.habits.get(key);
    Some(format!(
        "The habitual 40 µs after a byte: {}. The habitual 2 ms after clear: {}.",
        answer("40us")?,
        answer("2ms")?
    ))
}

pub fn html(record: &Record) -> String {
    let (bench, verdict) = (&record.bench, record.verdict.name());
    let label = &bench.module.label;
    let failure = record
        .results
        .iter()
        .find_map(|case| Some((case, case.mismatch.as_ref()?)));
    let body = html! {
        h1 { span class=(verdict) { (verdict.to_uppercase()) } " " (printable(&record.title())) }
        @if bench.simulated { p.banner { (SIMULATED) } }
        ul { @for line in record.reasons.iter().chain(&record.notes) { li { (printable(line)) } } }
        div.columns {
            table { @for (name, value) in [("Vendor", &label.vendor), ("Part", &label.part), ("Lot", &label.lot)] {
                tr { th { (name) } td { (printable(value.as_deref().unwrap_or("not given"))) } }
            } tr { th { "Tested as" } td { (bench.module.geometry) ", " (printable(&bench.module.controller)) ", ROM " (bench.module.rom) ", " (bench.module.supply) " V" } } }
            table {
                tr { th { "Date" } td { (date(record.started)) } }
                tr { th { "Bench" } td { (printable(&bench.name)) ": " (bench.board) ", " (bench.bus) } }
                tr { th { "Firmware" } td { (bench.build.as_deref().unwrap_or("not flashed")) } }
                tr { th { "Scenarios" } td { (record.scenario_totals()) } }
            }
        }
        @if !record.measurements.is_empty() {
            h2 { "Margins" }
            div.scroll { table.rows {
                tr { th {} th { "Measured" } th { "Limit" } th { "Against the limit" } th {} }
                @for (_, it) in record.measurements_in_order() { tr {
                    td { (it.label) } td { (it.text()) } td { (it.limit_text()) } td { (gauge(it)) }
                    td class=(it.status.name()) { (it.note.as_deref().unwrap_or(it.status.name())) }
                } }
            } }
            @if let Some(habits) = habits(record) { p { (habits) } }
        }
        div.columns {
            div { h2 { "RAM" } @if let Some(ram) = &record.ram { (ram_map(ram)) } @else { p { "Not tested." } } }
            @if !record.fingerprint.is_empty() { div {
                h2 { "Where the datasheet is silent" }
                table { @for (key, value) in &record.fingerprint { tr { td style="padding-block:0" { (key.replace('_', " ")) } td style="padding-block:0" { (value) } } } }
            } }
        }
        @if let Some((case, mismatch)) = failure {
            h2 { "First failure: " (printable(&case.scenario)) }
            div.screens.small {
                (page::figure("Expected", &mismatch.expected_picture, &mismatch.cells))
                (page::figure("Read back", &mismatch.actual_picture, &mismatch.cells))
                p { (mismatch.summary()) }
            }
        }
        h2 { "The glass, as it should look, and whether it did" }
        div.screens.small { @for look in &record.glass { (page::figure(&format!("{}: {}", look.name, look.answer), &look.picture, &[])) } }
        p.faint { (BLIND_SPOTS) }
        @if let [code, others @ ..] = &record.driver_settings[..] {
            h2 { "Driver settings" }
            pre { (code) }
            @for line in others { p { (line) } }
        }
    };
    page::page(&format!("{}: {verdict}", record.title()), body)
}

/// A scale from 0 to twice the limit, with the value and its uncertainty on it.
fn gauge(it: &Measurement) -> Markup {
    let (Some(measured), Some(limit)) = (it.measured(), it.min.or(it.max)) else {
        return html! {};
    };
    let x = |value: f64| (value / limit * 100.0).clamp(0.0, 198.0);
    let (left, right) = if it.min.is_some() {
        ("#f3b6b6", "#cdebd4")
    } else {
        ("#cdebd4", "#f3b6b6")
    };
    let (low, high, band) = (
        x(measured.value - measured.uncertainty),
        x(measured.value + measured.uncertainty),
        x(it.marginal_from),
    );
    html! {
        svg viewBox="0 0 200 12" width="200" role="img" aria-label=(it.status.name()) {
            rect width="100" height="12" fill=(left) {}
            rect x="100" width="100" height="12" fill=(right) {}
            rect x=(band.min(100.0)) width=((band - 100.0).abs()) height="12" fill="#f5cf6b" {}
            rect x=(low) y="4" width=((high - low).max(1.0)) height="4" {}
            rect x=(if it.upper_bound { high } else { x(measured.value) }) width="2" height="12" {}
        }
    }
}

fn ram_map(ram: &Ram) -> Markup {
    let cgram: Vec<u8> = (0..64).collect();
    html! {
        p { "March test: " (hil_console::terminal::count(ram.bad_cells.len(), "bad cell")) "." }
        @for controller in 0..ram.controllers { @for (memory, addresses, columns) in [("DDRAM", &ram.ddram, 20), ("CGRAM", &cgram, 16)] {
            figure {
                figcaption { (memory) @if ram.controllers > 1 { " of controller " (controller) } }
                svg viewBox={ "0 0 " (columns * 15) " 48" } width=(columns * 15) role="img" aria-label={ "Map of " (memory) } {
                    @for (index, address) in addresses.iter().enumerate() {
                        @let bad = ram.bad_cells.iter().any(|cell| (cell.memory.as_str(), cell.controller, cell.address) == (memory, controller, *address));
                        @let (x, y) = (index % columns * 15, index / columns * 12);
                        rect x=(x) y=(y) width="14" height="11" fill=(if bad { "#c62828" } else { "#cdebd4" }) {}
                        text x=(x + 7) y=(y + 8) font-size="7.5" text-anchor="middle" fill=(if bad { "#fff" } else { "#456" }) { (format!("{address:02X}")) }
                    }
                }
            }
        } }
    }
}

pub fn say_record(record: &Record) {
    say!(
        "{}: {}",
        printable(&record.bench.name),
        printable(&record.bench.describe())
    );
    if let Some(ram) = &record.ram {
        say!(
            "RAM: {}. Scenarios: {}.\n",
            hil_console::terminal::count(ram.bad_cells.len(), "bad cell"),
            record.scenario_totals()
        );
    }
    for (_, it) in record.measurements_in_order() {
        let style = match it.status {
            Status::Ok => GOOD,
            Status::Marginal => WARNING,
            Status::Fail => BAD,
            Status::NotMeasured => FAINT,
        };
        say!(
            "  {:22} {:>18}   {:14} {}",
            it.label,
            it.text(),
            it.limit_text(),
            paint(style, it.note.as_deref().unwrap_or(it.status.name()))
        );
    }
    habits(record).into_iter().for_each(|line| say!("\n{line}"));
    let looks: Vec<_> = record
        .glass
        .iter()
        .map(|look| format!("{}: {}", look.name, look.answer))
        .collect();
    say!("Glass: {}.", looks.join(", "));
    record
        .notes
        .iter()
        .chain(&record.driver_settings)
        .for_each(|line| say!("{}", printable(line)));
    if record.bench.simulated {
        say!("{}", paint(FAINT, SIMULATED));
    }
}

pub fn say_verdict(record: &Record) {
    let style = match record.verdict {
        Decision::Accept => GOOD,
        Decision::Reject => BAD,
        _ => WARNING,
    };
    say!(
        "\n{} {}",
        paint(style, record.verdict.name().to_uppercase()),
        printable(&record.title())
    );
    record
        .reasons
        .iter()
        .for_each(|reason| say!("  {}", printable(reason)));
}
