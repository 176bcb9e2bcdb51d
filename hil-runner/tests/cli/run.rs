//! The main job.

use hd44780_model::{Geometry, Profile};
use rstest::rstest;
use serde_json::json;

use crate::support::{Lab, codes, count, each, list, screen};

/// `--strict` makes any finding a failure.
#[rstest]
fn the_built_in_scenarios_pass_with_no_finding(
    #[values("16x2", "20x4")] geometry: &str,
    #[values("4bit", "8bit", "pcf8574")] bus: &str,
    #[values("--fosc 190", "--fosc 350 --supply 3.3 --no-power-pin")] conditions: &str,
) {
    let run = Lab::new().json(
        &format!("run --strict --geometry {geometry} --bus {bus} {conditions}"),
        0,
    );
    assert!(count(&run, "sim", "pass") >= 30);
}

#[test]
fn every_geometry_controller_rom_and_backpack_passes_and_every_scenario_runs_somewhere() {
    let (lab, mut passed) = (Lab::new(), std::collections::BTreeSet::new());
    let buses = [
        "4bit",
        "8bit",
        "pcf8574-mjkdz",
        "pcf8574-lcdxio",
        "pcf8574-lcm1602",
    ];
    let pairs = Geometry::ALL.iter().flat_map(|geometry| {
        Profile::built_in()
            .iter()
            .map(move |profile| (geometry, &profile.name))
    });
    for (index, (geometry, controller)) in pairs
        .enumerate()
        .filter(|(index, it)| index % 3 == 0 || *it.0 == Geometry::G20x4)
    {
        let bus = if controller == "hd44780u" {
            "8bit"
        } else {
            buses[index % 5]
        };
        let (rom, power) = (
            ["a00", "a02", "cyrillic", "western"][index / 3 % 4],
            ["", "--no-power-pin"][index / 2 % 2],
        );
        let run = lab.json(&format!("run --strict --geometry {geometry} --controller {controller} --bus {bus} --rom {rom} --junk-seed {index} {power}"), 0);
        passed.extend(
            list(&run["results"])
                .iter()
                .filter(|case| case["verdict"] == "pass")
                .map(|case| case["scenario"].to_string()),
        );
    }
    let usual = lab.json("run", 0);
    let missed = |case: &&serde_json::Value| {
        case["verdict"] != "pass" && !passed.contains(&case["scenario"].to_string())
    };
    assert_eq!(list(&usual["results"]).iter().find(missed), None);
}

#[test]
fn a_bad_bit_is_shown_with_its_address_and_step() {
    let lab = Lab::new();
    lab.scenario("text", r#""init"; { print = "Hello" }; { goto = [1, 3] }; { print = "world" }; "home"; { expect-screen = ["Hello", "   world"] }"#);
    insta::assert_snapshot!(
        lab.run("run text.toml --fault ddram-bit:0x45:4:0")
            .exits(1)
            .out
    );
    lab.run("run --fault ddram-bit:0x45:3:0")
        .exits(1)
        .says("DDRAM 0x45: expected 0xFF, read 0xF7");
}

#[rstest]
#[case("ddram-bit:0x00:0:1", "DDRAM 0x00")]
#[case("ddram-bit:0x67:7:0", "DDRAM 0x67")]
#[case("ddram-bit:0x08:5:0", "DDRAM 0x08")]
#[case("ddram-alias:0x05:0x25", "DDRAM 0x05")]
#[case("cgram-bit:0x11:2:1", "CGRAM 0x11")]
#[case("cgram-bit:0x3F:4:0", "CGRAM 0x3F")]
#[case("cgram-alias:0x01:0x21", "CGRAM 0x01")]
#[case("clear-keeps-address", "address counter: expected 0x00")]
#[case("ddram-bit:0xC5:3:0 --geometry 40x4", "DDRAM 0x45 of controller 1")]
fn a_fault_of_the_module_fails(#[case] fault: &str, #[case] words: &str) {
    Lab::new()
        .run(&format!("run -q --fault {fault}"))
        .exits(1)
        .says(words);
}

#[rstest]
fn a_fault_of_the_wiring_is_one_rig_error(
    #[values(
        "stuck-low:D5",
        "stuck-high:RS",
        "open:E",
        "short:D4:D5",
        "swap:D5:D6",
        "rw-grounded",
        "absent",
        "busy-stuck"
    )]
    fault: &str,
    #[values("4bit", "8bit", "pcf8574")] bus: &str,
) {
    let ran = Lab::new()
        .run(&format!("run --bus {bus} --fault {fault}"))
        .exits(3)
        .says(fault)
        .says("0 passed, 0 failed");
    assert_eq!(ran.out.matches("ERROR").count(), 1);
}

