//! `history`, and the file that runs add to.

use serde_json::Value;

use crate::support::{Background, Lab, each, list};

const RUN_HELLO: &str = "run --scenario hello --history h.sqlite";

/// Runs five nights into `out`, and gives their reports. `goto` fails on the second, and again from
/// the fourth, when the oscillator slows too. `hello` fails on the last.
fn run_five_nights(lab: &Lab) -> Vec<Value> {
    let breaks_hello = "--fault ddram-bit:0:3:0";
    let breaks_goto = "--fault ddram-bit:0x43:4:0";
    let nights = [
        "",
        breaks_goto,
        "",
        &format!("{breaks_goto} --fosc 240"),
        &format!("{breaks_goto} {breaks_hello} --fosc 240"),
    ];
    let mut reports = Vec::new();
    for flags in nights {
        let ran = lab.run(&format!("run --tag smoke --out out --json {flags}"));
        reports.push(ran.json());
    }
    reports
}

#[test]
fn the_changes_are_what_newly_failed_on_the_last_night() {
    let lab = Lab::new();
    run_five_nights(&lab);

    let history = lab.json("history out", 0);

    assert_eq!(each(&history["changes"], "scenario"), ["clear", "hello"]);
    assert_eq!(each(&history["changes"], "now"), ["fail", "fail"]);
}

#[test]
fn a_failure_dates_from_the_first_of_its_unbroken_nights() {
    let lab = Lab::new();
    let nights = run_five_nights(&lab);

    let history = lab.json("history out", 0);

    let failing = list(&history["failing"]);
    let goto = failing.iter().find(|case| case["scenario"] == "goto");
    let goto = goto.unwrap();
    assert_eq!(goto["since"], nights[3]["started"]);
    assert_eq!(goto["runs"], 2);
}

#[test]
fn a_case_that_flips_back_and_forth_is_flaky() {
    let lab = Lab::new();
    run_five_nights(&lab);

    let history = lab.json("history out", 0);

    assert_eq!(each(&history["flaky"], "scenario"), ["ddram-bits", "goto"]);
}

#[test]
fn a_module_drifts_only_once_its_oscillator_has_slowed() {
    let lab = Lab::new();
    let nights = run_five_nights(&lab);

    let history = lab.json("history out", 0);

    assert_eq!(nights[2]["trends"]["drift"][0]["drifting"], false);
    assert_eq!(history["drift"][0]["drifting"], true);
}

#[test]
fn the_terminal_and_the_page_show_new_failures_and_drift() {
    let lab = Lab::new();
    run_five_nights(&lab);

    lab.run("history out")
        .says("sim: new failure (was pass): clear, hello")
        .says("+12.5%");

    let page = lab.read("out/index.html");
    assert!(page.contains("new failure (was pass)"));
    assert!(page.contains("<polyline"));
}

#[test]
fn runs_at_once_share_a_history() {
    let lab = Lab::new();

    let runners: Vec<Background> = (0..6).map(|_| lab.start(RUN_HELLO)).collect();
    for runner in runners {
        runner.finish().exits(0);
    }

    let history = lab.json("history h.sqlite", 0);
    assert_eq!(list(&history["runs"]).len(), 6);
}

#[test]
fn a_history_of_a_later_version_is_refused() {
    let lab = Lab::new();
    lab.run(RUN_HELLO).exits(0);
    let database = rusqlite::Connection::open(lab.path("h.sqlite")).unwrap();
    database.execute_batch("PRAGMA user_version = 2").unwrap();

    lab.run("history h.sqlite").exits(2).says("newer release");
}

#[test]
fn a_file_that_is_no_history_is_left_alone() {
    let lab = Lab::new();
    let notes = "my notes, which are no database";
    lab.write("notes", notes);

    lab.run("run --history notes").exits(2);

    assert_eq!(lab.read("notes"), notes);
}
