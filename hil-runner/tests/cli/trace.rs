//! `trace`, on captures that these tests draw for themselves.

use std::{fmt::Write as _, io::Write as _};

use rstest::rstest;

use crate::{
    bad_input::saved_forms,
    support::{Lab, codes, screen},
};

/// Time in nanoseconds, and RS, E, D4, D5, D6 and D7 from bit 0.
type Changes = Vec<(u64, u8)>;
const NAMES: [&str; 6] = ["RS", "E", "D4", "D5", "D6", "D7"];

/// A write-only driver prints "Hi" and "there". Its E pulses are `pulse` long.
fn hello(pulse: u64) -> Changes {
    let (mut changes, mut now) = (vec![(0, 0)], 50_000_000);
    let mut strobe = |rs: u8, nibble: u8, gap: u64| {
        let levels = rs | nibble << 2;
        changes.extend([
            (now, levels),
            (now + 2_000, levels | 2),
            (now + 2_000 + pulse, levels),
        ]);
        now += 6_000 + gap;
    };
    [(3, 5_000_000), (3, 200_000), (3, 100_000), (2, 100_000)]
        .into_iter()
        .for_each(|(nibble, gap)| strobe(0, nibble, gap));
    let text = |text: &'static str| text.bytes().map(|byte| (1, byte));
    for (rs, byte) in [0x28, 0x0C, 0x01, 0x80]
        .map(|byte| (0, byte))
        .into_iter()
        .chain(text("Hi"))
        .chain([(0, 0xC0)])
        .chain(text("there"))
    {
        strobe(rs, byte >> 4, 0);
        strobe(rs, byte & 15, if byte == 1 { 1_994_000 } else { 94_000 });
    }
    changes
}

fn vcd(changes: &Changes, names: &[&str], comment: &str) -> String {
    let variables: String = ('a'..)
        .zip(names)
        .map(|(id, name)| format!("$var wire 1 {id} {name} $end\n"))
        .collect();
    let values = |levels: u8| {
        ('a'..)
            .zip(0..names.len())
            .map(|(id, bit)| format!(" {}{id}", levels >> bit & 1))
            .collect::<String>()
    };
    let body: String = changes
        .iter()
        .map(|(time, levels)| format!("#{time}{}\n", values(*levels)))
        .collect();
    format!(
        "$comment {comment} $end\n$timescale 1 ns $end\n{variables}$enddefinitions $end\n{body}"
    )
}

fn csv(changes: &Changes, names: [&str; 6]) -> String {
    let row = |(time, levels): &(u64, u8)| {
        (0..6).fold(format!("\n{:.9}", *time as f64 / 1e9 - 0.01), |row, bit| {
            format!("{row},{}", levels >> bit & 1)
        })
    };
    format!(
        "Time [s],{}{}\n",
        names.join(","),
        changes.iter().map(row).collect::<String>()
    )
}

/// At 1 MHz, in two chunks.
fn sigrok(changes: &Changes) -> Vec<u8> {
    let mut samples: Vec<u8> = changes
        .windows(2)
        .flat_map(|pair| vec![pair[0].1; ((pair[1].0 - pair[0].0) / 1_000) as usize])
        .collect();
    samples.extend(changes.last().map(|last| last.1));
    let probes = (1..)
        .zip(NAMES)
        .fold(String::new(), |text, (number, name)| {
            format!("{text}probe{number}={name}\n")
        });
    let metadata =
        format!("[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\n{probes}unitsize=1\n");
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let (first, second) = samples.split_at(samples.len() - 450);
    for (name, bytes) in [
        ("metadata", metadata.as_bytes()),
        ("logic-1-9", first),
        ("logic-1-10", second),
    ] {
        let options = zip::write::SimpleFileOptions::default()
            .compression_method(zip::CompressionMethod::Stored);
        zip.start_file(name, options)
            .map(|()| zip.write_all(bytes))
            .expect("memory")
            .expect("memory");
    }
    zip.finish().expect("memory").into_inner()
}

