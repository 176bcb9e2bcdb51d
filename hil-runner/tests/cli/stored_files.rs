//! What users have stored must still open.
//!
//! Never edit a folder in `stored/`. A new format version gets a new folder. `1` has a sample of
//! each format, and `1-failures` what the release wrote of faulty modules and a broken rack.

use std::{fs, path::Path};

use rstest::rstest;
use serde_json::Value;

use crate::support::{Lab, each, list, screen};

/// A lab with the files of `stored/1`, and those of `stored/1-failures` in `failures`.
pub fn lab_with_stored_files() -> Lab {
    let lab = Lab::new();
    copy_stored("1", &lab.path(""));
    copy_stored("1-failures", &lab.path("failures"));
    lab
}

fn copy_stored(folder: &str, destination: &Path) {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored");
    fs::create_dir_all(destination).unwrap();
    for entry in fs::read_dir(stored.join(folder)).unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), destination.join(entry.file_name())).unwrap();
    }
}

/// Asserts that everything in `stored` is in `today` too. Only keys may have been added.
fn assert_holds(today: &Value, stored: &Value, path: &str) {
    match stored {
        Value::Object(members) => {
            assert!(today.is_object(), "{path} is not an object");
            for (key, member) in members {
                let path = format!("{path}.{key}");
                assert!(today.get(key).is_some(), "{path} is missing");
                assert_holds(&today[key], member, &path);
            }
        }
        Value::Array(items) => {
            assert_eq!(list(today).len(), items.len(), "the length of {path}");
            for (index, item) in items.iter().enumerate() {
                assert_holds(&today[index], item, &format!("{path}[{index}]"));
            }
        }
        plain => assert_eq!(today, plain, "{path}"),
    }
}

#[test]
fn each_kind_of_file_that_users_write_is_recognised() {
    let lab = lab_with_stored_files();

    let checked = lab.json("check rack.toml scenario.toml limits.toml profile.toml", 0);

    let kinds = each(&checked["files"], "kind");
    assert_eq!(kinds, ["rack", "scenario", "limits", "profile"]);
}

#[test]
fn a_rack_with_every_kind_of_serial_address_is_read() {
    let lab = lab_with_stored_files();

    let checked = lab.json("check failures/addresses.toml", 0);

    assert_eq!(each(&checked["files"], "kind"), ["rack"]);
}

#[test]
fn a_scenario_with_every_key_and_step_runs() {
    let result = lab_with_stored_files().result("run scenario.toml", 0);

    assert_eq!(screen(&result), "Hello|A₀");
}

#[test]
fn a_scenario_that_trace_wrote_runs() {
    let result = lab_with_stored_files().result("run failures/traced.toml", 0);

    assert_eq!(screen(&result), "Hello|");
}

#[test]
fn a_scenario_that_explore_wrote_still_finds_its_fault() {
    let lab = lab_with_stored_files();

    lab.run("run failures/explored.toml").exits(0);
    lab.run("run failures/explored.toml --fault clear-keeps-address")
        .exits(1);
}

#[test]
fn a_limits_file_sets_the_limits() {
    let record = lab_with_stored_files().json("qualify --limits limits.toml", 0);

    let measurements = &record["measurements"];
    assert_eq!(measurements["fosc_khz"]["min"], 250.0);
    assert_eq!(measurements["shift_us"]["max"], 40.0);
    assert_eq!(measurements["data_us"]["max"], 45.0);
    assert_eq!(measurements["home_us"]["max"], 2_000.0);
    assert_eq!(measurements["clear_us"]["max"], 2_000.0);
    assert_eq!(measurements["enable_pulse_ns"]["max"], 230.0);
    assert_eq!(measurements["power_on_ms"]["max"], 15.0);
}

#[test]
fn a_profile_file_serves_as_the_controller() {
    let lab = lab_with_stored_files();

    let run = lab.json("run --scenario hello --controller profile.toml", 0);

    assert_eq!(run["benches"][0]["module"]["controller"], "mine");
}

#[rstest]
#[case::report("run.json", "run.json", 1)]
#[case::journal("events.jsonl", "run.json", 1)]
#[case::broken_racks_report("failures/run.json", "failures/run.json", 3)]
#[case::broken_racks_journal("failures/events.jsonl", "failures/run.json", 3)]
fn a_run_is_reported_again_whole(#[case] source: &str, #[case] report: &str, #[case] code: i32) {
    let lab = lab_with_stored_files();

    let today = lab.json(&format!("report {source} --out again"), code);

    assert_holds(&today, &lab.read_json(report), "");
}

#[test]
fn a_history_gives_the_failures_that_it_gave_then() {
    let lab = lab_with_stored_files();

    let history = lab.json("history history.sqlite", 0);

    let run = lab.read_json("run.json");
    assert_eq!(history["failing"], run["trends"]["failing"]);
}

#[test]
fn a_history_takes_another_night() {
    let lab = lab_with_stored_files();

    let run = lab.json("run --scenario hello --history history.sqlite", 0);

    assert_eq!(run["trends"]["changes"][0]["now"], "pass");
}

#[test]
fn a_record_is_compared_with_its_names_and_measurements() {
    lab_with_stored_files()
        .run("compare record.json record.json")
        .exits(0)
        .says("Acme")
        .says("269.9 ± 0.2 kHz");
}

#[rstest]
#[case::rejected("rejected", "reject")]
#[case::untested("untested", "untested")]
fn the_record_of_a_faulty_module_keeps_its_verdict(#[case] name: &str, #[case] verdict: &str) {
    let lab = lab_with_stored_files();

    let table = lab.json(&format!("compare record.json failures/{name}.json"), 0);

    let rows = list(&table["rows"]);
    let verdicts = rows.iter().find(|row| row["name"] == "Verdict").unwrap();
    assert_eq!(verdicts["values"][1], verdict);
}
