//! `doctor`, `qualify`, `compare` and `explore`.

use std::io::{Read, Write};

use hd44780_model::Profile;
use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Background, Lab, bench, each, list};

#[test]
fn the_doctor_names_the_pin_and_finds_the_backpack() {
    let lab = Lab::new();
    assert_eq!(lab.json("doctor", 0)["causes"], json!([]));
    lab.run("doctor --bus 8bit --fault swap:D0:D1")
        .exits(1)
        .says("D0 (header pin 7) and D1 (header pin 8) are crossed");
    lab.run("doctor --fault cgram-bit:0x11:6:1")
        .exits(0)
        .says("top three bits do not read back at 0x11");
    let _benches = [
        lab.serve("map", "--bus pcf8574-mjkdz"),
        lab.serve("address", "--bus pcf8574 --fault backpack-address:0x3F"),
    ];
    let rack = |address| {
        bench("map", "sim", "map", "bus = 'pcf8574'")
            + &bench(
                "address",
                "sim",
                "address",
                &format!("bus = 'pcf8574'\naddress = {address}"),
            )
    };
    lab.write("rack.toml", rack("0x27"))
        .run("doctor --rack rack.toml")
        .exits(2)
        .says("give --bench");
    lab.run("doctor --rack rack.toml --bench map")
        .exits(1)
        .says("set `bus = \"pcf8574-mjkdz\"`");
    lab.run("doctor --rack rack.toml --bench address")
        .exits(1)
        .says("set `address = 0x3F`");
    lab.write("rack.toml", rack("0x3F"))
        .run("doctor --rack rack.toml --bench address")
        .exits(0);
}

fn assert_measures(record: &Value, khz: f64, within: f64) {
    let [value, uncertainty] = ["value", "uncertainty"].map(|key| {
        record["measurements"]["fosc_khz"][key]
            .as_f64()
            .expect("measured")
    });
    assert!(
        (value - khz).abs() <= uncertainty.min(khz * within),
        "{value} ± {uncertainty} for {khz}"
    );
}

#[rstest]
fn no_healthy_module_is_rejected(#[values(190, 231, 270, 350)] khz: u32) {
    let lab = Lab::new();
    for (index, Profile { name, .. }) in (khz as usize..).zip(Profile::built_in()) {
        let (bus, supply) = (
            ["4bit", "8bit", "pcf8574"][index % 3],
            ["5", "3.3"][index / 3 % 2],
        );
        let geometry = ["16x2", "20x4", "16x1", "40x4"][index % 4];
        let record = lab.json(&format!("qualify --controller {name} --fosc {khz} --bus {bus} --supply {supply} --geometry {geometry} --junk-seed {index}"), 0);
        if bus != "pcf8574" {
            assert_eq!(
                record["verdict"],
                if khz == 190 { "marginal" } else { "accept" },
                "{name} {}",
                record["reasons"]
            );
            assert_measures(&record, khz.into(), 0.01);
        } else if !record["measurements"]["fosc_khz"]["value"].is_null() {
            assert_measures(&record, khz.into(), 0.3);
        }
    }
}

#[rstest]
#[case("--fosc 150", 1, "Oscillator is too slow")]
#[case("--fosc 150 --bus pcf8574", 1, "too slow")]
#[case("--fosc 188 --bus 8bit", 1, "too slow")]
#[case("--fosc 150 --controller ks0073", 0, "unconfirmed")]
#[case("--fault ddram-coupling:0x05:0x46:3", 1, "flips bit 3 of 0x46")]
#[case("--fault clear-keeps-address", 1, "send home after it")]
#[case("--fault slow-enable:400ns", 1, "Shortest enable pulse is too slow")]
#[case("--fault slow-start:25ms", 1, "Power-on time is too slow")]
#[case("--fault short:D4:D5", 3, "short:D4:D5")]
#[case("--bus mcp23008", 3, "write-only")]
fn the_verdict_has_its_reason(#[case] flags: &str, #[case] code: i32, #[case] words: &str) {
    let record = Lab::new().json(&format!("qualify {flags}"), code);
    assert_eq!(
        record["verdict"],
        ["marginal", "reject", "", "untested"][code as usize]
    );
    assert!(
        record["reasons"][0].to_string().contains(words),
        "{}",
        record["reasons"]
    );
    assert_eq!(each(&record["glass"], "answer"), ["not checked"; 4]);
}

