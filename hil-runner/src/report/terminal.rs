//! A run as it is shown while it goes. JUnit's text is the same, without the colour.

use std::{collections::HashMap, time::Duration};

use hil_console::{
    Exit, say,
    terminal::{BAD, FAINT, GOOD, WARNING, count, paint, printable},
};
use indicatif::{ProgressBar, ProgressStyle};

use super::{BLIND_SPOTS, Case, Event, Run, Verdict};
use crate::check::Mismatch;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verbosity {
    /// Standard output is for JSON.
    Silent,
    Quiet,
    Normal,
    Verbose,
}

pub struct Terminal {
    verbosity: Verbosity,
    bar: ProgressBar,
    width: usize,
    /// The worst that has been shown of each case, so that a repeat is shown only if it is worse.
    shown: HashMap<(String, String), Verdict>,
}

impl Terminal {
    pub fn new(verbosity: Verbosity) -> Self {
        let bar = if verbosity == Verbosity::Quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::no_length()
        };
        bar.set_style(
            ProgressStyle::with_template("{spinner} {pos}/{len} {wide_bar} {elapsed}")
                .expect("the template is valid"),
        );
        bar.enable_steady_tick(Duration::from_millis(200));
        Self {
            verbosity,
            bar,
            width: 0,
            shown: HashMap::new(),
        }
    }

    pub fn show(&mut self, event: &Event) {
        let note =
            |bench: &str, text: String| format!("{}: {}", printable(bench), printable(&text));
        let (least, text) = match event {
            Event::Started {
                benches, scenarios, ..
            } => {
                self.bar
                    .set_length((benches.len() * scenarios.len()) as u64);
                self.width = benches
                    .iter()
                    .map(|bench| bench.name.chars().count())
                    .max()
                    .unwrap_or(0);
                (
                    Verbosity::Normal,
                    benches
                        .iter()
                        .map(|bench| note(&bench.name, bench.describe()))
                        .collect::<Vec<_>>()
                        .join("\n"),
                )
            }
            Event::Flashed { bench } => (
                Verbosity::Normal,
                note(bench, "flashed and verified".into()),
            ),
            Event::Recovering { bench, recovery } => (
                Verbosity::Normal,
                paint(
                    WARNING,
                    note(
                        bench,
                        format!("{}, after: {}", recovery.rung, recovery.cause),
                    ),
                ),
            ),
            Event::BenchReady {
                bench,
                build,
                power_pin,
                fosc_khz,
                ..
            } => {
                let fosc = fosc_khz.map_or("not measured".into(), |fosc| format!("{fosc} kHz"));
                let build = build
                    .as_ref()
                    .map_or(String::new(), |build| format!(", build {build}"));
                (
                    Verbosity::Normal,
                    note(
                        bench,
                        format!(
                            "oscillator {fosc}, {} power pin{build}",
                            if *power_pin { "with a" } else { "no" }
                        ),
                    ),
                )
            }
            Event::BenchFailed { bench, error } => {
                let text = format!("{} {}", paint(WARNING, "ERROR"), note(bench, error.clone()));
                return self.bar.suspend(|| {
                    if self.verbosity == Verbosity::Silent {
                        hil_console::warn!("{text}")
                    } else {
                        say!("{text}")
                    }
                });
            }
            Event::Case(case) => {
                let before = self
                    .shown
                    .get(&(case.bench.clone(), case.scenario.clone()))
                    .copied();
                self.bar.inc(u64::from(before.is_none()));
                if before >= Some(case.verdict) {
                    return;
                }
                self.shown
                    .insert((case.bench.clone(), case.scenario.clone()), case.verdict);
                (
                    if case.verdict > Verdict::Pass {
                        Verbosity::Quiet
                    } else {
                        Verbosity::Normal
                    },
                    self.case(case),
                )
            }
            Event::Finished { .. } | Event::Trends(_) => return self.bar.finish_and_clear(),
        };
        if self.verbosity >= least {
            self.bar.suspend(|| say!("{text}"));
        }
    }

    fn case(&self, case: &Case) -> String {
        let style = [FAINT, GOOD, WARNING, BAD][case.verdict as usize];
        let word = if case.verdict > Verdict::Pass {
            case.word().to_uppercase()
        } else {
            case.word().into()
        };
        let (bench, scenario) = (printable(&case.bench), printable(&case.scenario));
        let mut text = format!(
            "{} {bench:width$}  {scenario}",
            paint(style, format!("{word:5}")),
            width = self.width
        );
        if let Some(reason) = case.reason.as_ref().filter(|_| case.mismatch.is_none()) {
            text += &paint(FAINT, format!(": {}", printable(reason)));
        }
        let mut lines = details(case, true);
        if self.verbosity == Verbosity::Verbose && case.verdict != Verdict::Skip {
            lines.extend(
                case.screen
                    .iter()
                    .filter(|_| case.mismatch.is_none())
                    .map(|row| format!("│{}│", printable(row))),
            );
            lines.push(format!(
                "{} verified, {} only guessed",
                count(case.verified, "byte"),
                case.unverified
            ));
            lines.extend(case.link_log.iter().map(|line| printable(line)));
        }
        lines.iter().fold(text, |text, line| {
            format!("{text}\n{}", format!("      {line}").trim_end())
        })
    }
}