#[test]
fn every_format_gives_the_same_result_however_it_was_saved() {
    let (lab, changes) = (Lab::new(), hello(2_000));
    let (vcd, csv) = (
        vcd(
            &changes,
            &["lcd_rs", "Enable", "DB4", "db5", "top.D6", "data7"],
            "",
        ),
        csv(&changes, NAMES),
    );
    let european = csv.replace(',', ";").replace('.', ",");
    let quoted: String = csv
        .lines()
        .map(|line| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ",")))
        .collect();
    let others = [
        european,
        quoted,
        csv.replace(',', "\t"),
        csv.replace(',', ", "),
        format!("My capture\n\n{csv}\n,,,,,,\n"),
        format!("sep=,\n{csv}"),
    ];
    for file in saved_forms(&vcd)
        .into_iter()
        .chain(saved_forms(&csv))
        .chain(others.map(Vec::from))
        .chain([sigrok(&changes)])
    {
        let trace = lab.write("capture", &file).json("trace capture", 0);
        assert_eq!(
            (
                screen(&trace),
                &trace["slowest_fosc_khz"],
                &trace["warnings"]
            ),
            ("Hi|there".into(), &205.0.into(), &serde_json::json!([]))
        );
    }
}

#[test]
fn a_finding_has_its_figures_unless_sampling_cannot_prove_it() {
    let (lab, changes) = (Lab::new(), hello(100));
    insta::assert_snapshot!(
        lab.write("exact.vcd", vcd(&changes, &NAMES, ""))
            .run("trace exact.vcd")
            .exits(1)
            .out
    );
    lab.write(
        "fine.vcd",
        vcd(&changes, &NAMES, "Acquisition with 6/8 channels at 10 MHz"),
    )
    .run("trace fine.vcd")
    .exits(1);
    lab.write(
        "coarse.vcd",
        vcd(&changes, &NAMES, "Acquisition with 6/8 channels at 5 MHz"),
    )
    .run("trace coarse.vcd")
    .exits(0);
    lab.run("trace exact.vcd --sample-rate 1MHz").exits(0);
    lab.write("coarse.csv", csv(&hello(200), NAMES))
        .run("trace coarse.csv")
        .exits(0)
        .says("200 ns apart");
}

#[test]
fn power_on_is_checked_only_where_it_is_known() {
    let (lab, early): (_, Changes) = (
        Lab::new(),
        hello(2_000)
            .into_iter()
            .map(|(time, levels)| (time.saturating_sub(38_000_000), levels))
            .collect(),
    );
    assert_eq!(
        codes(
            &lab.write("c.vcd", vcd(&early, &NAMES, ""))
                .json("trace c.vcd", 1)
        ),
        ["power-on-wait"]
    );
    lab.write("c.sr", sigrok(&early))
        .run("trace c.sr")
        .exits(0)
        .says("power-on is unknown");
    lab.run("trace c.sr --power-on 0s").exits(1);
}

#[rstest]
fn a_capture_may_begin_anywhere_in_the_traffic(#[values(25, 26, 27, 28, 29, 30, 31)] from: usize) {
    let all = hello(2_000);
    let changes: Changes = all[from..]
        .iter()
        .map(|(time, levels)| (time - all[from].0, *levels))
        .collect();
    let trace = Lab::new()
        .write("c.vcd", vcd(&changes, &NAMES, ""))
        .json("trace c.vcd", 0);
    assert_eq!(
        (screen(&trace).as_str(), &trace["mid_traffic"]),
        ("Hi|there", &true.into())
    );
}

#[test]
fn a_truncated_capture_gives_what_it_can_with_a_warning() {
    let (lab, changes) = (Lab::new(), hello(2_000));
    for (file, cut) in [
        (vcd(&changes, &NAMES, "").into_bytes(), 200),
        (csv(&changes, NAMES).into_bytes(), 170),
        (sigrok(&changes), 250),
    ] {
        lab.write("cut", &file[..file.len() - cut])
            .run("trace cut")
            .exits(0)
            .says("truncated")
            .says("│Hi  ");
    }
}

#[test]
fn an_unusable_capture_exits_2_and_lists_its_channels() {
    let (lab, channels) = (Lab::new(), ["D0", "D1", "D2", "D3", "D4", "D5"]);
    lab.write("c.csv", csv(&hello(2_000), channels))
        .run("trace c.csv")
        .exits(2)
        .says("no channel for")
        .says("D0, D1, D2, D3, D4, D5");
    assert_eq!(
        screen(&lab.json(
            "trace c.csv --map rs=D0,E=d1 --map D4=D2,D5=D3,D6=D4,D7=5",
            0
        )),
        "Hi|there"
    );
    lab.write("idle.vcd", vcd(&vec![(0, 0)], &NAMES, ""))
        .run("trace idle.vcd")
        .exits(2)
        .says("no transfer")
        .says("RS, E, D4");
    lab.write("notes", "Dear diary")
        .run("trace notes")
        .exits(2)
        .says("not a capture");
    lab.write(
        "c.csv",
        csv(&hello(2_000), NAMES).replacen("0.040000000", "oops", 1),
    )
    .run("trace c.csv")
    .exits(2)
    .says("c.csv:3");
}

