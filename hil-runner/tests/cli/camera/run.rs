//! `run` with a camera, and what it says without one.

use rstest::rstest;
use serde_json::json;

use super::{COPY, write_rack};
use crate::support::{Lab, count, each, list};

/// A small picture, with no old frames.
const CAMERA: &str = "--camera --camera-seed 62";

#[rstest]
#[case("shift-left", "the glass was not seen (display shift)")]
#[case("display-control", "the glass was not seen (display off, cursor)")]
#[case("glyph", "the glass was not seen (custom glyphs)")]
#[case("rom-a00", "the glass was not seen (ROM symbols)")]
fn with_no_camera_a_pass_says_what_was_not_seen(#[case] scenario: &str, #[case] note: &str) {
    let lab = Lab::new();
    let line = format!("run --scenario {scenario} --fault shift-ignored --out out");

    let result = lab.result(&line, 0);

    assert_eq!(result["notes"], json!([note]));
    assert_eq!(result["screens_seen"], 0);
    assert!(lab.read("out/junit.xml").contains(note));
    assert_eq!(lab.result("report out", 0)["notes"], json!([note]));
    lab.run(&line).says(note);
}

#[test]
fn a_healthy_module_passes_every_scenario_with_its_screens_seen() {
    let run = Lab::new().json(&format!("run {CAMERA} --bus 8bit"), 0);

    let results = list(&run["results"]).iter();
    let seen: u64 = results
        .map(|case| case["screens_seen"].as_u64().unwrap())
        .sum();
    assert!(seen >= 40, "{seen}");
}

#[rstest]
#[case("shift-ignored", "shift-left", "  left          ")]
#[case("display-off-ignored", "display-control", "kept            ")]
fn what_only_the_glass_shows_fails(
    #[case] fault: &str,
    #[case] scenario: &str,
    #[case] seen: &str,
) {
    let lab = Lab::new();
    let line = format!("run {CAMERA} --scenario hello --scenario {scenario} --fault {fault}");

    let run = lab.json(&line, 1);

    let failures = list(&run["results"])
        .iter()
        .filter(|case| case["verdict"] == "fail");
    let failures = Vec::from_iter(failures);
    assert_eq!(failures.len(), 1);
    assert_eq!(failures[0]["flaky"], false);
    assert_eq!(failures[0]["mismatch"]["actual"][0], seen);
    assert!(failures[0]["repeat"].as_str().unwrap().contains(CAMERA));
}

#[rstest]
#[case::cursor("'init'; { print = 'a' }; { command = 0x0E }", "a", [0, 1, 2, 7])]
#[case::custom_glyph("'init'; { glyph = { slot = 0, rows = [0, 4] } }; { print = '₀' }", "₀", [0, 0, 2, 1])]
#[case::letter("'init'; { print = 'H' }", "H", [0, 0, 4, 0])]
fn a_dead_dot_fails_the_screen_that_lights_it(
    #[case] steps: &str,
    #[case] text: &str,
    #[case] dot: [u8; 4],
) {
    let lab = Lab::new();
    lab.scenario("s", &format!("{steps}; {{ expect-screen = ['{text}'] }}"));
    let [row, column, x, y] = dot;
    let line = format!("run s.toml {CAMERA} --fault dead-dot:{row}:{column}:{x}:{y} --out out");

    let result = lab.result(&line, 1);

    assert_eq!(result["mismatch"]["photograph"]["wrong_dots"], json!([dot]));
    let page = lab.read("out/index.html");
    let mark = format!("M{} {}h1v1h-1z", 4 + column * 6 + x, 4 + y);
    assert!(page.contains("data:image/jpeg;base64,/9j/") && page.contains(&mark));
    lab.run("report out --out again").exits(1);
    assert!(lab.read("again/index.html").contains(&mark));
}

#[test]
fn a_dead_dot_that_no_scenario_lights_fails_the_run_and_its_shards_still_merge() {
    let lab = Lab::new();
    let line = format!("run {CAMERA} --scenario hello --scenario goto --fault dead-dot:1:15:4:7");

    let first = lab.json(&format!("{line} --shard 1/2 --out first"), 1);
    lab.run(&format!("{line} --shard 2/2 --out second"))
        .exits(1);

    assert_eq!(each(&first["results"], "verdict"), ["pass", "fail"]);
    assert_eq!(first["results"][1]["scenario"], "/glass");
    lab.run("report first second --out merged").exits(1);
}

