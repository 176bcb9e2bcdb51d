//! Merged shards must add up to one whole run.

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Lab, bench};

fn run_shard(lab: &Lab, folder: &str, flags: &str) {
    lab.run(&format!("run {flags} --out {folder}")).exits(0);
}

fn lab_with_first_of_two() -> Lab {
    let lab = Lab::new();
    run_shard(&lab, "s1", "--tag smoke --shard 1/2");
    lab
}

fn edit_run(lab: &Lab, folder: &str, edit: impl FnOnce(&mut Value)) {
    let name = format!("{folder}/run.json");
    let mut run = lab.read_json(&name);
    edit(&mut run);
    lab.write(&name, run.to_string());
}

#[test]
fn a_lone_shard_is_no_whole_run_and_stays_so_when_it_is_drawn_again() {
    let lab = lab_with_first_of_two();

    lab.run("report s1 --out merged")
        .exits(3)
        .says("Shard 2/2 is missing.");

    lab.run("report merged")
        .exits(3)
        .says("Shard 2/2 is missing.");
    assert!(
        lab.read("merged/junit.xml")
            .contains("Shard 2/2 is missing")
    );
}

#[test]
fn a_shard_in_its_own_folder_is_drawn_as_it_ran() {
    lab_with_first_of_two().run("report s1").exits(0);
}

#[test]
fn one_shard_twice_does_not_stand_for_the_other() {
    let lab = lab_with_first_of_two();
    run_shard(&lab, "again", "--tag smoke --shard 1/2");

    lab.run("report s1 again --out merged")
        .exits(3)
        .says("Shard 2/2 is missing.");
}

#[test]
fn a_shard_that_ran_on_other_benches_leaves_a_gap_on_these() {
    let lab = Lab::new();
    let _servers = [lab.serve("a", ""), lab.serve("b", "")];
    lab.write(
        "rack.toml",
        bench("a", "sim", "a", "") + &bench("b", "sim", "b", ""),
    );
    run_shard(&lab, "s1", "--rack rack.toml --tag smoke --shard 1/2");
    run_shard(
        &lab,
        "s2",
        "--rack rack.toml --tag smoke --shard 2/2 --bench a",
    );

    for line in ["report s1 s2 --out merged", "report merged"] {
        lab.run(line).exits(3).says("Shard 2/2 is missing on b.");
    }
}

#[rstest]
#[case("--tag ram --shard 2/2", "a shard of other scenarios")]
#[case("--tag smoke --shard 2/3", "one of 3 shards")]
fn a_shard_of_another_run_is_refused(#[case] flags: &str, #[case] words: &str) {
    let lab = lab_with_first_of_two();
    run_shard(&lab, "s2", flags);

    lab.run("report s1 s2 --out merged").exits(2).says(words);
}

#[test]
fn a_shard_from_before_a_scenario_was_edited_is_refused() {
    let lab = Lab::new();
    lab.scenario("a", "'init'").scenario("b", "'init'");
    run_shard(&lab, "s1", "a.toml b.toml --shard 1/2");
    lab.scenario("a", "'init'; 'clear'");
    run_shard(&lab, "s2", "a.toml b.toml --shard 2/2");

    lab.run("report s1 s2 --out merged").exits(2);
}

#[rstest]
#[case::same("--tag smoke --shard 2/2", 0)]
#[case::overlapping("--scenario ddram-bits --scenario goto --shard 2/2", 2)]
fn shards_from_before_the_selection_was_stored_must_not_overlap(
    #[case] flags: &str,
    #[case] code: i32,
) {
    let lab = lab_with_first_of_two();
    run_shard(&lab, "s2", flags);
    for folder in ["s1", "s2"] {
        edit_run(&lab, folder, |run| {
            run["selection"] = Value::Null;
            run["benches"][0]["shards"] = json!([]);
        });
    }

    lab.run("report s1 s2 --out merged").exits(code);
}

