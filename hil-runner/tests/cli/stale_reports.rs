//! Nothing old stands as new.

use nix::sys::signal::Signal;
use rstest::rstest;
use serde_json::Value;

use crate::support::{Lab, list};

const REPORTS: [&str; 4] = ["run.json", "junit.xml", "index.html", "events.jsonl"];

fn lab_after_a_good_night() -> Lab {
    let lab = Lab::new();
    lab.run("run --tag smoke --out out").exits(0);
    lab
}

fn latest_run(lab: &Lab) -> Value {
    let history = lab.json("history out", 0);
    let runs = list(&history["runs"]);
    assert_eq!(runs.len(), 2);
    assert_eq!(runs[0]["ending"], "finished");
    runs[1].clone()
}

#[rstest]
#[case::rack_file("run --rack typo.toml --out out")]
#[case::scenario_name("run --scenario helo --out out")]
#[case::flag("run --geometry 17x3 --out out")]
#[case::flag_with_equals_sign("--quiet run --strickt --out=out")]
fn bad_input_leaves_none_of_last_nights_reports_standing(#[case] line: &str) {
    let lab = lab_after_a_good_night();
    lab.write("typo.toml", "[[bench]]\nnmae = 'a'");

    lab.run(line).exits(2);

    for name in REPORTS {
        assert!(!lab.path("out").join(name).exists(), "{name}");
    }
    lab.run("report out").exits(2).says("never began");
    lab.run("report out/previous").exits(0);
    assert_eq!(latest_run(&lab)["ending"], "refused");
}

#[rstest]
fn other_commands_leave_the_reports_alone(
    #[values(
        "run --help --out out",
        "qualify --vendr x --out out",
        "report --out out --quite",
        "report --out out --histroy nights.sqlite",
        "report out/run.json --out out --quite"
    )]
    line: &str,
) {
    let lab = lab_after_a_good_night();

    lab.run(line);

    lab.run("report out").exits(0);
    assert_eq!(list(&lab.json("history out", 0)["runs"]).len(), 1);
}

#[rstest]
#[case::missing_run("report missing --out merged")]
#[case::flag("report out --out merged --quite")]
fn a_merge_that_is_refused_leaves_no_earlier_one_standing(#[case] line: &str) {
    let lab = lab_after_a_good_night();
    lab.run("report out --out merged").exits(0);

    lab.run(line).exits(2);

    assert!(!lab.path("merged/junit.xml").exists());
}

#[test]
fn junit_says_when_the_run_began() {
    let lab = lab_after_a_good_night();
    let run = lab.read_json("out/run.json");
    let to_the_second = &run["started"].as_str().unwrap()[..19];

    let xml = lab.read("out/junit.xml");

    let document = roxmltree::Document::parse(&xml).unwrap();
    let suites = document.root_element();
    for element in [suites, suites.first_element_child().unwrap()] {
        assert!(
            element
                .attribute("timestamp")
                .unwrap()
                .starts_with(to_the_second)
        );
    }
}

/// After a good night, a run on a slow bench gets this signal once one scenario has ended.
fn lab_after_a_broken_night(signal: Signal) -> Lab {
    let lab = lab_after_a_good_night();
    let _server = lab.serve("port", "--paced");
    lab.write("rack.toml", crate::support::bench("b", "sim", "port", ""));
    let mut runner = lab.start("run --rack rack.toml --out out");
    lab.wait_for_event(r#""bench":"b","scenario":"cgram-addresses""#);
    runner.signal(signal);
    runner.finish();
    lab
}

#[test]
fn an_interrupted_night_is_marked_and_counts_what_it_left_out() {
    let lab = lab_after_a_broken_night(Signal::SIGTERM);

    let run = latest_run(&lab);

    assert_eq!(run["ending"], "interrupted");
    assert!(run["errors"].as_u64().unwrap() > 10, "{run}");
    lab.run("history out").says("was interrupted: ");
}

#[test]
fn a_killed_night_is_marked_at_once_and_gets_its_results_from_report() {
    let lab = lab_after_a_broken_night(Signal::SIGKILL);
    let unfinished = latest_run(&lab);

    for _twice in 0..2 {
        lab.run("report out").exits(3);
    }

    let recovered = latest_run(&lab);
    assert_eq!(unfinished["ending"], "unfinished");
    assert_eq!(unfinished["passed"], 0);
    assert_eq!(recovered["ending"], "killed");
    assert!(recovered["passed"].as_u64().unwrap() > 0, "{recovered}");
    assert!(recovered["errors"].as_u64().unwrap() > 10, "{recovered}");
    assert!(lab.read("out/index.html").contains("was killed"));
}

#[test]
fn last_nights_run_cannot_be_drawn_over_tonights() {
    let lab = lab_after_a_good_night();
    lab.run("run --tag smoke --fault ddram-bit:1:1:1 --out out")
        .exits(1);

    lab.run("report out/previous --out out")
        .exits(2)
        .says("would pass for the latest");

    lab.run("report out").exits(1);
}

#[rstest]
#[case::missing_record("compare a.json typo.json --out d")]
#[case::too_few_records("compare a.json --out d")]
fn a_comparison_that_is_refused_leaves_no_earlier_one_standing(#[case] line: &str) {
    let lab = Lab::new();
    lab.write("a.json", lab.run("qualify --json").out);
    lab.run("compare a.json a.json --out d").exits(0);

    lab.run(line).exits(2);

    assert!(!lab.path("d/compare.html").exists());
    assert!(!lab.path("d/compare.csv").exists());
}
