//! `compare`.

use rstest::rstest;
use serde_json::json;

use crate::support::{Lab, each, list};

const COMPARE_ALL: &str =
    "compare r/qualify-script.json r/qualify-1-1.json r/qualify-slow.json --out r";

/// A typical, a fast and a slow module, whose vendors' names look like HTML, a formula and a path.
fn lab_with_three_records() -> Lab {
    let lab = Lab::new();
    for flags in [
        "--vendor '<script>'",
        "--vendor '=1+1' --fosc 300 --junk-seed 9",
        "--vendor ../slow --fosc 220",
    ] {
        lab.run(&format!("qualify {flags} --out r")).exits(0);
    }
    lab
}

#[test]
fn a_faster_module_is_a_drop_in_and_a_slower_one_is_not() {
    let table = lab_with_three_records().json(COMPARE_ALL, 0);

    assert_eq!(each(&table["replacements"], "drop_in"), ["yes", "no"]);
    let rows = list(&table["rows"]);
    let oscillator = rows.iter().find(|row| row["name"] == "Oscillator").unwrap();
    assert_eq!(oscillator["differs"], json!([false, true, true]));
}

#[test]
fn a_vendors_name_stays_text_in_the_spreadsheet_and_the_pages() {
    let lab = lab_with_three_records();

    lab.json(COMPARE_ALL, 0);

    let spreadsheet = lab.read("r/compare.csv");
    assert!(spreadsheet.contains("Vendor,<script>,'=1+1,../slow"));
    for name in ["r/compare.html", "r/qualify-script.html"] {
        let page = lab.read(name);
        assert!(page.contains("&lt;script&gt;"), "{name}");
        assert!(!page.contains("<script"), "{name}");
    }
}

#[test]
fn a_file_that_is_no_record_is_refused() {
    let lab = lab_with_three_records();
    lab.json(COMPARE_ALL, 0);

    lab.run("compare r/qualify-script.json r/compare.csv")
        .exits(2)
        .says("not a qualification record");
}

/// Qualifies two modules as `old.json` and `new.json`.
fn lab_with_records(old_flags: &str, new_flags: &str) -> Lab {
    let lab = Lab::new();
    lab.write("four.toml", "name = 'four'\nbased-on = 'ks0073'");
    lab.write("late.toml", "name = 'late'\npower-on-wait-5v = '100ms'");
    lab.write("slow-data.toml", "name = 'slow-data'\ndata-cycles = 20");
    lab.write("plain.toml", "name = 'plain'");
    lab.write(
        "old.json",
        lab.run(&format!("qualify --json {old_flags}")).out,
    );
    lab.write(
        "new.json",
        lab.run(&format!("qualify --json {new_flags}")).out,
    );
    lab
}

#[track_caller]
fn assert_replacement(lab: &Lab, drop_in: &str, reason: &str) {
    let table = lab.json("compare old.json new.json", 0);
    let replacement = &table["replacements"][0];
    assert_eq!(replacement["drop_in"], drop_in, "{replacement}");
    assert!(
        replacement["reasons"].to_string().contains(reason),
        "{replacement}"
    );
}

#[rstest]
#[case("", "--controller st7066u", "yes", "")]
#[case("", "--controller plain.toml", "yes", "")]
#[case("--controller ks0073", "--controller four.toml", "yes", "")]
#[case("--fosc 350", "--fosc 260", "yes", "")]
#[case("--no-power-pin", "", "yes", "")]
#[case(
    "--controller st7066u --fosc 150",
    "--controller st7066u --fosc 148",
    "yes",
    ""
)]
#[case(
    "",
    "--controller st7066u --fault slow-enable:400ns",
    "no",
    "enable pulse"
)]
#[case(
    "",
    "--controller st7066u --fault slow-start:44ms",
    "no",
    "Power-on time"
)]
#[case("--bus pcf8574", "--controller st7066u --fosc 100", "no", "Oscillator")]
#[case("--fosc 195", "--controller st7066u --fosc 170", "no", "Oscillator")]
#[case(
    "--fosc 200",
    "--controller slow-data.toml --fosc 200",
    "no",
    "slower in Data write"
)]
#[case("", "--controller four.toml", "no", "the four profile")]
#[case("", "--controller late.toml", "no", "100 ms after power-on")]
#[case(
    "--controller st7066u",
    "--controller late.toml",
    "no",
    "100 ms after power-on"
)]
#[case("", "--geometry 20x4", "no", "geometry")]
#[case("", "--rom a02", "no", "ROM")]
#[case("", "--supply 3.3", "no", "supply")]
#[case("", "--fault ddram-bit:1:1:1", "no", "rejected")]
#[case(
    "--controller ws0010",
    "--controller ws0010 --fault clear-keeps-address",
    "no",
    "clear goes home"
)]
#[case("", "--no-power-pin", "unknown", "not measured: Power-on time")]
#[case(
    "--bus pcf8574",
    "--bus pcf8574",
    "unknown",
    "not measured: Entry mode"
)]
#[case("--bus pcf8574", "--fosc 230", "unknown", "40us may not be safe")]
#[case(
    "--controller st7066u",
    "--fault slow-start:14ms",
    "unknown",
    "may be slower in Power-on"
)]
#[case(
    "--controller st7066u --no-power-pin",
    "",
    "unknown",
    "may be slower in Power-on"
)]
#[case(
    "--no-power-pin",
    "--controller st7066u --fault slow-start:30ms",
    "unknown",
    "may be slower"
)]
#[case("--fault open:D5", "", "unknown", "was not tested")]
#[case("", "--fault open:D5", "unknown", "was not tested")]
#[case("", "--controller ks0073 --fault open:D5", "unknown", "was not tested")]
fn every_measurement_and_the_profiles_contents_are_weighed(
    #[case] old_flags: &str,
    #[case] new_flags: &str,
    #[case] drop_in: &str,
    #[case] reason: &str,
) {
    assert_replacement(&lab_with_records(old_flags, new_flags), drop_in, reason);
}

#[rstest]
#[case("--controller st7066u", "/profile", "yes", "")]
#[case("--controller ks0073", "/profile", "no", "the ks0073 profile")]
#[case(
    "--controller plain.toml",
    "/profile",
    "unknown",
    "what the plain profile holds"
)]
#[case("", "/fingerprint/clear_goes_home", "unknown", "fingerprint")]
#[case("", "/measurements/home_us", "unknown", "not measured: Home")]
#[case("", "/habits/2ms", "unknown", "2ms may not be safe")]
fn what_a_record_lacks_is_unknown_unless_its_profile_is_built_in(
    #[case] new_flags: &str,
    #[case] missing: &str,
    #[case] drop_in: &str,
    #[case] reason: &str,
) {
    let lab = lab_with_records("", new_flags);
    let mut record = lab.read_json("new.json");
    let (parent, key) = missing.rsplit_once('/').unwrap();
    let parent = record.pointer_mut(parent).unwrap();
    parent.as_object_mut().unwrap().remove(key).unwrap();
    lab.write("new.json", record.to_string());

    assert_replacement(&lab, drop_in, reason);
}
