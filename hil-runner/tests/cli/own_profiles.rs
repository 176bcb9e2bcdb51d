//! A healthy module is not blamed for what its user's profile says.

use rstest::rstest;

use crate::support::{Lab, list};

const SLOW_CLEAR: &str = "name = 'mine'\nbased-on = 'st7066u'\nclear-cycles = 600";
const SLOW_OSCILLATOR: &str = "name = 'mine'\nslowest-khz = 40\nfastest-khz = 80";

#[rstest]
#[case(SLOW_CLEAR)]
#[case(SLOW_OSCILLATOR)]
fn a_built_in_scenario_that_outruns_the_profile_is_skipped(#[case] profile: &str) {
    let lab = Lab::new();
    lab.write("mine.toml", profile);

    let record = lab.json("qualify --controller mine.toml --fosc 340", 0);

    let mut results = list(&record["results"]).iter();
    let classic = results.find(|case| case["scenario"] == "an1745-4bit");
    assert_eq!(
        classic.unwrap()["reason"],
        "its fixed pacing is too quick for this profile"
    );
}

#[test]
fn a_profile_that_keeps_up_runs_the_same_scenario() {
    let lab = Lab::new();
    lab.write("mine.toml", "name = 'mine'\nclear-cycles = 400");

    let result = lab.result("run --controller mine.toml --scenario an1745-4bit", 0);

    assert_eq!(result["verdict"], "pass");
}

#[test]
fn the_users_own_scenario_is_not_skipped_for_outrunning_it() {
    let steps = "['init', { pace = '60us' }, { command = 1 }, { wait = '1.7ms' }, \
                 { data = 'Hi' }, { expect-screen = ['Hi'] }]";

    Lab::new()
        .write("mine.toml", SLOW_CLEAR)
        .write("s.toml", format!("min-fosc = 250\nsteps = {steps}"))
        .run("run s.toml --controller mine.toml")
        .exits(1);
}

/// The driver's start-up comes from `based-on`, and does not suit these quirks.
#[rstest]
#[case("based-on = 'hd44780u'\nquirks = ['zero-resync']")]
#[case("based-on = 'us2066'\nquirks = []")]
fn a_scenario_that_fails_on_the_reference_too_rejects_nothing(#[case] keys: &str) {
    Lab::new()
        .write("mine.toml", format!("name = 'mine'\n{keys}"))
        .run("qualify --controller mine.toml")
        .exits(3)
        .says("failed on the reference too");
}

#[rstest]
#[case("clear-cycles = 30000", "from 1 to 10000")]
#[case("power-on-busy = '3s'", "2s or less")]
#[case("extension-bit = 3", "0, 1 or 2")]
fn a_value_out_of_range_is_refused_at_its_own_line(#[case] key: &str, #[case] cure: &str) {
    Lab::new()
        .write("mine.toml", format!("name = 'mine'\n\n{key}"))
        .run("run --controller mine.toml")
        .exits(2)
        .says("mine.toml:3")
        .says(cure);
}

/// With the HD44780U's cycle counts, these busy times would be those of 300 kHz.
#[test]
fn the_oscillator_is_worked_out_from_the_profiles_own_cycles() {
    let cycles = "instruction-cycles = 5\ndata-cycles = 5\nhome-cycles = 205\nclear-cycles = 205";

    Lab::new()
        .write("mine.toml", format!("name = 'mine'\n{cycles}"))
        .run("qualify --controller mine.toml --fosc 150")
        .exits(1)
        .says("Oscillator is too slow: 150.0");
}
