//! What was not checked never counts as good.

use rstest::rstest;

use crate::support::{Lab, bench, count};

/// `paced.toml` needs 250 kHz, and waits this long after clear. A backpack's own time adds to that.
fn lab_with_a_paced_scenario(after_clear: &str) -> Lab {
    let rest = "{ command = 0x01 }, { pace = '40us' }, { data = 'Hello' }, \
                { expect-screen = ['Hello'] }";
    let lab = Lab::new();
    lab.write(
        "paced.toml",
        format!("min-fosc = 250\nsteps = ['init', {{ pace = '{after_clear}' }}, {rest}]"),
    );
    lab
}

#[rstest]
fn a_bad_cell_fails_a_paced_scenario_however_uncertain_the_oscillator(
    #[values("4bit", "pcf8574")] bus: &str,
) {
    let line = format!("run paced.toml --bus {bus} --fosc 280 --fault ddram-bit:0x01:2:0");

    let result = lab_with_a_paced_scenario("1600us").result(&line, 1);

    assert_eq!(result["reason"], "DDRAM 0x01: expected 0x65, read 0x61");
    assert_eq!(result["flaky"], false);
}

/// Through a backpack, 215 kHz cannot be told from 250.
#[test]
fn a_module_that_only_the_pace_outran_passes_at_a_safe_one_with_a_note() {
    let result =
        lab_with_a_paced_scenario("1300us").result("run paced.toml --bus pcf8574 --fosc 215", 0);

    assert!(result["notes"].to_string().contains("only at a safe pace"));
}

#[test]
fn a_bad_cell_in_a_module_that_the_pace_outran_fails_at_the_safe_one() {
    let line = "run paced.toml --bus pcf8574 --fosc 215 --fault ddram-bit:0x01:2:0";

    let result = lab_with_a_paced_scenario("1300us").result(line, 1);

    assert_eq!(result["reason"], "DDRAM 0x01: expected 0x65, read 0x61");
}

#[test]
fn a_min_fosc_that_is_too_low_for_its_pace_is_the_scenarios_failure() {
    Lab::new()
        .write(
            "s.toml",
            "min-fosc = 190\nsteps = ['init', { pace = '40us' }, { data = 'Hello' }]",
        )
        .run("run s.toml --fosc 195")
        .exits(1)
        .says("fixed pace outruns the module");
}

#[rstest]
#[case::lost_writes("{ pace = '1us' }; { data = 'Hello' }")]
#[case::only_the_address("{ pace = '1us' }; { data = 'Hi' }; { wait = '9ms' }; { command = 0x80 }")]
#[case::a_dark_screen("{ command = [0x08, 0xA9] }; { data = 'x' }; { expect-screen = [] }")]
fn a_scenario_that_verified_nothing_of_its_own_is_not_tested(
    #[case] steps: &str,
    // Without a power pin, CGRAM still has the set-up's scrub.
    #[values("", "--no-power-pin")] flags: &str,
) {
    let lab = Lab::new();
    lab.scenario("s", &format!("'init'; {steps}"));

    let result = lab.result(&format!("run s.toml {flags}"), 3);

    assert_eq!(result["verdict"], "error");
    assert!(
        result["reason"]
            .to_string()
            .contains("nothing was verified")
    );
}

#[rstest]
#[case::a_glyph("{ glyph = { slot = 0, rows = [1, 2] } }")]
#[case::an_address("{ command = 0x85 }; { expect-address = 5 }")]
#[case::a_cell("{ command = 0x85 }; { data = 'y' }")]
fn one_sure_value_of_the_scenarios_own_is_evidence(#[case] steps: &str) {
    let lab = Lab::new();
    let make_ddram_a_guess = "{ command = 0xA9 }; { data = 'x' }";
    lab.scenario("s", &format!("'init'; {make_ddram_a_guess}; {steps}"));

    lab.run("run s.toml").exits(0);
}

#[test]
fn a_byte_that_was_read_is_evidence() {
    let lab = Lab::new();
    lab.scenario(
        "s",
        "'init'; { command = 0x80 }; { read = 1 }; { command = 0xA9 }; { data = 'x' }",
    );

    lab.run("run s.toml").exits(0);
}

#[test]
fn a_bench_whose_board_lacks_its_bus_is_named_and_not_tested() {
    let lab = Lab::new();
    let _servers = [lab.serve("good", ""), lab.serve("spi", "")];
    let rack = bench("good", "sim", "good", "") + &bench("spi", "sim", "spi", "bus = '74hc595'");
    lab.write("rack.toml", rack);

    let run = lab.json("run --rack rack.toml --tag smoke", 3);

    assert_eq!(count(&run, "good", "pass"), 4);
    assert_eq!(count(&run, "spi", "error"), 4);
    assert_eq!(
        run["benches"][1]["error"],
        "the board cannot reach a 74hc595 backpack"
    );
}