#[rstest]
fn a_lost_strobe_never_passes(#[values(60, 500, 1_500, 20_000)] strobe: u32) {
    assert!(matches!(
        Lab::new()
            .run(&format!("run -q --fault slip:{strobe}"))
            .code,
        Some(1 | 3)
    ));
}

#[test]
fn a_write_only_bus_never_passes() {
    Lab::new()
        .run("run --bus mcp23008")
        .exits(3)
        .says("write-only");
}

#[rstest]
#[case::screen(r#"{ expect-screen = ["Hallo"] }"#, "from row 0, column 1")]
#[case::missing_row(r#"{ expect-screen = [] }"#, "from row 0, column 0")]
#[case::too_wide(
    r#"{ expect-screen = ["Hello           x"] }"#,
    "does not fit 16 columns"
)]
#[case::too_tall(r#"{ expect-screen = ["Hello", "", "x"] }"#, "by 2 rows")]
#[case::ddram(
    "{ expect-ddram = { at = 3, bytes = 'lO' } }",
    "DDRAM 0x04: expected 0x4F, read 0x6F"
)]
#[case::no_such_address("{ expect-ddram = { at = 0x28, bytes = ' ' } }", "no such address")]
#[case::address("{ expect-address = 4 }", "address counter: expected 0x04, read 0x05")]
#[case::cgram(
    "{ glyph = { slot = 1, rows = [3] } }; { expect-cgram = { at = 8, bytes = [2] } }",
    "CGRAM 0x08"
)]
#[case::a_later_one_is_right(
    r#"{ expect-address = 4 }; "clear"; { expect-screen = [] }"#,
    "at step 3"
)]
#[case::guess_that_nobody_has(
    r#"{ command = 0xA8 }; { data = "x" }; { expect-screen = ["Hello", "y"] }"#,
    "row 1"
)]
fn a_wrong_expectation_fails(#[case] steps: &str, #[case] words: &str) {
    Lab::new()
        .scenario(
            "wrong",
            &format!(r#""init"; {{ print = "Hello" }}; {steps}"#),
        )
        .run("run wrong.toml")
        .exits(1)
        .says(words)
        .says("look at the scenario");
}

#[rstest]
fn the_last_scenarios_glyph_cannot_satisfy_this_one(#[values("", "--no-power-pin")] flags: &str) {
    let (lab, expect) = (
        Lab::new(),
        "{ expect-cgram = { at = 0, bytes = [1, 2, 3, 4] } }",
    );
    lab.scenario(
        "a",
        &format!(r#""init"; {{ glyph = {{ slot = 0, rows = [1, 2, 3, 4] }} }}; {expect}"#),
    )
    .scenario("b", &format!(r#""init"; {expect}"#));
    assert_eq!(
        each(
            &lab.json(&format!("run a.toml b.toml {flags}"), 1)["results"],
            "verdict"
        ),
        ["pass", "fail"]
    );
}

#[test]
fn a_guess_is_shown_but_never_fails_and_is_not_verified() {
    let lab = Lab::new();
    lab.scenario("gap", r#""init"; { command = 0xA9 }; { data = "x" }; { read = 1 }; { expect-screen = ["", "x"] }"#);
    let case = &lab.json("run gap.toml", 0)["results"][0];
    assert_eq!(
        (codes(case), &case["verified"], &case["unverified"]),
        (
            vec!["invalid-address", "invalid-read"],
            &json!(0),
            &json!(146)
        )
    );
    assert!(
        case["notes"][0].to_string().contains("not verified") && case["findings"][0]["line"] == 3
    );
    lab.run("run gap.toml").says("nothing was verified");
    lab.run("run gap.toml --strict")
        .exits(1)
        .says("invalid-address");
    lab.scenario(
        "sure",
        r#""init"; { expect-ddram = { at = 0, bytes = " " } }; { expect-screen = [] }"#,
    );
    let case = &lab.json("run sure.toml", 0)["results"][0];
    assert_eq!(
        (&case["verified"], &case["unverified"], &case["notes"]),
        (&json!(81), &json!(64), &json!([]))
    );
}

#[rstest]
#[case::guessed_byte(
    "{ command = 0xA9 }; { data = 'x' }; { expect-ddram = { at = 0x40, bytes = 'x' } }",
    true
)]
#[case::unwritten_glyph("{ expect-cgram = { at = 0, bytes = [0] } }", true)]
#[case::sure_byte("{ print = 'x' }; { expect-ddram = { at = 0, bytes = 'x' } }", false)]
#[case::full_row(
    "{ print = '1234567890123456' }; { expect-screen = ['1234567890123456', '', ' '] }",
    false
)]
fn only_an_expectation_that_rests_on_a_guess_is_noted(#[case] steps: &str, #[case] noted: bool) {
    let run = Lab::new()
        .scenario("s", &format!("'init'; {steps}"))
        .json("run s.toml", 0);
    assert_eq!(
        run["results"][0]["notes"]
            .to_string()
            .contains("rests on a guess"),
        noted
    );
}

#[test]
fn expecting_what_a_faulty_module_holds_does_not_pass_it() {
    let lab = Lab::new();
    lab.scenario(
        "s",
        "'init'; { print = 'A' }; { expect-ddram = { at = 0, bytes = '@' } }",
    );
    let mismatch = &lab.json("run s.toml --fault ddram-bit:0:0:0", 1)["results"][0]["mismatch"];
    assert_eq!(
        (&mismatch["module_differs"], &mismatch["cells"]),
        (&json!(true), &json!([[0, 0]]))
    );
    assert_eq!(
        (
            &mismatch["first_differed"]["step"],
            &mismatch["seen_at"]["step"]
        ),
        (&json!(2), &json!(3))
    );
}

#[test]
fn a_read_step_is_compared_too() {
    let lab = Lab::new();
    lab.scenario(
        "read",
        r#""init"; { data = [0x41] }; { command = 0x80 }; { read = 1 }; "clear""#,
    );
    lab.run("run read.toml --fault ddram-bit:0:0:0")
        .exits(1)
        .says("data read: expected 0x41, read 0x40")
        .says("at step 4");
}

#[test]
fn a_fault_that_only_the_set_up_sees_still_fails() {
    Lab::new()
        .run("run --scenario hello --fault cgram-bit:0x00:0:0")
        .exits(1)
        .says("CGRAM 0x00")
        .says("before step 1");
}

#[test]
fn the_step_is_found_in_a_long_scenario() {
    let (lab, idle) = (Lab::new(), "{ wait = '1us' }; ".repeat(40));
    lab.scenario(
        "long",
        &format!("'init'; {{ expect-address = 0 }}; {idle}{{ print = 'A' }}; {idle}'home'"),
    );
    lab.run("run long.toml --fault ddram-bit:0:0:0")
        .exits(1)
        .says("first differed after step 43 (long.toml:44)");
}

#[rstest]
#[case::mid_byte("{ nibble = 0xC }", "{ nibble = 1 }; { data = 'b' }", "a| b")]
#[case::in_cgram("{ command = 0x40 }", "{ data = 'b' }", "a|")]
#[case::counting_down("{ command = [0x05, 0x85] }", "{ data = 'bc' }", "  a   cb|")]
#[case::end_of_a_row(
    "{ print = '123456789012345' }",
    "{ print = 'b' }",
    "a123456789012345|b"
)]
#[case::eight_bit_mode(
    "{ command = 0x38 }",
    "{ nibble = 2 }; { command = 0x28 }; { data = 'b' }",
    "ab|"
)]
fn a_checkpoint_puts_the_controller_back(
    #[case] before: &str,
    #[case] after: &str,
    #[case] shown: &str,
) {
    let lab = Lab::new();
    lab.scenario(
        "s",
        &format!("'init'; {{ print = 'a' }}; {before}; {{ expect-ddram = {{ at = 0, bytes = 'a' }} }}; {after}"),
    );
    assert_eq!(
        screen(&lab.json("run s.toml --strict", 0)["results"][0]),
        shown
    );
}