#[test]
fn another_rom_fails_only_the_screens_with_its_symbols() {
    let lab = Lab::new();
    let _server = lab.serve("lcd", "--picture glass.png --rom a02");
    write_rack(&lab, COPY, "");

    let ran = lab.run("run --rack rack.toml --scenario hello --scenario rom-a00");

    let ran = ran.exits(1).says("1 passed, 1 failed");
    ran.says("shows the a02 ROM, and the bench says a00");
}

#[rstest]
#[case::rw_grounded("--fault rw-grounded", "write-only = true")]
#[case::backpack("--bus mcp23008", "bus = 'mcp23008'")]
fn a_write_only_bench_passes_on_what_the_camera_sees(#[case] flags: &str, #[case] keys: &str) {
    let lab = Lab::new();
    let _server = lab.serve("lcd", &format!("--picture glass.png {flags}"));
    write_rack(&lab, COPY, keys);

    let run = lab.json("run --rack rack.toml", 0);

    let case = |name: &str| {
        list(&run["results"])
            .iter()
            .find(|case| case["scenario"] == name)
            .unwrap()
    };
    assert!(count(&run, "a", "pass") >= 20);
    assert_eq!(case("ddram-bits")["verdict"], "skip");
    assert_eq!(case("read-data")["verdict"], "skip");
    assert_eq!(case("hello")["screen"][0], "Hello           ");
    assert_eq!(case("hello")["screens_seen"], 2);
    assert!(
        case("hello")["notes"][0]
            .to_string()
            .contains("needs read-back")
    );
}

#[rstest]
#[case::fault_of_the_glass("--fault shift-ignored", "--scenario shift-left", 1)]
#[case::wrong_expectation("", "wrong.toml", 1)]
#[case::guessed_screen("", "hasty.toml", 3)]
#[case::guessed_screen_after_a_blink("", "blink.toml", 3)]
#[case::pace_too_quick_for_a_slow_module("--fosc 200", "brisk.toml", 3)]
#[case::bad_cell_where_h_is_read_out("--fault ddram-bit:0x07:3:0", "--scenario hello", 3)]
#[case::nothing_to_see("", "--scenario ddram-bits", 3)]
#[case::no_module("--fault absent", "--scenario hello", 3)]
#[case::crossed_wires("--fault swap:D4:D5", "--scenario hello", 3)]
fn a_write_only_bench_never_passes_unseen(
    #[case] flags: &str,
    #[case] scenario: &str,
    #[case] code: i32,
) {
    let lab = Lab::new();
    let _server = lab.serve(
        "lcd",
        &format!("--picture glass.png --fault rw-grounded {flags}"),
    );
    write_rack(&lab, COPY, "write-only = true");
    lab.scenario(
        "wrong",
        "'init'; { print = 'Hello' }; { expect-screen = ['Hallo'] }",
    );
    lab.scenario(
        "hasty",
        "'init'; { pace = '1us' }; { data = 'ab' }; { expect-screen = ['a'] }",
    );

    lab.scenario(
        "blink",
        "'init'; { command = 0x0D }; { expect-screen = [] }; { pace = '1us' }; \
        { command = [0x0C, 0x0C] }; { expect-screen = [] }",
    );
    lab.scenario(
        "brisk",
        "'init'; { pace = '1250us' }; { command = 1 }; { data = 'abc' }; \
        { expect-screen = ['abc'] }",
    );

    lab.run(&format!("run --rack rack.toml {scenario}"))
        .exits(code);
}

#[test]
fn a_letter_with_a_dead_row_through_it_fails() {
    let result = Lab::new().result(
        &format!("run {CAMERA} --scenario hello --fault dead-row:3"),
        1,
    );

    assert_eq!(result["verdict"], "fail");
}

#[test]
fn a_shift_that_a_slow_module_may_have_lost_is_not_blamed() {
    let lab = Lab::new();
    let steps = "'init'; { print = 'abcd' }; { pace = '40us' }; { command = [0x18, 0x18] }";
    lab.scenario("s", &format!("{steps}; {{ expect-screen = ['cd'] }}"));

    let result = lab.result(&format!("run s.toml {CAMERA} --fosc 200"), 0);

    assert!(
        result["glass_not_seen"]
            .to_string()
            .contains("a write may have been lost")
    );
}
