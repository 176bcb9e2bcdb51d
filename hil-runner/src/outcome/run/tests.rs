//! What a run's events add up to.

use serde_json::json;

use super::*;
use crate::outcome::{Evidence, Skip, now};

/// A run of the scenarios `one` and `two` on the benches `a` and `b`, before anything has happened.
fn started() -> Run {
    let bench = |name| {
        let module = json!({
            "geometry": "16x2", "controller": "hd44780u", "rom": "a00", "supply": "5",
        });
        let record = json!({
            "name": name, "board": "sim", "bus": "4bit", "simulated": true, "module": module,
            "flashed": false, "recoveries": [],
        });
        serde_json::from_value(record).unwrap()
    };
    let scenarios = ["one".into(), "two".into()];
    Run::planned(now(), vec![bench("a"), bench("b")], &scenarios, None)
}

fn with_every_case(outcome: &Outcome) -> Run {
    let mut run = started();
    for planned in run.results.clone() {
        let case = Case::new(&planned.bench, &planned.scenario, outcome.clone());
        run.apply(Event::Case(Box::new(case)));
    }
    run
}

fn finish(mut run: Run) -> Run {
    run.apply(Event::Finished {
        finished: now(),
        interrupted: false,
    });
    run
}

fn passed() -> Outcome {
    Outcome::Passed(Evidence::default())
}

#[test]
fn passes_count_only_once_the_run_has_finished() {
    let killed = with_every_case(&passed());

    assert_eq!(killed.ending(), Ending::Killed);
    assert_eq!(killed.verdict(), RunVerdict::CouldNotTest);
    assert_eq!(finish(killed).verdict(), RunVerdict::Passed);
}

#[test]
fn skips_alone_are_no_pass() {
    let run = finish(with_every_case(&Outcome::skipped(Skip::NoPowerPin)));

    assert_eq!(run.gaps(), [Gap::NothingTested]);
    assert_eq!(run.verdict(), RunVerdict::CouldNotTest);
}

#[test]
fn a_bench_that_fails_keeps_the_results_that_it_has() {
    let mut run = started();
    run.apply(Event::Case(Box::new(Case::new("a", "one", passed()))));

    run.fail_bench("a", RigFault::RunnerCrashedOnBench.into());

    let reason = |bench, scenario| run.case(bench, scenario).unwrap().outcome.reason();
    let crash = Some(RigFault::RunnerCrashedOnBench.to_string());
    assert_eq!(reason("a", "one"), None);
    assert_eq!(reason("a", "two"), crash);
    assert_ne!(reason("b", "one"), crash);
}

/// The first release's files have no `merged` key.
#[test]
fn a_file_with_two_shards_of_three_is_a_merge_with_a_gap() {
    let mut old = finish(with_every_case(&passed()));
    old.shards = vec![Shard { part: 1, count: 3 }, Shard { part: 2, count: 3 }];

    assert_eq!(Run::merge(vec![old]).verdict(), RunVerdict::CouldNotTest);
}
