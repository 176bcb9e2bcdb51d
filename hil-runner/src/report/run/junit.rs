//! JUnit XML. The bench is the class and the scenario the name, which keeps each case unique and
//! stable.
//!
//! All text is made printable first, because quick-junit would silently drop control characters.

use std::time::Duration;

use chrono::{DateTime, Utc};
use hil_console::terminal::printable;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::words;
use crate::{
    outcome::{BenchRecord, Case, Outcome, Run, Standing, Untested, Verdict},
    report::{
        mismatch::Marking,
        words::{blind_spots, describe_bench, inert, recognition},
    },
};

const RUNNER: &str = "hil-runner";

pub fn render(run: &Run) -> String {
    let mut report = Report::new(RUNNER);
    report.set_timestamp(timestamp(run));
    for bench in &run.benches {
        report.add_test_suite(bench_suite(run, bench));
    }
    // An incomplete run must not look green.
    if run.count(Standing::Error) == 0 && !run.gaps().is_empty() {
        report.add_test_suite(gaps_suite(run));
    }
    report.to_string().expect("writing to memory cannot fail")
}

/// When the run began, so that a reader can tell one night's file from another's.
fn timestamp(run: &Run) -> DateTime<Utc> {
    DateTime::from_timestamp_millis(run.started.as_millisecond()).unwrap_or_default()
}

fn bench_suite(run: &Run, bench: &BenchRecord) -> TestSuite {
    let mut suite = TestSuite::new(printable(&bench.name));
    suite.set_timestamp(timestamp(run));
    if let Some(recognition) = recognition(bench) {
        suite.set_system_out(recognition);
    }
    let mut shows_an_error = false;
    for case in run.results.iter().filter(|case| case.bench == bench.name) {
        suite.add_test_case(test_case(bench, case));
        shows_an_error |= case.verdict() == Verdict::Error;
    }
    // A bench that died between two rounds has no case that shows it.
    if !shows_an_error && let Some(error) = &bench.error {
        let outcome = Outcome::untested(Untested::Rig(error.clone()));
        suite.add_test_case(test_case(bench, &Case::new(&bench.name, "/bench", outcome)));
    }
    suite
}

fn gaps_suite(run: &Run) -> TestSuite {
    let gaps = words::gaps(run).join(" ");
    let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
    status.set_type(Standing::Error.to_string());
    status.set_message(gaps.clone());
    status.set_description(gaps);

    let mut test = TestCase::new("/run", status);
    test.set_classname(RUNNER);
    test.set_time(Duration::ZERO);
    let mut suite = TestSuite::new(RUNNER);
    suite.set_timestamp(timestamp(run));
    suite.add_test_case(test);
    suite
}

fn test_case(bench: &BenchRecord, case: &Case) -> TestCase {
    let mut status = match case.standing() {
        Standing::Pass => TestCaseStatus::success(),
        Standing::Fail | Standing::Flaky => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Standing::Error => TestCaseStatus::non_success(NonSuccessKind::Error),
        Standing::Quarantined | Standing::Skip => TestCaseStatus::skipped(),
    };
    let mut output = vec![describe_bench(bench)];
    match case.outcome.reason() {
        None => {
            output.extend(words::framed_screen(case));
            output.extend(details(bench, case));
        }
        Some(reason) => {
            let reason = printable(&reason);
            status.set_type(case.standing().to_string());
            status.set_description(description(bench, case, &reason));
            status.set_message(reason);
            output.extend(case.link_log.iter().map(inert));
        }
    }

    let mut test = TestCase::new(printable(&case.scenario), status);
    test.set_classname(printable(&bench.name));
    test.set_time(Duration::try_from_secs_f64(case.seconds).unwrap_or_default());
    test.set_system_out(output.join("\n"));
    test
}

fn description(bench: &BenchRecord, case: &Case, reason: &str) -> String {
    let mut lines = vec![reason.to_owned(), describe_bench(bench)];
    lines.extend(details(bench, case));
    if case.outcome.mismatch().is_some() {
        lines.push(blind_spots([bench]).join(" "));
    }
    lines.join("\n")
}

fn details(bench: &BenchRecord, case: &Case) -> Vec<String> {
    let mut lines = words::details(case, Marking::Carets);
    lines.extend(case.outcome.unseen_glass().map(inert));
    if case.attempts > 1 {
        lines.push(format!(
            "Passed {} of {} times.",
            case.passes, case.attempts
        ));
    }
    if case.verdict() == Verdict::Error {
        for recovery in &bench.recoveries {
            let cause = inert(&recovery.cause);
            lines.push(format!("{}, after: {cause}", recovery.rung));
        }
    }
    lines
}
