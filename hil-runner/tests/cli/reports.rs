//! Reports, recovery after a kill, and history.

use std::collections::BTreeSet;

use nix::sys::signal::{SIGINT, SIGKILL, SIGTERM, Signal};
use rstest::rstest;
use serde_json::Value;

use crate::support::{Background, Lab, bench, count, each, list, wait_until};

#[test]
fn all_three_reports_agree_and_text_stays_text() {
    let lab = Lab::new();
    let _benches = [
        lab.serve("a", ""),
        lab.serve("b", "--fault ddram-bit:0x03:0:0"),
        lab.serve("c", "--fault open:E"),
    ];
    let evil = "module = { geometry = '16x2', vendor = \"<script>&\\u0001\" }";
    lab.write(
        "rack.toml",
        bench("<good>", "sim", "a", "")
            + &bench("b d", "sim", "b", evil)
            + &bench("dead", "sim", "c", ""),
    );
    lab.scenario(
        "s/codes",
        r#"'init'; { data = "\u0000\u0001\u0002\u0003\u0004\u0005\u0006\u0007" }"#,
    )
    .scenario("s/blank", "'init'");
    let run = lab.json("run s --rack rack.toml --out out", 1);
    assert_eq!(
        each(&run["results"], "verdict"),
        ["pass", "pass", "pass", "fail", "error", "error"]
    );
    assert_eq!(
        run,
        serde_json::from_str::<Value>(&lab.read("out/run.json")).unwrap()
    );

    let (xml, page) = (lab.read("out/junit.xml"), lab.read("out/index.html"));
    let junit = roxmltree::Document::parse(&xml).unwrap();
    let cases: Vec<_> = junit
        .descendants()
        .filter(|node| node.has_tag_name("testcase"))
        .collect();
    assert_eq!(
        cases
            .iter()
            .map(|case| (case.attribute("classname"), case.attribute("name")))
            .collect::<BTreeSet<_>>()
            .len(),
        6
    );
    let inside: Vec<_> = cases
        .iter()
        .map(|case| case.first_element_child().unwrap().tag_name().name())
        .collect();
    assert_eq!(
        inside,
        [
            "system-out",
            "system-out",
            "system-out",
            "failure",
            "error",
            "error"
        ]
    );
    let failure = cases[3].first_element_child().unwrap().text().unwrap();
    assert!(
        failure.contains("₀₁₂₃₄₅₆₇")
            && failure.contains("expected 0x03, read 0x02")
            && failure.contains("<script>&\\x01"),
        "{failure}"
    );

    assert_eq!(
        ["pass", "fail", "error"]
            .map(|class| page.matches(&format!("<td class=\"{class}\"")).count()),
        [3, 1, 2]
    );
    assert!(
        !page.contains("<script")
            && !page.contains("<good")
            && !page.contains("src=")
            && page.contains("simulated")
    );
    let repeat = run["results"][3]["repeat"].as_str().unwrap();
    lab.run(repeat.strip_prefix("hil-runner").unwrap())
        .exits(1)
        .says("0 passed, 1 failed");

    lab.run("report out/run.json --out again").exits(1);
    assert_eq!(
        ["run.json", "junit.xml", "index.html"]
            .map(|name| lab.read(&format!("out/{name}")) == lab.read(&format!("again/{name}"))),
        [true; 3]
    );
}

#[test]
fn shards_merge_and_a_missing_one_is_no_pass() {
    let lab = Lab::new();
    (1..=3).for_each(|part| {
        drop(lab.json(
            &format!("run --tag smoke --shard {part}/3 --out s{part}"),
            0,
        ))
    });
    assert_eq!(
        count(
            &lab.json("report s1 s2 s3/run.json --out all", 0),
            "sim",
            "pass"
        ),
        4
    );
    lab.run("report s1 s3 --out some")
        .exits(3)
        .says("Shard 2/3 is missing");
    assert!(lab.read("some/junit.xml").contains("<error"));
}

