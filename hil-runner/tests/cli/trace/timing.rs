//! What `trace` finds in a capture, and what it makes of one.

use rstest::rstest;

use crate::support::{
    Lab,
    captures::{
        AMPLE_PULSE_NS, CHANNELS, Change, Driver, csv, earlier, hi_there, sigrok, vcd,
        vcd_with_comment,
    },
    codes, list, screen,
};

/// Less than half of the 230 ns that the datasheet asks for.
const SHORT_PULSE_NS: u64 = 100;

fn lab_with_vcd(name: &str, changes: &[Change]) -> Lab {
    let lab = Lab::new();
    lab.write(name, vcd(changes, &CHANNELS));
    lab
}

#[test]
fn a_finding_has_its_figures() {
    let lab = lab_with_vcd("exact.vcd", &hi_there(SHORT_PULSE_NS));

    let ran = lab.run("trace exact.vcd").exits(1);

    insta::assert_snapshot!(ran.out);
}

#[rstest]
#[case::fine("10 MHz", 1)]
#[case::coarse("5 MHz", 0)]
fn a_short_pulse_fails_only_if_the_files_sample_rate_proves_it(
    #[case] rate: &str,
    #[case] code: i32,
) {
    let comment = format!("Acquisition with 6/8 channels at {rate}");
    let capture = vcd_with_comment(&hi_there(SHORT_PULSE_NS), &CHANNELS, &comment);

    Lab::new()
        .write("c.vcd", capture)
        .run("trace c.vcd")
        .exits(code);
}

#[test]
fn a_coarse_sample_rate_given_by_flag_cannot_prove_a_short_pulse() {
    lab_with_vcd("exact.vcd", &hi_there(SHORT_PULSE_NS))
        .run("trace exact.vcd --sample-rate 1MHz")
        .exits(0);
}

#[test]
fn a_csvs_sample_rate_is_taken_from_its_times() {
    Lab::new()
        .write("coarse.csv", csv(&hi_there(200), &CHANNELS))
        .run("trace coarse.csv")
        .exits(0)
        .says("200 ns apart");
}

/// The driver begins 12 ms into the capture, which is too soon if the power came on at its start.
fn early_traffic() -> Vec<Change> {
    earlier(&hi_there(AMPLE_PULSE_NS), 38_000_000)
}

#[test]
fn an_unsampled_vcd_begins_at_power_on() {
    let trace = lab_with_vcd("c.vcd", &early_traffic()).json("trace c.vcd", 1);

    assert_eq!(codes(&trace), ["power-on-wait"]);
}

#[test]
fn in_an_analysers_capture_power_on_is_unknown() {
    Lab::new()
        .write("c.sr", sigrok(&early_traffic()))
        .run("trace c.sr")
        .exits(0)
        .says("power-on is unknown");
}

#[test]
fn power_on_given_by_flag_is_checked() {
    Lab::new()
        .write("c.sr", sigrok(&early_traffic()))
        .run("trace c.sr --power-on 0s")
        .exits(1);
}

#[rstest]
fn a_capture_may_begin_anywhere_in_the_traffic(
    #[values(25, 26, 27, 28, 29, 30, 31)] first_change: usize,
) {
    let whole = hi_there(AMPLE_PULSE_NS);
    let rest = &whole[first_change..];
    let lab = lab_with_vcd("c.vcd", &earlier(rest, rest[0].time_ns));

    let trace = lab.json("trace c.vcd", 0);

    assert_eq!(screen(&trace), "Hi|there");
    assert_eq!(trace["mid_traffic"], true);
}

const RECORD_WAVEFORMS: &str = "run --scenario newline --scenario power-cycle --vcd w";

#[rstest]
fn the_runners_own_waveforms_replay_to_its_screens(
    #[values("--bus 4bit --fosc 350", "--bus 8bit --fosc 190", "--bus pcf8574")] bench: &str,
    #[values("20x4", "40x4")] geometry: &str,
) {
    let lab = Lab::new();
    let line = format!("{RECORD_WAVEFORMS} --geometry {geometry} {bench}");
    let run = lab.json(&line, 0);

    for case in list(&run["results"]) {
        if case["verdict"] != "pass" {
            continue;
        }
        let scenario = case["scenario"].as_str().unwrap();
        let trace = lab.json(&format!("trace w/{scenario}.vcd --geometry {geometry}"), 0);
        assert_eq!(trace["screen"], case["screen"]);
        assert!(trace["reads"]["count"].as_u64().unwrap() > 140);
    }
    lab.run(&format!("trace w/newline.vcd --geometry {geometry}"))
        .exits(0);
}

#[rstest]
fn a_waveform_with_no_power_cycle_replays_cleanly(#[values("20x4", "40x4")] geometry: &str) {
    let lab = Lab::new();
    let line = format!("{RECORD_WAVEFORMS} --geometry {geometry} --no-power-pin");
    lab.json(&line, 0);

    lab.run(&format!("trace w/newline.vcd --geometry {geometry}"))
        .exits(0);
}

#[test]
fn a_second_enable_that_the_geometry_lacks_is_named() {
    let lab = Lab::new();
    lab.run("run --scenario hello --vcd w --geometry 40x4")
        .exits(0);

    lab.run("trace w/hello.vcd")
        .exits(0)
        .says("E2 was left out");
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

const TRACE_TO_ALL: &str = "trace c.vcd --instructions --picture s.svg --to-scenario s.toml";

#[test]
fn a_capture_becomes_a_listing_and_a_picture() {
    let lab = lab_with_vcd("c.vcd", &hi_there(AMPLE_PULSE_NS));

    lab.run(TRACE_TO_ALL)
        .exits(0)
        .says("28  function set: 4-bit, two lines")
        .says("48  data 'H'");

    assert!(lab.read("s.svg").starts_with("<svg"));
}

#[test]
fn the_picture_can_be_drawn_in_the_terminal() {
    lab_with_vcd("c.vcd", &hi_there(AMPLE_PULSE_NS))
        .run("trace c.vcd --picture -")
        .says("█▀▀▀█");
}

#[test]
fn a_capture_becomes_a_scenario_with_its_screen_and_its_pacing() {
    let lab = lab_with_vcd("c.vcd", &hi_there(AMPLE_PULSE_NS));

    lab.run(TRACE_TO_ALL).exits(0);

    let result = lab.result("run s.toml --strict", 0);
    assert_eq!(screen(&result), "Hi|there");
    lab.run("run s.toml --fosc 190").exits(1).says("outruns");
}

#[test]
fn a_simulation_has_no_past_unless_the_user_says_so() {
    let never_started = Driver::new(AMPLE_PULSE_NS)
        .command(0x80)
        .print("Hi")
        .changes;
    let capture = vcd_with_comment(&never_started, &CHANNELS, "Icarus Verilog");
    let lab = Lab::new();
    lab.write("c.vcd", capture);

    let cold = lab.json("trace c.vcd", 1);
    let initialised = lab.json("trace c.vcd --initialised", 0);

    assert_eq!(cold["mid_traffic"], false);
    assert_eq!(screen(&cold), "|");
    assert_eq!(screen(&initialised), "Hi|");
}
