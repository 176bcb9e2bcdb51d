//! `qualify` and `compare` with a camera, and what they say without one.

use serde_json::json;

use super::{COPY, write_rack};
use crate::support::{Lab, each, list};

#[test]
fn with_nobody_to_look_the_verdicts_own_line_says_so() {
    let lab = Lab::new();

    let ran = lab.run("qualify --fault dead-row:3");

    ran.exits(0)
        .says("ACCEPT bench sim (the glass was not checked)");
    let record = lab.read_json("hil-reports/qualify-bench-sim.json");
    assert_eq!(record["glass_checked_by"], json!(null));
    assert_eq!(record["rom_seen"], json!(null));
    let page = lab.read("hil-reports/qualify-bench-sim.html");
    assert!(page.contains("(the glass was not checked)</h1>"));
}

#[test]
fn require_glass_is_met_by_a_camera_and_not_without() {
    let lab = Lab::new();
    lab.write("limits.toml", "require-glass = true");

    let unseen = lab.json("qualify --limits limits.toml", 3);
    let seen = lab.json("qualify --limits limits.toml --camera", 0);

    assert!(unseen["reasons"][0].to_string().contains("require-glass"));
    assert_eq!(seen["glass_checked_by"], "camera");
    assert_eq!(seen["rom_seen"], "a00");
    assert_eq!(each(&seen["glass"], "answer"), ["yes"; 9]);
}

#[test]
fn a_write_only_module_can_be_rejected_for_its_glass_but_not_accepted() {
    for (fault, code) in [("", 3), ("--fault dead-row:9", 1)] {
        let lab = Lab::new();
        let _server = lab.serve(
            "lcd",
            &format!("--picture glass.png --fault rw-grounded {fault}"),
        );
        write_rack(&lab, COPY, "write-only = true");

        let record = lab.json("qualify --rack rack.toml", code);

        assert_eq!(record["glass_checked_by"], "camera");
    }
}

#[test]
fn compare_shows_the_glyphs_that_differ_and_goes_by_the_rom_that_was_seen() {
    let lab = Lab::new();
    write_rack(&lab, COPY, "");
    for (rom, code) in [("a00", 0), ("a02", 1)] {
        let server = lab.serve("lcd", &format!("--picture glass.png --rom {rom}"));
        lab.json(
            &format!("qualify --rack rack.toml --vendor {rom} --out ."),
            code,
        );
        server.stop();
    }
    let line = "compare qualify-a00.json qualify-a02.json --out .";

    let table = lab.json(line, 0);

    let glyph = |code: u8| {
        list(&table["glyphs"])
            .iter()
            .find(|glyph| glyph["code"] == code)
    };
    let yen = [0x11, 0x0A, 0x1F, 0x04, 0x1F, 0x04, 0x04, 0x00];
    let backslash = [0x00, 0x10, 0x08, 0x04, 0x02, 0x01, 0x00, 0x00];
    assert_eq!(glyph(0x5C).unwrap()["dots"], json!([yen, backslash]));
    assert_eq!(glyph(b'A'), None);
    assert!(lab.read("compare.html").contains("0x5C"));
    lab.run(line)
        .says("Glyphs that differ")
        .says("its ROM is a02, not a00");
}
