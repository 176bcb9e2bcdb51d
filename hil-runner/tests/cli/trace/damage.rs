//! A file that holds something unreadable, with more after it, never gives an all-clear.

use rstest::rstest;

use super::{trace, trace_json};
use crate::support::captures::{CHANNELS, csv, hello, hello_too_fast, sigrok, vcd};

/// Line 36 comes after the start-up, and before the write that is too soon.
fn with_line_36(capture: &str, line: &str) -> String {
    let mut lines: Vec<&str> = capture.lines().collect();
    lines.insert(35, line);
    lines.join("\n") + "\n"
}

#[rstest]
#[case::junk("?!")]
#[case::word_that_begins_as_a_level("huh")]
#[case::word_that_begins_as_a_vector("bad sector")]
#[case::bad_digit("b2 c")]
#[case::undeclared("1~")]
#[case::time_runs_backwards("#5")]
#[case::no_time("#")]
#[case::second_header("$timescale 1 us $end")]
#[case::dump_limit("$comment Dump file limit (3000 bytes) exceeded. $end")]
#[case::zeros("\0\0\0\0")]
fn damage_in_a_vcd_could_not_be_checked(#[case] damage: &str) {
    let capture = with_line_36(&vcd(&hello_too_fast(), &CHANNELS), damage);

    let ran = trace(&capture, "").exits(3).says("damaged at line 36,");

    assert!(!ran.out.contains("No findings"), "{}", ran.out);
    assert_eq!(trace_json(&capture, "", 3)["read_to_end"], false);
}

#[test]
fn a_finding_before_the_damage_still_counts() {
    let capture = vcd(&hello_too_fast(), &CHANNELS) + "junk\n#99000000\n";

    trace(capture, "")
        .exits(1)
        .says("write-while-busy")
        .says("damaged");
}

#[rstest]
#[case::junk("junk", 2)]
#[case::broken_references("#REF!,#REF!,#REF!,#REF!,#REF!,#REF!,#REF!", 2)]
#[case::spreadsheet_error("#VALUE!,0,1,0,0,0,0", 2)]
#[case::missing_level("0.046,0,,0,0,0,0", 2)]
#[case::open_quote("\"0.046,0,1,0,0,0,0", 3)]
fn damage_in_a_csv_is_named_by_its_line(#[case] damage: &str, #[case] code: i32) {
    let capture = with_line_36(&csv(&hello_too_fast(), &CHANNELS), damage);

    let place = if code == 2 {
        "capture:36:"
    } else {
        "at line 36,"
    };
    trace(capture, "").exits(code).says(place);
}

#[test]
fn a_csv_whose_rows_turn_into_something_else_could_not_be_checked() {
    let capture = csv(&hello(), &CHANNELS) + "0.1;0;1;0;0;0;0\n0.2;0;0;0;0;0;0\n";

    trace(capture, "").exits(3).says("damaged");
}

fn replace_all(bytes: &mut [u8], old: &[u8], new: &[u8]) {
    for start in 0..bytes.len() {
        if bytes[start..].starts_with(old) {
            bytes[start..][..new.len()].copy_from_slice(new);
        }
    }
}

#[test]
fn a_sigrok_session_that_lacks_a_chunk_could_not_be_checked() {
    let mut session = sigrok(&hello());
    replace_all(&mut session, b"logic-1-10", b"logic-1-11");

    trace(session, "").exits(3).says("damaged at sample");
}

#[test]
fn a_sigrok_session_with_a_wrong_checksum_could_not_be_checked() {
    let mut session = sigrok(&hello());
    // An idle sample gets a level on a channel that is not used.
    session[10_000] ^= 0x80;

    trace(session, "").exits(3).says("damaged at sample");
}

#[rstest]
#[case::ghw(b"GHDLwave\n\x10\0\x01\x01\x04\x01\0STR\0junk TAI\0\0\0\0\0\0\0\0\0")]
#[case::fst(b"\0\0\0\0\0\0\0\x01\x49 cut short")]
fn a_damaged_binary_dump_is_refused(#[case] dump: &[u8]) {
    let ran = trace(dump, "").exits(2).says("cut short or damaged");

    assert!(!ran.err.contains("panicked"), "{}", ran.err);
}

#[test]
fn a_comment_with_no_end_does_not_swallow_a_vcd() {
    let capture = with_line_36(&vcd(&hello_too_fast(), &CHANNELS), "$comment");

    trace(capture, "").exits(3).says("a comment has no end");
}

#[rstest]
fn a_file_whose_end_was_never_written_could_not_be_checked(
    #[values(vcd(&hello_too_fast(), &CHANNELS), csv(&hello_too_fast(), &CHANNELS))] capture: String,
) {
    let mut bytes = capture.into_bytes();
    let sound_length = bytes.len() / 2;
    bytes[sound_length..].fill(0);

    trace(bytes, "").exits(3).says("damaged");
}

#[test]
fn a_late_comment_hides_no_rows() {
    let capture = csv(&hello_too_fast(), &CHANNELS) + "# samplerate: 1 MHz\n0.1,0,0,0,0,0,0\n";

    trace(capture, "").exits(1).says("write-while-busy");
}