#[rstest]
#[case::same_night("2026-03-01T21:00:00Z", 0)]
#[case::next_night("2026-03-02T02:00:00Z", 2)]
#[case::week_before("2026-02-22T02:00:00Z", 2)]
fn only_the_runs_of_one_night_are_merged(#[case] second_began: &str, #[case] code: i32) {
    let lab = lab_with_first_of_two();
    run_shard(&lab, "s2", "--tag smoke --shard 2/2");
    edit_run(&lab, "s1", |run| {
        run["started"] = json!("2026-03-01T02:00:00Z")
    });
    edit_run(&lab, "s2", |run| run["started"] = json!(second_began));

    lab.run("report s1 s2 --out merged").exits(code);
}

#[test]
fn an_interrupted_shard_leaves_the_whole_interrupted() {
    let lab = lab_with_first_of_two();
    run_shard(&lab, "s2", "--tag smoke --shard 2/2");
    edit_run(&lab, "s1", |run| run["interrupted"] = json!(true));

    lab.run("report s1 s2 --out merged")
        .exits(3)
        .says("interrupted");
}

#[test]
fn a_shard_that_could_not_reach_its_bench_merges_with_one_that_recognised_a_clone() {
    let lab = Lab::new();
    lab.write("rack.toml", bench("b", "sim", "exec:true", ""));
    lab.run("run --rack rack.toml --tag smoke --shard 1/2 --out s1")
        .exits(3);
    let _server = lab.serve("port", "--controller us2066");
    lab.write("rack.toml", bench("b", "sim", "port", ""));
    run_shard(&lab, "s2", "--rack rack.toml --tag smoke --shard 2/2");

    let merged = lab.json("report s1 s2 --out merged", 3);

    assert_eq!(merged["benches"][0]["module"]["controller"], "us2066");
}

#[test]
fn a_lone_shard_is_no_whole_run_though_its_file_lies_among_the_merged_reports() {
    let lab = lab_with_first_of_two();
    lab.write("merged/shard-1.json", lab.read("s1/run.json"));

    lab.run("report merged/shard-1.json --out merged").exits(3);
}

#[rstest]
fn shards_that_are_merged_into_one_of_their_folders_must_be_whole(
    #[values(Age::Current, Age::BeforeBenchesHadShards)] age: Age,
) {
    let lab = Lab::new();
    for part in 1..=2 {
        let folder = format!("s{part}");
        run_shard(&lab, &folder, &format!("--tag smoke --shard {part}/3"));
        if age == Age::BeforeBenchesHadShards {
            edit_run(&lab, &folder, |run| run["benches"][0]["shards"] = json!([]));
        }
    }

    lab.run("report s1 s2 --out s1")
        .exits(3)
        .says("Shard 3/3 is missing.");
}

#[derive(Clone, Copy, PartialEq)]
enum Age {
    Current,
    BeforeBenchesHadShards,
}

#[test]
fn runs_with_different_modules_on_one_bench_are_refused() {
    let lab = Lab::new();
    run_shard(&lab, "a", "--tag smoke");
    run_shard(&lab, "b", "--tag smoke --geometry 20x4");

    lab.run("report a b --out merged")
        .exits(2)
        .says("another module on bench `sim`");
}

#[test]
fn shards_of_two_releases_are_refused_as_such() {
    let lab = lab_with_first_of_two();
    run_shard(&lab, "s2", "--tag smoke --shard 2/2");
    edit_run(&lab, "s1", |run| {
        run.as_object_mut().unwrap().remove("selection");
    });

    lab.run("report s1 s2 --out merged")
        .exits(2)
        .says("another release");
}

#[rstest]
#[case::as_written(&[])]
#[case::from_the_first_release(&["controller_named", "answers_like"])]
fn shards_that_name_other_controllers_on_one_bench_are_refused(#[case] missing_keys: &[&str]) {
    let lab = lab_with_first_of_two();
    run_shard(&lab, "s2", "--tag smoke --shard 2/2 --controller st7066u");
    for folder in ["s1", "s2"] {
        edit_run(&lab, folder, |run| {
            let bench = run["benches"][0].as_object_mut().unwrap();
            bench.retain(|key, _| !missing_keys.contains(&key.as_str()));
        });
    }

    lab.run("report s1 s2 --out merged")
        .exits(2)
        .says("another module");
}

#[rstest]
fn a_shard_outside_its_count_is_refused(#[values("0/2", "3/2")] shard: &str) {
    Lab::new()
        .run(&format!("run --shard {shard}"))
        .exits(2)
        .says("from 1 to N");
}
