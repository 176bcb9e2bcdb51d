//! What users have stored must still open, and their scripts' JSON keys must still be there.
//!
//! Never edit a folder in `stored/`. A new format version gets a new folder.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Lab, bench, each, screen};

fn stored() -> Lab {
    let lab = Lab::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/1"))
        .expect("the samples")
        .flatten()
    {
        std::fs::copy(entry.path(), lab.path(&entry.file_name().to_string_lossy()))
            .expect("a copy");
    }
    lab
}

/// Whether everything in `old` is in `new` too.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| holds(new, old))),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn every_version_1_file_opens_whole() {
    let lab = stored();
    assert_eq!(
        each(
            &lab.json("check rack.toml scenario.toml limits.toml profile.toml", 0)["files"],
            "kind"
        ),
        ["rack", "scenario", "limits", "profile"]
    );
    assert_eq!(
        screen(&lab.json("run scenario.toml", 0)["results"][0]),
        "Hello|A₀"
    );
    let run = serde_json::from_str(&lab.read("run.json")).unwrap();
    assert!(
        holds(&lab.json("report run.json --out a", 1), &run)
            && holds(&lab.json("report events.jsonl --out b", 1), &run)
    );
    assert_eq!(
        lab.json("history history.sqlite", 0)["failing"],
        run["trends"]["failing"]
    );
    assert_eq!(
        lab.json("run --scenario hello --history history.sqlite", 0)["trends"]["changes"][0]["now"],
        "pass"
    );
    lab.run("compare record.json record.json")
        .exits(0)
        .says("Acme")
        .says("269.9 ± 0.2 kHz");
}

fn keys(prefix: &str, value: &Value, all: &mut BTreeSet<String>) {
    match value {
        Value::Object(map) => map
            .iter()
            .for_each(|(key, value)| keys(&format!("{prefix}.{key}"), value, all)),
        Value::Array(items) if !items.is_empty() => {
            items.iter().for_each(|item| keys(prefix, item, all))
        }
        _ => drop(all.insert(prefix.into())),
    }
}

/// A key that goes missing from this snapshot breaks someone's script.
#[test]
fn the_json_keys_are_as_promised() {
    let (lab, mut all) = (stored(), BTreeSet::new());
    lab.write("sim.toml", bench("b", "sim", "port", ""));
    lab.run("run --scenario hello --vcd w --fault ddram-bit:0:3:0");
    for line in [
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
    ] {
        keys(
            line.split(' ').next().unwrap(),
            &lab.run(&format!("{line} --json")).json(),
            &mut all,
        );
    }
    all.retain(|key| {
        !key.contains(".measurements.") || key.contains("fosc_khz") || key.ends_with(".value")
    });
    insta::assert_snapshot!(Vec::from_iter(all).join("\n"));
}
