//! A user's own scenarios: what is expected, what is only guessed, and which step is blamed.

use rstest::rstest;
use serde_json::json;

use crate::support::{Lab, codes, each, screen};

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
    let lab = Lab::new();
    lab.scenario("wrong", &format!("'init'; {{ print = 'Hello' }}; {steps}"));

    lab.run("run wrong.toml")
        .exits(1)
        .says(words)
        .says("look at the scenario");
}

#[rstest]
fn the_last_scenarios_glyph_cannot_satisfy_this_one(#[values("", "--no-power-pin")] flags: &str) {
    let lab = Lab::new();
    let define = "{ glyph = { slot = 0, rows = [1, 2, 3, 4] } }";
    let expect = "{ expect-cgram = { at = 0, bytes = [1, 2, 3, 4] } }";
    lab.scenario("a", &format!("'init'; {define}; {expect}"));
    lab.scenario("b", &format!("'init'; {expect}"));

    let run = lab.json(&format!("run a.toml b.toml {flags}"), 1);

    assert_eq!(each(&run["results"], "verdict"), ["pass", "fail"]);
}

/// `gap.toml` writes at 0x29, between the two lines, where the datasheet gives no address.
fn lab_with_a_write_in_the_gap() -> Lab {
    let lab = Lab::new();
    lab.scenario(
        "gap",
        "'init'; { command = 0xA9 }; { data = 'x' }; { read = 1 }; { expect-screen = ['', 'x'] }",
    );
    lab
}

#[test]
fn a_guess_never_fails_and_is_not_verified() {
    let result = lab_with_a_write_in_the_gap().result("run gap.toml", 3);

    assert_eq!(result["verdict"], "error");
    assert_eq!(codes(&result), ["invalid-address", "invalid-read"]);
    assert_eq!(result["findings"][0]["line"], 3);
    assert_eq!(result["verified"], 0);
    assert_eq!(result["unverified"], 146);
    assert!(result["notes"][0].to_string().contains("not verified"));
}

#[test]
fn the_terminal_says_when_all_was_guessed() {
    lab_with_a_write_in_the_gap()
        .run("run gap.toml")
        .says("nothing was verified");
}

#[test]
fn strict_fails_the_step_that_needs_a_guess() {
    lab_with_a_write_in_the_gap()
        .run("run gap.toml --strict")
        .exits(1)
        .says("invalid-address");
}

#[test]
fn without_a_guess_all_but_the_unwritten_glyphs_is_verified() {
    let lab = Lab::new();
    lab.scenario(
        "sure",
        "'init'; { expect-ddram = { at = 0, bytes = ' ' } }; { expect-screen = [] }",
    );

    let result = lab.result("run sure.toml", 0);

    // DDRAM and the address counter, and then CGRAM.
    assert_eq!(result["verified"], 81);
    assert_eq!(result["unverified"], 64);
    assert_eq!(result["notes"], json!([]));
}

/// The notes on a scenario that passes, with these steps after `init`.
fn notes_on(steps: &str) -> String {
    let lab = Lab::new();
    lab.scenario("s", &format!("'init'; {steps}"));
    lab.result("run s.toml", 0)["notes"].to_string()
}

#[rstest]
#[case::guessed_byte(
    "{ expect-address = 0 }; { command = 0xA9 }; { data = 'x' }; \
     { expect-ddram = { at = 0x40, bytes = 'x' } }"
)]
#[case::guessed_screen(
    "{ expect-address = 0 }; { command = 0xA9 }; { data = 'x' }; { expect-screen = ['', 'x'] }"
)]
#[case::bits_above_the_dots(
    "{ command = 0x40 }; { data = [0xFF] }; { expect-cgram = { at = 0, bytes = [0xFF] } }"
)]
fn an_expectation_that_rests_on_a_guess_is_noted(#[case] steps: &str) {
    assert!(notes_on(steps).contains("rests on a guess"));
}

#[test]
fn an_unwritten_glyph_row_that_the_module_does_hold_is_noted_as_a_guess() {
    let expecting = |byte| format!("{{ expect-cgram = {{ at = 0, bytes = [{byte}] }} }}");
    let lab = Lab::new();
    lab.scenario("s", &format!("'init'; {}", expecting(json!(0xEE))));
    let held = lab.result("run s.toml", 1)["mismatch"]["differences"][0]["actual"].take();

    assert!(notes_on(&expecting(held)).contains("rests on a guess"));
}

#[test]
fn a_bit_above_the_dots_that_is_expected_and_missing_does_not_pass() {
    Lab::new()
        .scenario(
            "s",
            "'init'; { command = 0x40 }; { data = [0xFF] }; \
             { expect-cgram = { at = 0, bytes = [0xFF] } }",
        )
        .run("run s.toml --fault cgram-bit:0:7:0")
        .exits(3)
        .says("does not meet an expectation");
}

#[rstest]
#[case::sure_byte("{ print = 'x' }; { expect-ddram = { at = 0, bytes = 'x' } }")]
#[case::full_row(
    "{ print = '1234567890123456' }; { expect-screen = ['1234567890123456', '', ' '] }"
)]
fn a_sure_expectation_is_not_noted_as_a_guess(#[case] steps: &str) {
    assert!(!notes_on(steps).contains("rests on a guess"));
}

#[test]
fn expecting_what_a_faulty_module_holds_does_not_pass_it() {
    let lab = Lab::new();
    lab.scenario(
        "s",
        "'init'; { print = 'A' }; { expect-ddram = { at = 0, bytes = '@' } }",
    );

    let result = lab.result("run s.toml --fault ddram-bit:0:0:0", 1);

    let mismatch = &result["mismatch"];
    assert_eq!(mismatch["module_differs"], true);
    assert_eq!(mismatch["cells"], json!([[0, 0]]));
    assert_eq!(mismatch["first_differed"]["step"], 2);
    assert_eq!(mismatch["seen_at"]["step"], 3);
}

#[test]
fn a_read_step_is_compared_too() {
    let lab = Lab::new();
    lab.scenario(
        "read",
        "'init'; { data = [0x41] }; { command = 0x80 }; { read = 1 }; 'clear'",
    );

    lab.run("run read.toml --fault ddram-bit:0:0:0")
        .exits(1)
        .says("data read: expected 0x41, read 0x40")
        .says("at step 4");
}

#[test]
fn the_step_is_found_in_a_long_scenario() {
    let lab = Lab::new();
    let idle = "{ wait = '1us' }; ".repeat(40);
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
    let checkpoint = "{ expect-ddram = { at = 0, bytes = 'a' } }";
    lab.scenario(
        "s",
        &format!("'init'; {{ print = 'a' }}; {before}; {checkpoint}; {after}"),
    );

    let result = lab.result("run s.toml --strict", 0);

    assert_eq!(screen(&result), shown);
}
