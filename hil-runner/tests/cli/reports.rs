//! The reports of a run: whole, merged from shards, and recovered after a kill.

use std::{collections::BTreeSet, fs, os::unix::fs::symlink, thread, time::Duration};

use nix::sys::signal::{SIGINT, SIGKILL, SIGTERM, Signal};
use rstest::rstest;
use serde_json::Value;

use crate::{
    recovery::serve_as_rack,
    support::{Background, Lab, Ran, bench, count, each, wait_until},
};

/// Two scenarios have run into `out` on a good, a faulty and a dead bench. The names of a bench and
/// a vendor look like HTML.
struct MixedRun {
    _servers: [Background; 3],
    lab: Lab,
    printed: Value,
}

impl MixedRun {
    /// The place of the one failure among the results.
    const FAILURE: usize = 3;

    fn new() -> Self {
        let lab = Lab::new();
        let servers = [
            lab.serve("a", ""),
            lab.serve("b", "--fault ddram-bit:0x03:0:0"),
            lab.serve("c", "--fault open:E"),
        ];
        let odd_vendor = "module = { geometry = '16x2', vendor = \"<script>&\\u0001\" }";
        let benches = [
            bench("<good>", "sim", "a", ""),
            bench("b d", "sim", "b", odd_vendor),
            bench("dead", "sim", "c", ""),
        ];
        lab.write("rack.toml", benches.concat());
        lab.scenario(
            "s/codes",
            r#"'init'; { data = "\u0000\u0001\u0002\u0003\u0004\u0005\u0006\u0007" }"#,
        );
        lab.scenario("s/blank", "'init'");
        let printed = lab.json("run s --rack rack.toml --out out", 1);
        Self {
            _servers: servers,
            lab,
            printed,
        }
    }
}

#[test]
fn run_json_is_what_was_printed_and_has_every_verdict() {
    let run = MixedRun::new();

    assert_eq!(
        each(&run.printed["results"], "verdict"),
        ["pass", "pass", "pass", "fail", "error", "error"]
    );
    assert_eq!(run.lab.read_json("out/run.json"), run.printed);
}

fn test_cases<'a>(junit: &'a roxmltree::Document) -> Vec<roxmltree::Node<'a, 'a>> {
    junit
        .descendants()
        .filter(|node| node.has_tag_name("testcase"))
        .collect()
}

#[test]
fn junit_has_each_case_under_its_own_name_with_its_verdict() {
    let xml = MixedRun::new().lab.read("out/junit.xml");

    let junit = roxmltree::Document::parse(&xml).unwrap();
    let mut names = BTreeSet::new();
    let mut first_children = Vec::new();
    for case in test_cases(&junit) {
        names.insert([case.attribute("classname"), case.attribute("name")]);
        first_children.push(case.first_element_child().unwrap().tag_name().name());
    }
    assert_eq!(names.len(), 6);
    assert_eq!(first_children[..3], ["system-out"; 3]);
    assert_eq!(first_children[3..], ["failure", "error", "error"]);
}

#[test]
fn a_junit_failure_shows_glyphs_and_control_codes_as_text() {
    let xml = MixedRun::new().lab.read("out/junit.xml");

    let junit = roxmltree::Document::parse(&xml).unwrap();
    let failed_case = test_cases(&junit)[MixedRun::FAILURE];
    let failure = failed_case.first_element_child().unwrap().text().unwrap();
    assert!(failure.contains("₀₁₂₃₄₅₆₇"), "{failure}");
    assert!(failure.contains("expected 0x03, read 0x02"), "{failure}");
    assert!(failure.contains("<script>&\\x01"), "{failure}");
}

