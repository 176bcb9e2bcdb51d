//! Users' scripts must keep working: commands, flags, exit codes and JSON keys.
//!
//! The lists in `promised/` are of the release. Today's tools may do more, and never less.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
    process::ExitCode,
};

use serde_json::Value;

use crate::{
    stored_files::lab_with_stored_files,
    support::{Background, Lab, Ran, bench},
};

/// The runner's one public Rust item.
const _: fn() -> ExitCode = hil_runner::main;

/// A place in a JSON document, such as `.results[].verdict`, and the type of what is there.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    path: String,
    json_type: String,
}

/// What one command gave in the release.
struct PromisedOutput {
    arguments: String,
    exit_code: i32,
    keys: BTreeSet<Key>,
}

impl Key {
    fn parse(line: &str) -> Self {
        let (path, json_type) = line.rsplit_once(' ').unwrap();
        Self {
            path: path.into(),
            json_type: json_type.into(),
        }
    }

    /// A key that was null may come to hold anything.
    fn is_kept_by(&self, today: &Self) -> bool {
        self.path == today.path && (self.json_type == today.json_type || self.json_type == "null")
    }
}

impl PromisedOutput {
    fn parse(paragraph: &str) -> Self {
        let mut lines = paragraph.lines();
        let arguments = lines.next().unwrap();
        let exit_code = lines.next().unwrap().strip_prefix("exit ").unwrap();
        Self {
            arguments: arguments.into(),
            exit_code: exit_code.parse().unwrap(),
            keys: lines.map(Key::parse).collect(),
        }
    }
}

fn json_type(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "number",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
        Value::Array(_) => "list",
        Value::Object(_) => "object",
    }
}

fn collect_keys(path: &str, value: &Value, keys: &mut BTreeSet<Key>) {
    keys.insert(Key {
        path: path.into(),
        json_type: json_type(value).into(),
    });
    if let Value::Object(members) = value {
        for (name, member) in members {
            collect_keys(&format!("{path}.{name}"), member, keys);
        }
    }
    if let Value::Array(items) = value {
        for item in items {
            collect_keys(&format!("{path}[]"), item, keys);
        }
    }
}

#[track_caller]
fn assert_has_keys(document: &Value, promised: &BTreeSet<Key>, source: &str) {
    let mut today = BTreeSet::new();
    collect_keys("", document, &mut today);
    let lost: Vec<&Key> = promised
        .iter()
        .filter(|key| !today.iter().any(|other| key.is_kept_by(other)))
        .collect();
    assert!(lost.is_empty(), "`{source}` no longer gives {lost:#?}");
}

/// A list in `promised/`, without the comment that opens it.
fn promised_list(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/promised");
    let text = fs::read_to_string(folder.join(name)).unwrap();
    let (_comment, list) = text.split_once("\n\n").unwrap();
    list.into()
}

fn run_tool(lab: &Lab, tool: &Path, line: &str) -> Ran {
    Background::of(lab.command(tool, line)).finish()
}

/// `--help` ends a tool before it does anything, but after it has parsed what comes first.
fn assert_accepts_flags(tool: &Path, list: &str) {
    let lab = Lab::new();
    for line in promised_list(list).lines() {
        let ran = run_tool(&lab, tool, &format!("{line} --help"));
        assert_eq!(ran.code, Some(0), "`{line}` is refused: {}", ran.err);
    }
}

fn assert_gives_outputs(lab: &Lab, tool: &Path, list: &str) {
    for paragraph in promised_list(list).split("\n\n") {
        let promised = PromisedOutput::parse(paragraph);
        let line = format!("{} --json", promised.arguments);

        let ran = run_tool(lab, tool, &line);

        assert_eq!(ran.code, Some(promised.exit_code), "`{line}`: {}", ran.err);
        if !promised.keys.is_empty() {
            assert_has_keys(&ran.json(), &promised.keys, &line);
        }
    }
}

/// The stored files, a rack with no probe, and a capture with a wrong answer in it.
fn lab_with_inputs() -> Lab {
    let lab = lab_with_stored_files();
    lab.write("sim.toml", bench("b", "sim", "port", ""));
    lab.run("run --scenario hello --vcd w --fault ddram-bit:0:3:0");
    lab
}