#[rstest]
fn a_run_that_is_stopped_loses_nothing(
    #[values(SIGINT, SIGTERM, SIGKILL)] signal: Signal,
    #[values(1, 2)] seed: u64,
) {
    let lab = Lab::new();
    lab.run("run --tag smoke --out out").exits(0);
    let _bench = lab.serve("port", "--paced");
    let mut runner = lab
        .write("rack.toml", bench("b", "sim", "port", ""))
        .start("run --rack rack.toml --out out");
    let passes = || {
        std::fs::read_to_string(lab.path("out/events.jsonl"))
            .unwrap_or_default()
            .lines()
            .filter(|it| {
                it.contains(r#""bench":"b""#) && it.contains(r#""pass""#) && it.ends_with('}')
            })
            .count()
    };
    wait_until("a result", || passes() > 0);
    std::thread::sleep(std::time::Duration::from_millis(
        fastrand::Rng::with_seed(seed).u64(..400),
    ));
    runner.signal(signal);
    let ended = runner.finish();
    assert_eq!(
        lab.path("out/run.json").exists(),
        signal != SIGKILL,
        "last night's report must not stand for this one"
    );
    if signal == SIGKILL {
        lab.write(
            "out/events.jsonl",
            lab.read("out/events.jsonl") + "{\"event\":\"ca",
        );
    } else {
        ended.exits(3).says("interrupted");
    }
    let run = lab.json("report out", 3);
    assert_eq!(
        (count(&run, "b", "pass"), &run["interrupted"]),
        (passes(), &true.into())
    );
    assert!(
        count(&run, "b", "error") > 0
            && lab.read("out/junit.xml").contains("<error")
            && lab.path("out/previous/run.json").exists()
    );
}

#[test]
fn a_disk_that_is_full_or_unwritable_is_a_clear_error() {
    let lab = Lab::new();
    lab.write("file", "")
        .run("run --out file/out")
        .exits(2)
        .says("file/out: cannot be written");
    lab.run("run --scenario hello --history h.sqlite").exits(0);
    std::fs::create_dir(lab.path("out"))
        .and_then(|()| std::os::unix::fs::symlink("/dev/full", lab.path("out/events.jsonl")))
        .unwrap();
    lab.run("run --out out")
        .exits(3)
        .says("No space left")
        .says("free some space");
}

#[test]
fn history_shows_new_failures_first_nights_flakiness_and_drift() {
    let lab = Lab::new();
    let night = |flags: &str| {
        lab.run(&format!("run --tag smoke --out out --json {flags}"))
            .json()
    };
    let (hello, goto) = ("--fault ddram-bit:0:3:0", "--fault ddram-bit:0x43:4:0");
    let nights = [
        "",
        goto,
        "",
        &format!("{goto} --fosc 240"),
        &format!("{goto} {hello} --fosc 240"),
    ]
    .map(night);
    let history = lab.json("history out", 0);
    assert_eq!(
        (
            each(&history["changes"], "scenario"),
            each(&history["changes"], "now")
        ),
        (vec!["clear", "hello"], vec!["fail"; 2])
    );
    let failing = list(&history["failing"])
        .iter()
        .find(|it| it["scenario"] == "goto")
        .unwrap();
    assert_eq!(
        (&failing["since"], &failing["runs"]),
        (&nights[3]["started"], &2.into())
    );
    assert_eq!(
        (
            each(&history["flaky"], "scenario"),
            &history["drift"][0]["drifting"]
        ),
        (vec!["ddram-bits", "goto"], &true.into())
    );
    lab.run("history out")
        .says("sim: new failure (was pass): clear, hello")
        .says("+12.5%");
    assert!(
        lab.read("out/index.html")
            .contains("new failure (was pass)")
            && lab.read("out/index.html").contains("<polyline")
    );
    assert_eq!(nights[2]["trends"]["drift"][0]["drifting"], false);
}

#[test]
fn runs_at_once_share_a_history_and_a_foreign_file_is_left_alone() {
    let lab = Lab::new();
    let runs: Vec<Background> = (0..6)
        .map(|_| lab.start("run --scenario hello --history h.sqlite"))
        .collect();
    runs.into_iter().for_each(|run| drop(run.finish().exits(0)));
    assert_eq!(list(&lab.json("history h.sqlite", 0)["runs"]).len(), 6);
    rusqlite::Connection::open(lab.path("h.sqlite"))
        .and_then(|it| it.execute_batch("PRAGMA user_version = 2"))
        .unwrap();
    lab.run("history h.sqlite").exits(2).says("newer release");
    lab.write("notes", "my notes, which are no database")
        .run("run --history notes")
        .exits(2);
    assert_eq!(lab.read("notes"), "my notes, which are no database");
}