#[test]
fn habits_limits_and_slow_benches() {
    let lab = Lab::new();
    assert_eq!(
        lab.json("qualify --fosc 230", 0)["habits"],
        json!({ "40us": "not safe", "2ms": "safe" })
    );
    assert_eq!(
        lab.json("qualify --fosc 200", 0)["habits"]["2ms"],
        "not safe"
    );
    lab.write("limits.toml", "max-clear = '1.5ms'")
        .run("qualify --limits limits.toml")
        .exits(1)
        .says("Clear is too slow");
    lab.write("limits.toml", "min-fosc = 250\nmarginal-percent = 10")
        .run("qualify --limits limits.toml")
        .exits(0)
        .says("MARGINAL");
    let measurements = &lab.json("qualify --bus pcf8574", 0)["measurements"];
    assert_eq!(
        (
            &measurements["data_us"]["status"],
            &measurements["data_us"]["value"]
        ),
        (&"not_measured".into(), &Value::Null)
    );
}

#[test]
fn records_are_compared_and_a_vendors_name_stays_text() {
    let lab = Lab::new();
    lab.run("qualify --vendor '<script>' --out r").exits(0);
    lab.run("qualify --vendor '=1+1' --fosc 300 --junk-seed 9 --out r")
        .exits(0);
    lab.run("qualify --vendor ../slow --fosc 220 --out r")
        .exits(0);
    let table = lab.json(
        "compare r/qualify-script.json r/qualify-1-1.json r/qualify-slow.json --out r",
        0,
    );
    assert_eq!(each(&table["replacements"], "drop_in"), ["yes", "no"]);
    assert_eq!(
        list(&table["rows"])
            .iter()
            .find(|row| row["name"] == "Oscillator")
            .unwrap()["differs"],
        json!([false, true, true])
    );
    assert!(
        lab.read("r/compare.csv")
            .contains("Vendor,<script>,'=1+1,../slow")
    );
    assert!(
        ["r/compare.html", "r/qualify-script.html"]
            .map(|page| lab.read(page))
            .iter()
            .all(|page| page.contains("&lt;script&gt;") && !page.contains("<script"))
    );
    lab.run("compare r/qualify-script.json r/compare.csv")
        .exits(2)
        .says("not a qualification record");
}

#[test]
fn at_a_terminal_the_operator_is_asked_even_about_a_write_only_module() {
    let lab = Lab::new();
    let pty = nix::pty::openpty(None, None).unwrap();
    let mut command = lab.command(&lab.runner, "qualify --fault rw-grounded --out r");
    command
        .stdin(pty.slave.try_clone().unwrap())
        .stdout(pty.slave);
    let (runner, mut terminal, mut shown) = (
        Background::of(command),
        std::fs::File::from(pty.master),
        Vec::new(),
    );
    terminal.write_all(b"y\nYes\nn\n\n").unwrap();
    let _ = terminal.read_to_end(&mut shown);
    runner.finish().exits(1);
    let record: Value = serde_json::from_str(&lab.read("r/qualify-bench-sim.json")).unwrap();
    assert_eq!(
        each(&record["glass"], "answer"),
        ["yes", "yes", "no", "not checked"]
    );
    assert!(String::from_utf8_lossy(&shown).contains("Is every dot dark"));
}

#[rstest]
fn explore_shrinks_a_disagreement_to_a_scenario(#[values(1, 2, 3)] seed: u8) {
    let lab = Lab::new();
    let found = &lab.json(
        &format!("explore --seed {seed} --fault clear-keeps-address"),
        1,
    )["disagreement"];
    assert!(
        list(&found["steps"]).len() <= 5 && found["steps"].to_string().contains("command = 0x01"),
        "{}",
        found["steps"]
    );
    let path = found["scenario"].as_str().unwrap();
    lab.run(&format!("run {path} --fault clear-keeps-address"))
        .exits(1);
    lab.run(&format!("run {path}")).exits(0);
    let controller =
        ["ws0010", "us2066 --geometry 20x4", "ks0073 --geometry 40x4"][usize::from(seed - 1)];
    lab.run(&format!(
        "explore --seed {seed} --programs 40 --fosc 190 --controller {controller}"
    ))
    .exits(0);
}
