//! JUnit XML. The bench is the class and the scenario the name, which keeps each case unique and stable.

use std::time::Duration;

use hil_console::terminal::printable;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::{BLIND_SPOTS, BenchRecord, Case, Run, Verdict, terminal};

pub fn render(run: &Run) -> String {
    let mut report = Report::new("hil-runner");
    for bench in &run.benches {
        let mut suite = TestSuite::new(printable(&bench.name));
        let cases: Vec<_> = run
            .results
            .iter()
            .filter(|case| case.bench == bench.name)
            .collect();
        suite.add_test_cases(cases.iter().map(|case| test_case(bench, case)));
        // A bench that died between two rounds has no case that shows it.
        if let Some(error) = bench
            .error
            .as_ref()
            .filter(|_| cases.iter().all(|case| case.verdict != Verdict::Error))
        {
            suite.add_test_case(test_case(
                bench,
                &Case::new("/bench", Verdict::Error, Some(error.clone())),
            ));
        }
        report.add_test_suite(suite);
    }
    if run.count("error") == 0 && !run.gaps().is_empty() {
        let case = Case::new("/run", Verdict::Error, Some(run.gaps().join(" ")));
        let mut suite = TestSuite::new("hil-runner");
        suite.add_test_case(test_case(
            &BenchRecord {
                name: "hil-runner".into(),
                ..BenchRecord::default()
            },
            &case,
        ));
        report.add_test_suite(suite);
    }
    report.to_string().expect("writing to memory cannot fail")
}

/// All text goes through `printable`, because quick-junit would silently drop control characters.
fn test_case(bench: &BenchRecord, case: &Case) -> TestCase {
    let mut status = match case.verdict {
        Verdict::Pass => TestCaseStatus::success(),
        Verdict::Error => TestCaseStatus::non_success(NonSuccessKind::Error),
        Verdict::Fail if case.quarantined.is_none() => {
            TestCaseStatus::non_success(NonSuccessKind::Failure)
        }
        _ => TestCaseStatus::skipped(),
    };
    let identity = printable(&bench.describe());
    let reason = printable(case.reason.as_deref().unwrap_or_default());
    let attempts =
        (case.attempts > 1).then(|| format!("Passed {} of {} times.", case.passes, case.attempts));
    let rungs = bench
        .recoveries
        .iter()
        .filter(|_| case.verdict == Verdict::Error)
        .map(|it| printable(&format!("{}, after: {}", it.rung, it.cause)));
    let details: Vec<_> = terminal::details(case, false)
        .into_iter()
        .chain(attempts)
        .chain(rungs)
        .collect();
    let mut output = vec![identity.clone()];
    if case.verdict == Verdict::Pass {
        output.extend(
            case.screen
                .iter()
                .map(|row| format!("│{}│", printable(row)))
                .chain(details),
        );
    } else {
        let blind = case.mismatch.as_ref().map(|_| BLIND_SPOTS.to_owned());
        let text: Vec<_> = [reason.clone(), identity]
            .into_iter()
            .chain(details)
            .chain(blind)
            .collect();
        status
            .set_type(case.word())
            .set_message(reason)
            .set_description(text.join("\n"));
        output.extend(case.link_log.iter().map(|line| printable(line)));
    }
    let mut test = TestCase::new(printable(&case.scenario), status);
    test.set_classname(printable(&bench.name))
        .set_time(Duration::try_from_secs_f64(case.seconds).unwrap_or_default())
        .set_system_out(output.join("\n"));
    test
}
