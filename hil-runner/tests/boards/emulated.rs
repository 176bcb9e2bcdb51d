//! Flashing through stock probe-rs, and the scenarios over each board's serial port.

use nix::sys::signal::SIGSTOP;
use rstest::rstest;

use crate::{
    benches_of, boards, built, lab, linux,
    support::{count, each, list},
};

#[rstest]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn a_blank_board_is_flashed_once_and_a_bad_bit_fails(
    #[values("nucleo-g071rb", "rp-pico", "microbit")] board: &str,
) {
    let lab = lab();
    let good = boards(&lab, "v", &format!("--board {board} --fosc 190"));
    for flashed in [true, false] {
        let run = lab.json("run --rack v/rack.toml --tag driver", 0);
        assert_eq!(
            (
                &run["benches"][0]["flashed"],
                &run["benches"][0]["simulated"]
            ),
            (&flashed.into(), &true.into())
        );
        assert_eq!(list(&run["benches"][0]["recoveries"]).len(), 0);
    }
    good.stop().exits(0).says("No findings.");
    let _bad = boards(
        &lab,
        "bad",
        &format!("--board {board} --fault ddram-bit:0x45:3:0"),
    );
    lab.run("run --rack bad/rack.toml --tag smoke")
        .exits(1)
        .says("DDRAM 0x45");
}

#[test]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn one_rack_of_all_four_targets_passes_every_scenario() {
    let lab = lab();
    let _boards = boards(
        &lab,
        "v",
        "--board nucleo-g071rb --board rp-pico --board microbit",
    );
    lab.write(
        "rack.toml",
        benches_of(&lab, "v") + &linux::bench(&lab, "pi", "4bit", "", "--power"),
    );
    let run = lab.json("run --rack rack.toml", 0);
    assert!(
        ["v1", "v2", "v3", "pi"]
            .iter()
            .all(|bench| count(&run, bench, "pass") >= 34),
        "{}",
        run["benches"]
    );
}

#[rstest]
#[case("nucleo-g071rb", "--bus 8bit --geometry 20x4 --supply 3.3", "")]
#[case(
    "nucleo-g071rb",
    "--geometry 40x4 --no-power-pin --fosc 350",
    "--tag driver"
)]
#[case(
    "nucleo-g071rb",
    "--bus pcf8574-mjkdz --controller us2066 --geometry 20x4",
    "--tag smoke"
)]
#[case(
    "rp-pico",
    "--bus 8bit --controller ws0010 --supply 3.3",
    "--tag driver"
)]
#[case("rp-pico", "--bus pcf8574", "--tag smoke")]
#[case("microbit", "--bus pcf8574 --geometry 40x4", "--tag smoke")]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn other_buses_and_modules_pass_with_clean_waveforms(
    #[case] board: &str,
    #[case] module: &str,
    #[case] selection: &str,
) {
    let lab = lab();
    let boards = boards(&lab, "v", &format!("--board {board} {module}"));
    assert!(
        count(
            &lab.json(&format!("run --rack v/rack.toml {selection}"), 0),
            "v1",
            "pass"
        ) >= 4
    );
    boards.stop().exits(0).says("No findings.");
}

#[test]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn a_board_reports_what_it_lacks() {
    let lab = lab();
    let _boards = boards(&lab, "v", "--board microbit --bus 8bit");
    lab.run("run --rack v/rack.toml --scenario hello")
        .exits(3)
        .says("skip")
        .says("the board has no pins for D0, D1, D2, D3");
}

#[rstest]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn the_oscillator_is_measured_through_the_firmware(
    #[values(("nucleo-g071rb", 205.0), ("rp-pico", 340.0), ("microbit", 270.0))] case: (&str, f64),
) {
    let (lab, (board, khz)) = (lab(), case);
    let _boards = boards(&lab, "v", &format!("--board {board} --fosc {khz}"));
    let record = lab.json("qualify --rack v/rack.toml", 0);
    let [value, uncertainty] = ["value", "uncertainty"]
        .map(|key| record["measurements"]["fosc_khz"][key].as_f64().unwrap());
    assert!(
        (value - khz).abs() <= uncertainty && uncertainty < khz * 0.03,
        "{value} ± {uncertainty}"
    );
}

#[rstest]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn the_doctor_works_through_the_firmware(
    #[values("swap:D5:D6", "open:D4", "absent", "stuck-low:RS")] fault: &str,
) {
    let lab = lab();
    let _boards = boards(&lab, "v", &format!("--fault {fault}"));
    let diagnosis = lab.json("doctor --rack v/rack.toml", 1);
    assert_eq!(diagnosis["causes"][0], fault);
    assert!(fault == "absent" || diagnosis["advice"][0].to_string().contains("board PB"));
}