#[test]
fn the_page_has_a_cell_for_each_verdict_and_says_what_was_simulated() {
    let page = MixedRun::new().lab.read("out/index.html");

    assert_eq!(page.matches(r#"<td class="pass""#).count(), 3);
    assert_eq!(page.matches(r#"<td class="fail""#).count(), 1);
    assert_eq!(page.matches(r#"<td class="error""#).count(), 2);
    assert!(page.contains("simulated"));
}

#[test]
fn the_page_keeps_names_as_text_and_loads_nothing() {
    let page = MixedRun::new().lab.read("out/index.html");

    assert!(!page.contains("<script"));
    assert!(!page.contains("<good"));
    assert!(!page.contains("src="));
}

#[test]
fn a_failures_repeat_command_runs_just_that_case() {
    let run = MixedRun::new();
    let failure = &run.printed["results"][MixedRun::FAILURE];
    let repeat = failure["repeat"].as_str().unwrap();

    let ran = run.lab.run(repeat.strip_prefix("hil-runner").unwrap());

    ran.exits(1).says("0 passed, 1 failed");
}

#[test]
fn report_draws_the_same_files_again() {
    let run = MixedRun::new();

    run.lab.run("report out/run.json --out again").exits(1);

    for name in ["run.json", "junit.xml", "index.html"] {
        let first = run.lab.read(&format!("out/{name}"));
        let again = run.lab.read(&format!("again/{name}"));
        assert!(first == again, "{name} differs");
    }
}

/// The smoke scenarios have run in three shards, into `s1`, `s2` and `s3`.
fn lab_with_shards() -> Lab {
    let lab = Lab::new();
    for part in 1..=3 {
        let line = format!("run --tag smoke --shard {part}/3 --out s{part}");
        lab.json(&line, 0);
    }
    lab
}

#[test]
fn all_the_shards_merge_into_one_pass() {
    let merged = lab_with_shards().json("report s1 s2 s3/run.json --out all", 0);

    assert_eq!(count(&merged, "sim", "pass"), 4);
}

#[test]
fn a_missing_shard_is_no_pass() {
    let lab = lab_with_shards();

    lab.run("report s1 s3 --out some")
        .exits(3)
        .says("Shard 2/3 is missing");

    assert!(lab.read("some/junit.xml").contains("<error"));
}

/// How many whole lines of the journal are passes on the served bench.
fn passes_in_journal(lab: &Lab) -> usize {
    lab.journal()
        .lines()
        .filter(|line| line.ends_with('}'))
        .filter(|line| line.contains(r#""bench":"b""#) && line.contains(r#""pass""#))
        .count()
}

/// After a good night in `out`, starts another there, and signals it some time after a pass.
fn stop_second_night(lab: &Lab, signal: Signal, seed: u64) -> Ran {
    lab.run("run --tag smoke --out out").exits(0);
    let _server = serve_as_rack(lab, "port", "--paced");
    let mut runner = lab.start("run --rack rack.toml --out out");
    wait_until("a pass", || passes_in_journal(lab) > 0);
    let delay_ms = fastrand::Rng::with_seed(seed).u64(..400);
    thread::sleep(Duration::from_millis(delay_ms));
    runner.signal(signal);
    runner.finish()
}

#[track_caller]
fn assert_report_has_every_pass_and_marks_the_rest(lab: &Lab) {
    let run = lab.json("report out", 3);

    assert_eq!(count(&run, "b", "pass"), passes_in_journal(lab));
    assert_eq!(run["interrupted"], true);
    assert!(count(&run, "b", "error") > 0);
    assert!(lab.read("out/junit.xml").contains("<error"));
    assert!(lab.path("out/previous/run.json").exists());
}

#[rstest]
fn an_interrupted_run_writes_its_reports_and_loses_nothing(
    #[values(SIGINT, SIGTERM)] signal: Signal,
    #[values(1, 2)] seed: u64,
) {
    let lab = Lab::new();

    let ran = stop_second_night(&lab, signal, seed);

    ran.exits(3).says("interrupted");
    assert!(lab.path("out/run.json").exists());
    assert_report_has_every_pass_and_marks_the_rest(&lab);
}

#[rstest]
fn a_killed_run_is_recovered_from_its_journal(#[values(1, 2)] seed: u64) {
    let lab = Lab::new();

    stop_second_night(&lab, SIGKILL, seed);
    let half_an_event = r#"{"event":"ca"#;
    lab.write("out/events.jsonl", lab.journal() + half_an_event);

    assert!(
        !lab.path("out/run.json").exists(),
        "last night's report must not stand for this one"
    );
    assert_report_has_every_pass_and_marks_the_rest(&lab);
}

#[test]
fn a_folder_that_cannot_be_made_is_bad_input() {
    Lab::new()
        .write("file", "")
        .run("run --out file/out")
        .exits(2)
        .says("file/out: cannot be written");
}

#[test]
fn a_full_disk_is_a_rig_fault_with_its_cure() {
    let lab = Lab::new();
    fs::create_dir(lab.path("out")).unwrap();
    symlink("/dev/full", lab.path("out/events.jsonl")).unwrap();

    lab.run("run --out out")
        .exits(3)
        .says("No space left")
        .says("free some space");
}

#[test]
fn the_page_leads_with_its_failures_and_keeps_the_spaces_in_their_steps() {
    let lab = Lab::new();
    lab.run("run --fault ddram-bit:0x45:2:0 --out out").exits(1);

    let page = lab.read("out/index.html");

    let grid_at = page.find("<table class=\"grid\"").unwrap();
    assert!(page.rfind("<span class=\"fail\">fail</span>").unwrap() < grid_at);
    assert!(page.contains("&quot;   there&quot;"));
    assert!(page.contains(".case li, .case p { white-space: pre-wrap; }"));
    assert!(page.contains("This bench is simulated, and says nothing"));
}
