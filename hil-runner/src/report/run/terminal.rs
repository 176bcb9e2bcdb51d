//! A run as it is shown while it goes, and its summary.

use std::{collections::HashMap, time::Duration};

use hil_console::{
    say,
    terminal::{BAD, FAINT, GOOD, WARNING, count, paint, printable},
    warn,
};
use indicatif::{ProgressBar, ProgressStyle};

use super::words;
use crate::{
    outcome::{BenchRecord, Case, Event, Recognition, Run, RunVerdict, SurveyRecord, Verdict},
    report::{
        Verbosity,
        mismatch::Marking,
        words::{blind_spots, describe_bench, inert, recognition},
    },
};

const BAR_TEMPLATE: &str = "{spinner} {pos}/{len} {wide_bar} {elapsed}";
const BAR_TICK: Duration = Duration::from_millis(200);

pub struct Terminal {
    verbosity: Verbosity,
    bar: ProgressBar,
    /// Of the longest bench name.
    name_width: usize,
    /// The worst that has been shown of each case, so that a repeat is shown only if it is worse.
    shown: HashMap<(String, String), Verdict>,
    /// The benches whose controllers are still to be recognised, by name.
    unnamed: HashMap<String, BenchRecord>,
}

impl Terminal {
    pub fn new(verbosity: Verbosity) -> Self {
        let bar = if verbosity == Verbosity::Quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::no_length()
        };
        bar.set_style(ProgressStyle::with_template(BAR_TEMPLATE).expect("the template is valid"));
        bar.enable_steady_tick(BAR_TICK);
        Self {
            verbosity,
            bar,
            name_width: 0,
            shown: HashMap::new(),
            unnamed: HashMap::new(),
        }
    }

    pub fn show(&mut self, event: &Event) {
        match event {
            Event::Started {
                benches, scenarios, ..
            } => self.show_start(benches, scenarios.len()),
            Event::Flashed { bench } => {
                self.print(Verbosity::Normal, &about(bench, "flashed and verified"));
            }
            Event::Recovering { bench, recovery } => {
                let text = format!("{}, after: {}", recovery.rung, recovery.cause);
                self.print(Verbosity::Normal, &paint(WARNING, about(bench, text)));
            }
            Event::Recognised { bench, recognition } => self.show_recognition(bench, recognition),
            Event::BenchReady {
                bench,
                build,
                survey,
            } => {
                let text = readiness(survey, build.as_deref());
                self.print(Verbosity::Normal, &about(bench, text));
            }
            Event::BenchFailed { bench, error } => self.show_error(&about(bench, error)),
            Event::Case(case) => self.show_case(case),
            Event::Finished { .. } | Event::Trends(_) => self.bar.finish_and_clear(),
        }
    }

    fn print(&self, least: Verbosity, text: &str) {
        if self.verbosity >= least {
            self.bar.suspend(|| say!("{text}"));
        }
    }

    fn show_start(&mut self, benches: &[BenchRecord], scenarios: usize) {
        self.bar.set_length((benches.len() * scenarios) as u64);
        for bench in benches {
            self.name_width = self.name_width.max(bench.name.chars().count());
            let text = about(&bench.name, describe_bench(bench));
            self.print(Verbosity::Normal, &text);
            if !bench.controller_named {
                self.unnamed.insert(bench.name.clone(), bench.clone());
            }
        }
    }

    /// A controller that the user named is not remarked on. If it does not fit, an error follows.
    fn show_recognition(&mut self, name: &str, found: &Recognition) {
        let Some(mut bench) = self.unnamed.remove(name) else {
            return;
        };
        bench.set_recognition(found.clone());
        if let Some(text) = recognition(&bench) {
            self.print(Verbosity::Normal, &about(name, text));
        }
    }

    /// It is shown at any verbosity, and on standard error if standard output is for JSON.
    fn show_error(&self, error: &str) {
        let text = format!("{} {error}", paint(WARNING, "ERROR"));
        if self.verbosity == Verbosity::Silent {
            self.bar.suspend(|| warn!("{text}"));
        } else {
            self.print(Verbosity::Quiet, &text);
        }
    }

    fn show_case(&mut self, case: &Case) {
        let key = (case.bench.clone(), case.scenario.clone());
        match self.shown.get(&key) {
            None => self.bar.inc(1),
            Some(shown) if *shown >= case.verdict() => return,
            Some(_) => {}
        }
        self.shown.insert(key, case.verdict());

        let mut text = self.case_heading(case);
        for line in self.case_details(case) {
            text.push('\n');
            text.push_str(format!("      {line}").trim_end());
        }
        if case.verdict().needs_attention() {
            self.print(Verbosity::Quiet, &text);
        } else {
            self.print(Verbosity::Normal, &text);
        }
    }

    fn case_heading(&self, case: &Case) -> String {
        let style = match case.verdict() {
            Verdict::Skip => FAINT,
            Verdict::Pass => GOOD,
            Verdict::Error => WARNING,
            Verdict::Fail => BAD,
        };
        let mut word = case.standing().to_string();
        if case.verdict().needs_attention() {
            word.make_ascii_uppercase();
        }
        let word = paint(style, format!("{word:5}"));
        let bench = printable(&case.bench);
        let scenario = printable(&case.scenario);
        let width = self.name_width;

        let mut heading = format!("{word} {bench:width$}  {scenario}");
        // A mismatch is shown in full below.
        if case.outcome.mismatch().is_none()
            && let Some(reason) = case.outcome.reason()
        {
            heading += &paint(FAINT, format!(": {}", printable(&reason)));
        }
        if let Some(unseen) = case.outcome.unseen_glass() {
            heading += &paint(FAINT, format!(": {}", inert(unseen)));
        }
        heading
    }

    fn case_details(&self, case: &Case) -> Vec<String> {
        let mut lines = words::details(case, Marking::CaretsAndColour);
        if self.verbosity < Verbosity::Verbose || case.verdict() == Verdict::Skip {
            return lines;
        }
        if case.outcome.mismatch().is_none() {
            lines.extend(words::framed_screen(case));
        }
        let evidence = case.outcome.evidence();
        let verified = count(evidence.map_or(0, |evidence| evidence.verified), "byte");
        let guessed = evidence.map_or(0, |evidence| evidence.unverified);
        lines.push(format!("{verified} verified, {guessed} only guessed"));
        if let Some(seen @ 1..) = evidence.map(|evidence| evidence.glass.screens_seen) {
            lines.push(format!("{} seen by the camera", count(seen, "screen")));
        }
        lines.extend(case.link_log.iter().map(inert));
        lines
    }
}

