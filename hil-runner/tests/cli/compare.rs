//! `compare`.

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