#[rstest]
#[case("pcf8574", [0, 2, 4], 0x27)]
#[case("pcf8574-mjkdz", [6, 4, 0], 0x3F)]
fn i2c_is_decoded_to_a_backpack(#[case] bus: &str, #[case] bits: [u8; 3], #[case] address: u8) {
    let (mut wires, mut now) = (vec![(0, 3)], 0);
    for (time, levels) in hello(2_000) {
        let port =
            (levels & 1) << bits[0] | (levels >> 1 & 1) << bits[1] | (levels >> 2) << bits[2];
        // Another device is on the bus too.
        for bytes in [[address << 1, port], [0x68 << 1, 0x55]] {
            let clocked = bytes
                .into_iter()
                .flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1).chain([0]))
                .flat_map(|sda| [sda, sda | 2, sda]);
            wires.extend(
                [2, 0]
                    .into_iter()
                    .chain(clocked)
                    .chain([0, 2, 3])
                    .map(|levels| (now += 3_000, (time + now, levels)).1),
            );
        }
    }
    let trace = Lab::new()
        .write("i2c.vcd", vcd(&wires, &["sda", "SCL"], ""))
        .json("trace i2c.vcd", 0);
    assert_eq!(
        (screen(&trace).as_str(), &trace["bus"]),
        ("Hi|there", &bus.into())
    );
}

#[rstest]
fn the_runners_own_waveforms_replay_cleanly(
    #[values(
        "--bus 4bit --fosc 350",
        "--bus 8bit --fosc 190",
        "--bus pcf8574",
        "--no-power-pin"
    )]
    bench: &str,
    #[values("20x4", "40x4")] geometry: &str,
) {
    let lab = Lab::new();
    let run = lab.json(
        &format!(
            "run --scenario newline --scenario power-cycle --vcd w --geometry {geometry} {bench}"
        ),
        0,
    );
    for case in crate::support::list(&run["results"])
        .iter()
        .filter(|case| case["verdict"] == "pass" && !bench.contains("power"))
    {
        let trace = lab.json(
            &format!(
                "trace w/{}.vcd --geometry {geometry}",
                case["scenario"].as_str().unwrap()
            ),
            0,
        );
        assert!(trace["screen"] == case["screen"] && trace["reads"]["count"].as_u64() > Some(140));
    }
    lab.run(&format!("trace w/newline.vcd --geometry {geometry}"))
        .exits(0);
}

#[test]
fn a_chips_wrong_answer_is_caught() {
    let lab = Lab::new();
    lab.run("run --scenario hello --vcd w --fault ddram-bit:0:3:0")
        .exits(1);
    lab.run("trace w/hello.vcd")
        .exits(1)
        .says("answered 0x40 to a data read, and the model says 0x48");
}

#[test]
fn vectors_and_long_identifiers_are_read() {
    let mut text = String::from(
        "$timescale 100ps $end $var wire 1 rs! rs $end $var wire 1 # e $end $var wire 4 dd D [7:4] $end $enddefinitions $end\n",
    );
    hello(2_000).iter().for_each(|(time, levels)| {
        writeln!(
            text,
            "#{time}0\n{}rs!\n{}#\nb{:b} dd",
            levels & 1,
            levels >> 1 & 1,
            levels >> 2
        )
        .unwrap()
    });
    assert_eq!(
        screen(&Lab::new().write("c.vcd", text).json("trace c.vcd", 0)),
        "Hi|there"
    );
}

#[test]
fn a_capture_becomes_a_picture_a_listing_and_a_scenario_with_its_pacing() {
    let lab = Lab::new();
    lab.write("c.vcd", vcd(&hello(2_000), &NAMES, ""));
    lab.run("trace c.vcd --instructions --picture s.svg --to-scenario s.toml")
        .exits(0)
        .says("28  function set: 4-bit, two lines")
        .says("48  data 'H'");
    assert!(lab.read("s.svg").starts_with("<svg"));
    lab.run("trace c.vcd --picture -").says("█▀▀▀█");
    assert_eq!(
        screen(&lab.json("run s.toml --strict", 0)["results"][0]),
        "Hi|there"
    );
    lab.run("run s.toml --fosc 190").exits(1).says("outruns");
}
