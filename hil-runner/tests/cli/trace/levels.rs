//! Levels that are neither 0 nor 1.

use rstest::rstest;

use super::{trace, trace_json};
use crate::support::{
    captures::{
        CHANNELS, CHANNELS_WITH_RW, Driver, I2C_CHANNELS, PCF8574, csv, hello, over_i2c, vcd,
    },
    codes, screen,
};

/// Puts `line` into a VCD, just before the last line that sets E to this level. RS is `a`, E is `b`,
/// and D4 is `c`.
fn with_line_before_last(capture: &str, e_level: char, line: impl Fn(u64) -> String) -> String {
    let mut lines: Vec<String> = capture.lines().map(str::to_owned).collect();
    let sets_e = |line: &String| line.contains(&format!(" {e_level}b"));
    let place = lines.iter().rposition(sets_e).unwrap();
    let time = lines[place][1..]
        .split(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    lines.insert(place, line(time));
    lines.join("\n") + "\n"
}

fn before_last_fall(line: impl Fn(u64) -> String) -> String {
    with_line_before_last(&vcd(&hello(), &CHANNELS), '0', line)
}

fn before_last_rise(line: impl Fn(u64) -> String) -> String {
    with_line_before_last(&vcd(&hello(), &CHANNELS), '1', line)
}

#[test]
fn weak_levels_count_as_levels() {
    let capture = vcd(&hello(), &CHANNELS)
        .replace(" 0a", " La")
        .replace(" 1a", " Ha");

    assert_eq!(screen(&trace_json(capture, "", 0)), "Hello|");
}

#[rstest]
fn a_data_line_with_no_level_at_a_strobe_is_a_finding(
    #[values('x', 'X', 'U', 'W', '-', 'z', 'Z')] level: char,
) {
    let capture = before_last_fall(|time| format!("#{} {level}c", time - 1_000));

    trace(capture, "")
        .exits(1)
        .says("unknown-level (1 time)")
        .says("D4");
}

#[rstest]
fn between_strobes_it_is_none(#[values('x', 'U', '-', 'z')] level: char) {
    let away_and_back = |time| {
        format!(
            "#{} {level}a {level}c #{} 1a 1c",
            time - 1_500,
            time - 1_000
        )
    };

    let trace = trace_json(before_last_rise(away_and_back), "", 0);

    assert_eq!(screen(&trace), "Hello|");
}

#[test]
fn a_line_that_is_unknown_until_e_rises_has_no_set_up_time() {
    let capture = before_last_rise(|time| format!("#{} -a", time - 1_000));

    assert_eq!(codes(&trace_json(capture, "", 1)), ["address-setup"]);
}

#[test]
fn an_enable_that_goes_unknown_is_a_finding() {
    let capture = before_last_rise(|time| format!("#{} xb #{} 0b", time - 1_500, time - 1_000));

    trace(capture, "").exits(1).says("E had no known level");
}

/// Saleae Logic 2 writes such a row where it has no data.
fn with_gap_at(row: usize, capture: &str) -> String {
    let mut lines: Vec<String> = capture.lines().map(str::to_owned).collect();
    let (time, levels) = lines[row].split_once(',').unwrap();
    let time: f64 = time.parse().unwrap();
    let gap = format!("{:.9},{}", time + 1e-6, levels.replace(['0', '1'], "X"));
    lines.insert(row + 1, gap);
    lines.join("\n") + "\n"
}

#[test]
fn an_analyser_may_have_no_data_at_either_end() {
    let capture = with_gap_at(hello().len(), &csv(&hello(), &CHANNELS));
    let capture = capture.replacen('\n', "\n-0.02,X,X,X,X,X,X\n", 1);

    assert_eq!(screen(&trace_json(capture, "", 0)), "Hello|");
}

#[rstest]
#[case::parallel(csv(&hello(), &CHANNELS))]
#[case::i2c(csv(&over_i2c(&hello(), PCF8574), &I2C_CHANNELS))]
fn a_gap_in_the_middle_is_a_finding(#[case] capture: String) {
    let trace = trace_json(with_gap_at(31, &capture), "", 1);

    assert!(codes(&trace).contains(&"unknown-level"));
}

#[test]
fn a_read_that_nothing_answers_is_not_compared() {
    let changes = Driver::started().print("Hi").read_status(0xFF).changes;
    let mut capture = String::new();
    for line in vcd(&changes, &CHANNELS_WITH_RW).lines() {
        let is_read = line.ends_with(" 1g");
        let floating = line.replace("1c 1d 1e 1f", "zc zd ze zf");
        capture += if is_read { &floating } else { line };
        capture += "\n";
    }

    let ran = trace(capture, "")
        .exits(0)
        .says("does not show the answer to 1 read");

    assert!(!ran.out.contains("agrees"), "{}", ran.out);
}

#[test]
fn an_enable_that_stays_unknown_is_a_finding() {
    let capture = vcd(&hello(), &CHANNELS) + "#70000000 xb\n";

    trace(capture, "").exits(1).says("E had no known level");
}

#[test]
fn a_recording_that_stops_early_is_said_to() {
    let capture =
        vcd(&hello(), &CHANNELS) + "#70000000 $dumpoff xa xb xc xd xe xf $end\n#90000000\n";

    trace(capture, "").exits(0).says("no data from 70 ms on");
}

#[test]
fn low_lines_that_were_never_set_are_a_finding_in_eight_bit_mode() {
    let driver = Driver::started().command(0x38).lone_data_nibble(0x4);
    let low_lines = "$var wire 4 y D [3:0] $end\n$enddefinitions";
    let capture =
        |driver: &Driver| vcd(&driver.changes, &CHANNELS).replace("$enddefinitions", low_lines);

    trace(capture(&driver), "")
        .exits(1)
        .says("D0, D1, D2, D3 had no known level");
    trace(capture(&Driver::started().print("Hi")), "").exits(0);
}