#[test]
fn a_slow_module_skips_fixed_pacing_or_is_told_of_it() {
    let lab = Lab::new();
    lab.run("run --scenario an1745-4bit --fosc 190")
        .exits(3)
        .says("needs 250 kHz, and the module's oscillator measures 190 kHz")
        .says("Nothing was tested");
    lab.run("run --scenario an1745-4bit --fosc 250").exits(0);
    lab.run("run --scenario an1745-4bit --fosc 250 --fault ddram-bit:4:0:1")
        .exits(1);
    lab.scenario(
        "paced",
        "'init'; { pace = '40us' }; { data = 'Hello' }; { expect-screen = ['Hello'] }",
    );
    lab.run("run paced.toml").exits(0);
    lab.run("run paced.toml --fosc 190")
        .exits(1)
        .says("fixed pace outruns the module")
        .says("declare `min-fosc`");
}

#[test]
fn a_fast_module_is_not_blamed_for_a_write_that_the_reference_lost() {
    let lab = Lab::new();
    lab.scenario(
        "hasty",
        "'init'; { pace = '30us' }; { data = 'Hello' }; { expect-screen = ['Hello'] }",
    );
    assert_eq!(
        codes(&lab.json("run hasty.toml --fosc 350", 0)["results"][0]),
        ["write-while-busy"]
    );
    lab.run("run hasty.toml").exits(1).says("outruns");
}

