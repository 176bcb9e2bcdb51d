//! A record in the terminal.

use hd44780_model::Picture;
use hil_console::{
    say,
    terminal::{BAD, FAINT, GOOD, WARNING, count, has_colour, paint, printable},
};

use super::words;
use crate::{
    outcome::{Decision, Measurement, Pattern, Record, Status},
    report::{
        Verbosity,
        words::{inert, say_bench},
    },
};

pub fn say_record(record: &Record, verbosity: Verbosity) {
    if verbosity > Verbosity::Quiet {
        say_evidence(record);
    }
    let style = match record.verdict() {
        Decision::Accept => GOOD,
        Decision::Marginal | Decision::Untested => WARNING,
        Decision::Reject => BAD,
    };
    let verdict = paint(style, record.verdict().to_string().to_uppercase());
    let title = printable(&words::title(record));
    say!("\n{verdict} {title}{}", words::glass_remark(record));
    for reason in record.reasons() {
        say!("  {}", inert(reason));
    }
    if let Some(not_measured) = words::not_measured(record) {
        say!("  {}", paint(FAINT, not_measured));
    }
}

fn say_evidence(record: &Record) {
    say_bench(&record.bench);
    if let Some(ram) = &record.ram {
        let bad_cells = count(ram.bad_cells.len(), "bad cell");
        let totals = words::scenario_totals(record);
        say!("RAM: {bad_cells}. Scenarios: {totals}.\n");
    }
    for measurement in &record.measurements {
        say_measurement(measurement);
    }
    if let Some(habits) = words::habits(record) {
        say!("\n{habits}");
    }
    let looks: Vec<_> = record.glass.iter().map(words::look).collect();
    if !looks.is_empty() {
        say!("Glass: {}.", looks.join(", "));
    }
    if let Some(camera) = words::camera(record) {
        say!("{camera}");
    }
    for note in &record.notes {
        say!("{}", inert(note));
    }
    for setting in &record.driver_settings {
        say!("{}", inert(setting));
    }
    if record.bench.simulated {
        say!("{}", paint(FAINT, words::SIMULATED));
    }
}

fn say_measurement(measurement: &Measurement) {
    let style = match measurement.status {
        Status::Ok => GOOD,
        Status::Marginal => WARNING,
        Status::Fail => BAD,
        Status::NotMeasured => FAINT,
    };
    say!(
        "  {:22} {:>18}   {:14} {}",
        measurement.quantity.label(),
        measurement.value_text(),
        measurement.limit_text(),
        paint(style, words::remark(measurement))
    );
}

/// Asks the operator about a pattern that is on the glass.
pub fn say_question(pattern: Pattern, picture: &Picture) {
    let picture = picture.terminal(has_colour());
    let question = pattern.question();
    say!("\nThe glass should now look like this:\n{picture}{question} [y/n, or Enter to skip]");
}
