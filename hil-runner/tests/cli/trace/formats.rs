//! `trace` reads a capture however it was saved, and says why it cannot.

use rstest::rstest;
use serde_json::json;

use super::traffic;
use crate::{
    encodings::Encoding,
    support::{
        Lab,
        captures::{CHANNELS, Change, csv, sigrok, vcd},
        screen,
    },
};

/// Channels that an analyser has named by their numbers.
const UNNAMED: [&str; 6] = ["D0", "D1", "D2", "D3", "D4", "D5"];

#[track_caller]
fn assert_replays_exactly(capture: impl AsRef<[u8]>) {
    let lab = Lab::new();
    lab.write("capture", capture);

    let trace = lab.json("trace capture", 0);

    assert_eq!(screen(&trace), "Hi|there");
    assert_eq!(trace["slowest_fosc_khz"], 205.0);
    assert_eq!(trace["warnings"], json!([]));
}

#[test]
fn a_vcd_with_anyones_channel_names_is_read_in_every_encoding() {
    let channels = ["lcd_rs", "Enable", "DB4", "db5", "top.D6", "data7"];
    let text = vcd(&traffic(), &channels);

    for encoding in Encoding::ALL {
        assert_replays_exactly(encoding.apply(&text));
    }
}

#[test]
fn a_csv_is_read_in_every_encoding() {
    let text = csv(&traffic(), &CHANNELS);

    for encoding in Encoding::ALL {
        assert_replays_exactly(encoding.apply(&text));
    }
}

fn quoted_with_decimal_commas(csv: &str) -> String {
    let mut text = String::new();
    for line in csv.lines() {
        let fields = line.replace(',', "\",\"").replace('.', ",");
        text += &format!("\"{fields}\"\n");
    }
    text
}

#[rstest]
#[case::european(|csv: &str| csv.replace(',', ";").replace('.', ","))]
#[case::quoted(quoted_with_decimal_commas)]
#[case::tabs(|csv: &str| csv.replace(',', "\t"))]
#[case::spaced(|csv: &str| csv.replace(',', ", "))]
#[case::title_and_empty_rows(|csv: &str| format!("My capture\n\n{csv}\n,,,,,,\n"))]
#[case::separator_line(|csv: &str| format!("sep=,\n{csv}"))]
fn a_csv_is_read_in_a_spreadsheets_dialect(#[case] dialect: fn(&str) -> String) {
    let text = csv(&traffic(), &CHANNELS);

    assert_replays_exactly(dialect(&text));
}

#[test]
fn a_sigrok_session_is_read() {
    assert_replays_exactly(sigrok(&traffic()));
}

#[test]
fn vectors_and_long_identifiers_are_read() {
    let mut text = String::from(
        "$timescale 100ps $end $var wire 1 rs! rs $end $var wire 1 # e $end \
         $var wire 4 dd D [7:4] $end $enddefinitions $end\n",
    );
    for change in traffic() {
        text += &format!("#{}\n", change.time_ns * 10);
        text += &format!("{}rs!\n", change.rs());
        text += &format!("{}#\n", change.e());
        text += &format!("b{:b} dd\n", change.nibble());
    }

    let trace = Lab::new().write("c.vcd", text).json("trace c.vcd", 0);

    assert_eq!(screen(&trace), "Hi|there");
}

#[rstest]
#[case::vcd(vcd(&traffic(), &CHANNELS).into_bytes(), 200)]
#[case::csv(csv(&traffic(), &CHANNELS).into_bytes(), 170)]
#[case::sigrok(sigrok(&traffic()), 250)]
fn a_truncated_capture_gives_what_it_can_with_a_warning(
    #[case] whole: Vec<u8>,
    #[case] bytes_lost: usize,
) {
    Lab::new()
        .write("cut", &whole[..whole.len() - bytes_lost])
        .run("trace cut")
        .exits(0)
        .says("truncated")
        .says("│Hi  ");
}

#[test]
fn a_capture_with_unnamed_channels_is_refused_with_a_list_of_them() {
    Lab::new()
        .write("c.csv", csv(&traffic(), &UNNAMED))
        .run("trace c.csv")
        .exits(2)
        .says("no channel for")
        .says("D0, D1, D2, D3, D4, D5");
}

#[test]
fn channels_are_mapped_by_name_in_any_case_or_by_number() {
    let lab = Lab::new();
    lab.write("c.csv", csv(&traffic(), &UNNAMED));

    let line = "trace c.csv --map rs=D0,E=d1 --map D4=D2,D5=D3,D6=D4,D7=5";
    let trace = lab.json(line, 0);

    assert_eq!(screen(&trace), "Hi|there");
}

#[test]
fn a_capture_with_no_traffic_is_refused_with_a_list_of_its_channels() {
    Lab::new()
        .write("idle.vcd", vcd(&[Change::ALL_LOW_AT_START], &CHANNELS))
        .run("trace idle.vcd")
        .exits(2)
        .says("no transfer")
        .says("RS, E, D4");
}

#[test]
fn a_file_that_is_no_capture_is_refused() {
    Lab::new()
        .write("notes", "Dear diary")
        .run("trace notes")
        .exits(2)
        .says("not a capture");
}

#[test]
fn a_bad_time_is_refused_with_its_line() {
    let text = csv(&traffic(), &CHANNELS).replacen("0.040000000", "oops", 1);

    Lab::new()
        .write("c.csv", text)
        .run("trace c.csv")
        .exits(2)
        .says("c.csv:3");
}