pub fn summary(run: &Run, verbosity: Verbosity) {
    if verbosity == Verbosity::Silent {
        return;
    }
    for case in run
        .results
        .iter()
        .filter(|case| case.flaky && case.attempts > 1)
    {
        say!(
            "{} {}  {}: passed {} of {} times",
            paint(BAD, "FLAKY"),
            printable(&case.bench),
            printable(&case.scenario),
            case.passes,
            case.attempts
        );
    }
    if verbosity > Verbosity::Quiet {
        say!("\n{}", paint(FAINT, BLIND_SPOTS.replace(". ", ".\n")));
    }
    run.gaps()
        .iter()
        .for_each(|gap| say!("{}", paint(WARNING, gap)));
    let simulated = run.benches.iter().filter(|bench| bench.simulated).count();
    let benches = format!(
        "{}{}",
        count(run.benches.len(), "bench"),
        if simulated > 0 {
            format!(", {simulated} simulated")
        } else {
            String::new()
        }
    );
    let style = if run.exit() == Exit::Passed {
        GOOD
    } else {
        BAD
    };
    say!(
        "{}: {} ({benches})",
        paint(style, run.headline()),
        run.totals()
    );
}

/// All that there is to say of a case beyond its verdict.
pub fn details(case: &Case, colour: bool) -> Vec<String> {
    let mut lines = case
        .mismatch
        .as_ref()
        .map(|mismatch| screens(mismatch, colour))
        .unwrap_or_default();
    let findings = case.findings.iter().map(|it| {
        format!(
            "warning: {} at line {}: {}",
            it.code,
            it.line.unwrap_or(0),
            it.message
        )
    });
    let quarantine = case
        .quarantined
        .iter()
        .map(|reason| format!("Quarantined: {reason}"));
    let repeat = case
        .repeat
        .iter()
        .map(|command| format!("Repeat with: {command}"));
    let text = case
        .mismatch
        .iter()
        .flat_map(Mismatch::story)
        .chain(findings)
        .chain(case.notes.clone())
        .chain(quarantine)
        .chain(repeat);
    lines.extend(text.map(|line| printable(&line)));
    lines
}

/// Both screens side by side, with a caret under each cell that differs.
pub fn screens(mismatch: &Mismatch, colour: bool) -> Vec<String> {
    let width = mismatch
        .expected
        .first()
        .map_or(0, |row| row.chars().count());
    let (edge, column) = ("─".repeat(width), width + 2);
    let mut lines = vec![
        format!("{:column$}  read back", "expected"),
        format!("┌{edge}┐  ┌{edge}┐"),
    ];
    for (row, pair) in mismatch.expected.iter().zip(&mismatch.actual).enumerate() {
        let differs = |column| mismatch.cells.contains(&(row, column));
        let cell = |(column, character): (usize, char)| match printable(&character.to_string()) {
            text if colour && differs(column) => paint(BAD.invert(), text),
            text => text,
        };
        let [expected, actual] =
            [pair.0, pair.1].map(|text| text.chars().enumerate().map(cell).collect::<String>());
        lines.push(format!("│{expected}│  │{actual}│"));
        let carets: String = (0..width)
            .map(|column| if differs(column) { '^' } else { ' ' })
            .collect();
        lines.extend(
            carets
                .contains('^')
                .then(|| format!("│{carets}│  │{carets}│")),
        );
    }
    lines.push(format!("└{edge}┘  └{edge}┘"));
    lines
}