/// Something that `ci/check-promises` has built.
fn built(name: &str) -> PathBuf {
    let folder = std::env::var_os("HIL_BUILD_DIR").expect("run this through ci/check-promises");
    Path::new(&folder).join(name)
}

#[test]
fn the_runner_accepts_every_released_command_and_flag() {
    assert_accepts_flags(&Lab::new().runner, "hil-runner.flags");
}

#[test]
fn the_runner_gives_every_released_exit_code_and_key() {
    let lab = lab_with_inputs();
    lab.write("dead.toml", bench("b", "sim", "exec:false", ""));
    lab.run("run --scenario goto --vcd w --bus pcf8574");
    for fault in ["", "--fault ddram-bit:0:3:0"].repeat(2) {
        lab.run(&format!("run --scenario hello --out nights {fault}"));
    }

    assert_gives_outputs(&lab, &lab.runner, "hil-runner.outputs");
}

#[test]
fn the_journal_has_every_released_key() {
    let lab = lab_with_stored_files();
    let night = "run --scenario goto --scenario hello --out out";
    lab.run(night).exits(0);

    // The stored journal is of just such a second night.
    lab.run(&format!("{night} --fault ddram-bit:0:3:0"))
        .exits(1);

    let mut promised = BTreeSet::new();
    collect_keys("", &events(&lab.read("events.jsonl")), &mut promised);
    assert_has_keys(&events(&lab.journal()), &promised, "events.jsonl");
}

/// A journal as one list, with each event under the name of its kind.
fn events(journal: &str) -> Value {
    let mut events = Vec::new();
    for line in journal.lines() {
        let event: Value = serde_json::from_str(line).unwrap();
        let kind = event["event"].as_str().unwrap();
        events.push(serde_json::json!({ kind: event }));
    }
    Value::Array(events)
}

#[test]
#[ignore = "needs the other tools; ci/check-promises runs it"]
fn the_linux_agent_accepts_every_released_flag() {
    assert_accepts_flags(&built("debug/hil-agent-linux"), "hil-agent-linux.flags");
}

#[test]
#[ignore = "needs the other tools; ci/check-promises runs it"]
fn hil_virtual_accepts_every_released_command_and_flag() {
    assert_accepts_flags(&built("debug/hil-virtual"), "hil-virtual.flags");
}

#[test]
#[ignore = "needs the other tools; ci/check-promises runs it"]
fn hil_virtual_gives_every_released_exit_code_and_key() {
    let lab = Lab::new();
    fs::copy(built("firmware/hello.elf"), lab.path("hello.elf")).unwrap();

    assert_gives_outputs(&lab, &built("debug/hil-virtual"), "hil-virtual.outputs");
}

/// The path of each plain value and empty list, with no mark for the lists on the way.
fn collect_leaves(path: &str, value: &Value, leaves: &mut BTreeSet<String>) {
    match value {
        Value::Object(members) => {
            for (name, member) in members {
                collect_leaves(&format!("{path}.{name}"), member, leaves);
            }
        }
        Value::Array(items) if !items.is_empty() => {
            for item in items {
                collect_leaves(path, item, leaves);
            }
        }
        _ => {
            leaves.insert(path.into());
        }
    }
}

/// All measurements have the same keys, so only the oscillator's are listed in full.
fn is_worth_listing(path: &str) -> bool {
    !path.contains(".measurements.") || path.contains("fosc_khz") || path.ends_with(".value")
}

/// The manual links to this snapshot as the list of today's keys, new ones included.
#[test]
fn the_json_keys_are_as_promised() {
    let lab = lab_with_inputs();
    let lines = [
        "report run.json --out a",
        "run scenario.toml",
        "trace w/hello.vcd --instructions --fosc 100 --power-on 49ms",
        "doctor --fault ddram-bit:0:0:0",
        "qualify",
        "compare record.json record.json",
        "explore --fault clear-keeps-address",
        "history history.sqlite",
        "flash --rack sim.toml",
        "list",
        "check rack.toml",
        "init new",
    ];

    let mut leaves = BTreeSet::new();
    for line in lines {
        let command = line.split(' ').next().unwrap();
        let document = lab.run(&format!("{line} --json")).json();
        collect_leaves(command, &document, &mut leaves);
    }

    let listed: Vec<String> = leaves
        .into_iter()
        .filter(|path| is_worth_listing(path))
        .collect();
    insta::assert_snapshot!(listed.join("\n"));
}