#[test]
fn a_power_cycle_adds_no_wait_and_needs_the_pin() {
    let lab = Lab::new();
    lab.scenario("early", "'power-cycle'; { command = 0x38 }");
    assert_eq!(
        codes(&lab.json("run early.toml --bus 8bit", 0)["results"][0]),
        ["power-on-wait"]
    );
    lab.run("run early.toml --no-power-pin")
        .exits(3)
        .says("needs a power pin");
}

#[test]
fn a_profile_file_changes_the_reference_and_the_driver() {
    let lab = Lab::new();
    lab.write("slow.toml", "name = 'slow'\nclear-cycles = 2000\ninstruction-cycles = 40\npower-on-busy = '90ms'\npower-on-wait-5v = '100ms'");
    let run = lab.json(
        "run --controller slow.toml --bus pcf8574 --tag driver --strict --fosc 190",
        0,
    );
    assert_eq!(run["benches"][0]["module"]["controller"], "slow");
}

#[test]
fn scenarios_are_chosen_by_name_tag_and_shard() {
    let lab = Lab::new();
    let names =
        |flags: &str| each(&lab.json(&format!("run {flags}"), 0)["results"], "scenario").join(" ");
    assert_eq!(names("--scenario 'ddram-*' --tag smoke"), "ddram-bits");
    assert_eq!(
        [
            names("--tag smoke --shard 1/2"),
            names("--tag smoke --shard 2/2")
        ],
        ["clear goto", "ddram-bits hello"]
    );
    assert_eq!(
        lab.json("run --scenario hello --repeat 3", 0)["results"][0]["attempts"],
        3
    );
    assert!(
        lab.json("run --scenario hello --soak 1s", 0)["results"][0]["attempts"].as_u64() > Some(1)
    );
}
