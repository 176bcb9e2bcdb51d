//! Which controller is under the epoxy.

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Background, Lab, bench};

const HITACHI_AND_ITS_TWINS: [&str; 4] = ["hd44780u", "st7066u", "ks0066u", "splc780d"];

/// Serves a 20x4, which `rack.toml` says has this controller, or says nothing of.
fn serve(lab: &Lab, bus: &str, flags: &str, declared: Option<&str>) -> Background {
    let controller = declared.map_or(String::new(), |name| format!(", controller = '{name}'"));
    let keys = format!("bus = '{bus}'\nmodule = {{ geometry = '20x4'{controller} }}");
    lab.write("rack.toml", bench("b", "sim", "port", &keys));
    lab.serve("port", &format!("--geometry 20x4 --bus {bus} {flags}"))
}

fn tested_as(document: &Value) -> &Value {
    &document["bench"]["module"]["controller"]
}

#[rstest]
fn a_clone_that_is_not_named_is_recognised_and_accepted(
    #[values("us2066", "ws0010", "ks0073")] controller: &str,
    #[values("4bit", "8bit", "pcf8574")] bus: &str,
) {
    let lab = Lab::new();
    let _server = serve(&lab, bus, &format!("--controller {controller}"), None);

    let record = lab.json("qualify --rack rack.toml", 0);

    assert_eq!(record["verdict"], "accept", "{}", record["reasons"]);
    assert_eq!(record["answers_like"], json!([controller]));
    assert_eq!(tested_as(&record), controller);
}

#[test]
fn chips_that_read_back_alike_are_listed_together() {
    let lab = Lab::new();
    let _server = serve(&lab, "4bit", "--controller st7066u", None);

    let diagnosis = lab.json("doctor --rack rack.toml", 0);

    assert_eq!(diagnosis["answers_like"], json!(HITACHI_AND_ITS_TWINS));
    assert_eq!(tested_as(&diagnosis), "hd44780u");
}

#[test]
fn a_run_says_which_profile_it_took_and_uses_its_row_addresses() {
    let lab = Lab::new();
    let _server = serve(&lab, "4bit", "--controller ks0073", None);

    let ran = lab.run("run --rack rack.toml --scenario four-line-mode --out out");

    let words = "No controller was named, so it is tested as ks0073";
    ran.exits(0).says(words).says("1 passed");
    assert!(lab.read("out/index.html").contains(words));
    assert!(lab.read("out/junit.xml").contains(words));
}

#[rstest]
#[case("ks0073", "hd44780u")]
#[case("hd44780u", "ks0073")]
#[case("us2066", "ks0073")]
#[case("ws0010", "st7066u")]
#[case("hd44780u", "ws0010")]
fn a_name_that_does_not_fit_is_answered_with_one_that_does(
    #[case] controller: &str,
    #[case] declared: &str,
) {
    let lab = Lab::new();
    let _server = serve(
        &lab,
        "4bit",
        &format!("--controller {controller}"),
        Some(declared),
    );
    let advice = format!("set `controller = \"{controller}\"`");

    lab.run("doctor --rack rack.toml").exits(1).says(&advice);
    lab.run("qualify --rack rack.toml").exits(3).says(&advice);
    lab.run("run --rack rack.toml").exits(3).says(&advice);
}

#[test]
fn a_bad_cell_in_a_clone_that_is_not_named_is_found() {
    let lab = Lab::new();
    let _server = serve(
        &lab,
        "4bit",
        "--controller us2066 --fault ddram-bit:0x21:1:1",
        None,
    );

    let record = lab.json("qualify --rack rack.toml", 1);

    assert_eq!(record["causes"], json!(["ddram-bit:0x21:1:1"]));
}

#[test]
fn a_slow_clone_that_is_not_named_is_recognised_too() {
    let lab = Lab::new();
    let _server = serve(
        &lab,
        "4bit",
        "--controller ws0010 --fault slow-enable:900ns",
        None,
    );

    let diagnosis = lab.json("doctor --rack rack.toml", 1);

    assert_eq!(diagnosis["health"], "slow");
    assert_eq!(diagnosis["answers_like"], json!(["ws0010"]));
}

#[test]
fn a_controller_that_no_profile_fits_is_not_taken_for_bad_wiring() {
    let lab = Lab::new();
    lab.write("odd.toml", "name = 'odd'\nquirks = ['dummy-read']");
    let _server = serve(&lab, "4bit", "--controller odd.toml", None);

    let ran = lab.run("qualify --rack rack.toml");

    ran.exits(3).says("answers like no profile that is known");
}

#[test]
fn a_users_profile_is_listed_with_those_that_it_answers_like() {
    let lab = Lab::new();
    lab.write("mine.toml", "name = 'mine'\nbased-on = 'ks0073'");

    let diagnosis = lab.json("doctor --controller mine.toml", 0);

    assert_eq!(diagnosis["answers_like"], json!(["mine", "ks0073"]));
}

/// A KS0066U takes 11 cycles for data. At 200 kHz that is 55 µs, and Hitachi allows 52.6.
#[test]
fn a_twin_that_is_not_named_is_judged_by_its_own_cycles() {
    let lab = Lab::new();
    let _server = serve(&lab, "4bit", "--controller ks0066u --fosc 202", None);

    let record = lab.json("qualify --rack rack.toml", 0);

    assert_eq!(tested_as(&record), "ks0066u");
}

#[rstest]
#[case("--controller ks0066u --fosc 200", Some("hd44780u"), "ks0066u")]
#[case("--fault slow-start:25ms", None, "st7066u")]
fn a_module_within_a_twins_limits_is_neither_accepted_nor_rejected(
    #[case] flags: &str,
    #[case] declared: Option<&str>,
    #[case] twin: &str,
) {
    let lab = Lab::new();
    let _server = serve(&lab, "4bit", flags, declared);

    let ran = lab.run("qualify --rack rack.toml");

    ran.exits(3)
        .says(&format!("within the limits of the {twin}"));
}

#[test]
fn a_module_past_every_twins_limits_is_rejected_though_none_is_named() {
    let lab = Lab::new();
    let _server = serve(&lab, "4bit", "--fosc 170", None);

    lab.run("qualify --rack rack.toml")
        .exits(1)
        .says("Oscillator is too slow");
}

#[test]
fn no_twin_excuses_a_module_from_a_users_own_profile() {
    Lab::new()
        .write("mine.toml", "name = 'mine'\nslowest-khz = 250")
        .run("qualify --controller mine.toml --fosc 230")
        .exits(1);
}

#[test]
fn a_twin_whose_data_is_slower_than_a_fixed_pace_passes_at_a_safe_one() {
    let lab = Lab::new();
    let _server = serve(&lab, "8bit", "--controller ks0066u --fosc 252", None);

    let result = lab.result("run --rack rack.toml --scenario an1745-8bit", 0);

    assert!(result["notes"].to_string().contains("only at a safe pace"));
}