fn about(bench: &str, text: impl ToString) -> String {
    format!("{}: {}", printable(bench), inert(text))
}

fn readiness(survey: &SurveyRecord, build: Option<&str>) -> String {
    let mut text = match survey.fosc_khz {
        Some(fosc) => format!("oscillator {fosc} kHz"),
        None => "oscillator not measured".into(),
    };
    if survey.power_pin {
        text.push_str(", with a power pin");
    } else {
        text.push_str(", no power pin");
    }
    if let Some(build) = build {
        text += &format!(", build {build}");
    }
    text
}

pub fn say_summary(run: &Run, verbosity: Verbosity) {
    for case in &run.results {
        if case.flaky && case.attempts > 1 {
            say_flaky(case);
        }
    }
    if verbosity > Verbosity::Quiet {
        say!("\n{}", paint(FAINT, blind_spots(&run.benches).join("\n")));
    }
    for gap in words::idle_benches(run).into_iter().chain(words::gaps(run)) {
        say!("{}", paint(WARNING, gap));
    }

    let mut benches = count(run.benches.len(), "bench");
    if run.simulated_benches() > 0 {
        benches += &format!(", {} simulated", run.simulated_benches());
    }
    let verdict = run.verdict();
    let style = match verdict {
        RunVerdict::Passed => GOOD,
        RunVerdict::Failed | RunVerdict::CouldNotTest => BAD,
    };
    let headline = paint(style, words::headline(verdict));
    say!("{headline}: {} ({benches})", words::totals(run));
}

fn say_flaky(case: &Case) {
    say!(
        "{} {}  {}: passed {} of {} times",
        paint(BAD, "FLAKY"),
        printable(&case.bench),
        printable(&case.scenario),
        case.passes,
        case.attempts
    );
}