#[test]
fn a_bench_that_every_scenario_skips_is_named() {
    let lab = Lab::new();
    let _servers = [lab.serve("a", ""), lab.serve("b", "--geometry 8x1")];
    let one_row = "module = { geometry = '8x1' }";
    lab.write(
        "rack.toml",
        bench("a", "sim", "a", "") + &bench("b", "sim", "b", one_row),
    );

    let ran = lab.run("run --rack rack.toml --scenario goto").exits(0);

    assert!(!ran.out.contains("skips bench a"));
    ran.says("Every scenario skips bench b");
}

#[rstest]
#[case("max-power-on = '15ms'", "--bus pcf8574", "max-power-on")]
#[case("max-power-on = '15ms'", "--no-power-pin", "max-power-on")]
#[case("max-instruction = '60us'", "--bus pcf8574", "max-instruction")]
#[case("max-data = '60us'", "--bus pcf8574", "max-data")]
#[case("max-enable-pulse = '100ns'", "", "max-enable-pulse")]
fn a_limit_of_the_users_that_was_not_measured_is_named_once(
    #[case] limit: &str,
    #[case] flags: &str,
    #[case] key: &str,
) {
    let lab = Lab::new();
    lab.write("limits.toml", limit);

    let record = lab.json(&format!("qualify --limits limits.toml {flags}"), 3);

    let words = format!("could not be checked against {key}");
    assert_eq!(record["verdict"], "untested");
    assert_eq!(record["reasons"].to_string().matches(&words).count(), 1);
}

#[test]
fn a_late_start_through_a_backpack_is_held_against_the_users_limit() {
    Lab::new()
        .write("limits.toml", "max-power-on = '15ms'")
        .run("qualify --bus pcf8574 --fault slow-start:100ms --limits limits.toml")
        .exits(1)
        .says("the limit is ≤ 15 ms (max-power-on)");
}

#[test]
fn what_was_not_measured_stands_beside_the_verdict() {
    Lab::new()
        .run("qualify --no-power-pin --quiet")
        .exits(0)
        .says("ACCEPT bench sim (the glass was not checked)\n  Not measured: Power-on time.");
}

/// Writing in the order of the addresses would hide the first two.
#[rstest]
#[case("--fault ddram-coupling:0x05:0x46:3")]
#[case("--fault cgram-coupling:0x05:0x06:3")]
#[case("--fault ddram-coupling:0x46:0x05:5")]
#[case("--fault cgram-coupling:0x85:0x86:0 --geometry 40x4")]
#[case("--fault ddram-coupling:0x13:0x20:7 --geometry 20x4 --controller ks0073")]
fn the_built_in_scenarios_see_one_cell_change_another(#[case] flags: &str) {
    let result = Lab::new().result(&format!("run --scenario ram-coupling {flags}"), 1);

    assert_eq!(result["flaky"], false);
}

#[test]
fn a_module_that_is_slower_than_any_profile_explains_fails_a_sound_pace() {
    let lab = Lab::new();
    lab.write("slow.toml", "name = 'slow'\ndata-cycles = 20");
    lab.write(
        "s.toml",
        "min-fosc = 190\nsteps = ['init', { pace = '60us' }, { data = 'Hello' }]",
    );
    lab.write("rack.toml", bench("b", "sim", "port", ""));
    let _server = lab.serve("port", "--controller slow.toml");

    let ran = lab.run("run s.toml --rack rack.toml");

    ran.exits(1).says("slower than its profile says");
}

/// The write at 0x28, which does not exist, makes all of DDRAM a guess.
#[rstest]
#[case("{ expect-ddram = { at = 0, bytes = 'He' } }")]
#[case("{ expect-screen = ['Hello', 'X'] }")]
#[case::junk_from_power_on("{ expect-cgram = { at = 0, bytes = [0, 0] } }")]
fn an_expectation_that_the_module_contradicts_never_passes_on_a_guess(#[case] expectation: &str) {
    let lab = Lab::new();
    let steps = "'init'; { expect-screen = [] }; { print = 'Hello' }; { command = 0xA8 }";
    lab.scenario("s", &format!("{steps}; {{ data = 'X' }}; {expectation}"));

    let ran = lab.run("run s.toml --fault ddram-bit:1:2:0 --quiet");

    ran.exits(3)
        .says("does not meet an expectation")
        .says("step 6");
}

#[rstest]
#[case("max-instruction = '30us'")]
#[case("max-data = '30us'")]
#[case("max-home = '1ms'")]
#[case("max-clear = '1ms'")]
#[case("min-fosc = 300")]
fn each_limit_alone_rejects_a_module_that_is_past_it(#[case] limit: &str) {
    let lab = Lab::new();
    lab.write("limits.toml", limit);

    let record = lab.json("qualify --limits limits.toml", 1);

    let (key, _) = limit.split_once(' ').unwrap();
    assert!(record["reasons"][0].to_string().contains(key));
}