#[test]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn a_rack_with_a_bad_module_and_a_probe_that_never_answers() {
    let lab = lab();
    let (_good, _bad, mut dead) = (
        boards(&lab, "good", "--count 2"),
        boards(&lab, "bad", "--fault ddram-bit:0x25:3:0"),
        boards(&lab, "dead", ""),
    );
    dead.signal(SIGSTOP);
    lab.write(
        "rack.toml",
        ["good", "bad", "dead"]
            .map(|folder| benches_of(&lab, folder))
            .concat(),
    );
    let run = lab.json("run --rack rack.toml --tag smoke --out out", 1);
    let tally = |bench| ["pass", "fail", "error"].map(|verdict| count(&run, bench, verdict));
    assert_eq!(
        ["good1", "good2", "bad1", "dead1"].map(tally),
        [[4, 0, 0], [4, 0, 0], [3, 1, 0], [0, 0, 4]]
    );
    assert!(
        run["benches"][3]["error"]
            .to_string()
            .contains("no answer in 8 s while attaching")
    );
    let (junit, page) = (lab.read("out/junit.xml"), lab.read("out/index.html"));
    assert_eq!(
        ["<testcase", "<failure", "<error"].map(|tag| junit.matches(tag).count()),
        [16, 1, 4]
    );
    assert_eq!(
        ["pass", "fail", "error"]
            .map(|class| page.matches(&format!("<td class=\"{class}\"")).count()),
        [11, 1, 4]
    );
}

#[test]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn wrong_firmware_and_a_missing_probe_are_named() {
    let lab = lab();
    let _boards = boards(&lab, "v", "");
    let rack = benches_of(&lab, "v");
    let image = built("firmware/nucleo-g071rb.elf")
        .canonicalize()
        .unwrap()
        .display()
        .to_string();
    for (other, words) in [
        ("microbit", "is firmware for microbit"),
        ("temperature", "for another chip"),
        ("hello", "not the test firmware"),
    ] {
        lab.write(
            "r.toml",
            rack.replace("nucleo-g071rb.elf", &format!("{other}.elf")),
        )
        .run("run --rack r.toml")
        .exits(2)
        .says(words);
    }
    lab.run("flash --rack v/rack.toml")
        .exits(0)
        .says("flashed and verified");
    lab.run("flash --rack v/rack.toml")
        .exits(0)
        .says("already up to date");

    // The same image under another build ID, which comes just after the note's name.
    let mut newer = std::fs::read(&image).unwrap();
    let id = newer
        .windows(8)
        .position(|bytes| bytes == b"\x03\0\0\0GNU\0")
        .unwrap()
        + 8;
    newer[id] ^= 1;
    let rack = rack.replace(&image, "newer.elf");
    lab.write("newer.elf", newer)
        .write("r.toml", rack.replace("probe =", "#"))
        .run("run --rack r.toml --tag smoke")
        .exits(3)
        .says("wrong firmware: the board runs build");
    assert_eq!(
        lab.write("r.toml", &rack)
            .json("run --rack r.toml --tag smoke", 0)["benches"][0]["flashed"],
        true
    );
    lab.write("r.toml", rack.replace("v1.probe", "gone"))
        .run("run --rack r.toml")
        .exits(3)
        .says("probe 20b7:9db1:unix:");
}

/// Puts `code` at the start of the function that takes the set-up, which every run calls.
fn sabotaged(lab: &crate::support::Lab, code: [u8; 2]) -> String {
    use object::{Object, ObjectSection, ObjectSymbol};
    let mut bytes = std::fs::read(built("firmware/nucleo-g071rb.elf")).unwrap();
    let elf = object::File::parse(&*bytes).unwrap();
    let function = elf
        .symbols()
        .find(|symbol| {
            symbol
                .name()
                .is_ok_and(|name| name.contains("Executor") && name.contains("configure"))
        })
        .unwrap();
    let text = elf.section_by_name(".text").unwrap();
    let at = ((function.address() & !1) - text.address() + text.file_range().unwrap().0) as usize;
    bytes[at..at + 2].copy_from_slice(&code);
    lab.write("bad.elf", bytes);
    benches_of(lab, "v").replace("firmware =", "firmware = 'bad.elf' #")
}

#[rstest]
#[case::undefined_instruction([0x00, 0xDE], "the firmware crashed: hard fault at 0x800")]
#[case::endless_loop([0xFE, 0xE7], "the board restarted")]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn firmware_that_faults_or_hangs_says_so_and_climbs_every_rung(
    #[case] code: [u8; 2],
    #[case] words: &str,
) {
    let lab = lab();
    let _boards = boards(&lab, "v", "");
    let run = lab
        .write("r.toml", sabotaged(&lab, code))
        .json("run --rack r.toml --scenario hello", 3);
    assert_eq!(
        each(&run["benches"][0]["recoveries"], "rung"),
        ["retry", "find-port", "reset", "reflash"]
    );
    assert!(
        run["benches"][0].to_string().contains(words),
        "{}",
        run["benches"]
    );
}
