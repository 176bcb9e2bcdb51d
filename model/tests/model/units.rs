//! Times and frequencies, as people write and read them.

use hd44780_model::{Kilohertz, Nanos};
use rstest::rstest;

#[rstest]
#[case("40us", Some(40_000))]
#[case(" 40 µS", Some(40_000))]
#[case("40μs", Some(40_000))]
#[case("1,52 ms", Some(1_520_000))]
#[case("7ns", Some(7))]
#[case("2s", Some(2_000_000_000))]
#[case("2min", Some(120_000_000_000))]
#[case("1h", Some(3_600_000_000_000))]
#[case("1,520us", None)]
#[case("40", None)]
#[case("-1ms", None)]
#[case("999999999999s", None)]
fn times_are_read_as_people_write_them(#[case] text: &str, #[case] nanos: Option<u64>) {
    assert_eq!(text.parse().ok(), nanos.map(Nanos));
}

#[rstest]
#[case(999, "999 ns")]
#[case(37_037, "37.037 µs")]
#[case(1_520_000, "1.52 ms")]
#[case(2_000_000_000, "2 s")]
fn a_time_is_shown_in_the_largest_unit_that_fits(#[case] nanos: u64, #[case] text: &str) {
    assert_eq!(Nanos(nanos).to_string(), text);
}

#[test]
fn a_frequency_is_shown_as_it_was_written() {
    let frequency: Kilohertz = "190 kHz".parse().unwrap();

    assert_eq!(frequency.to_string(), "190 kHz");
}

#[test]
fn a_frequency_in_hertz_is_refused() {
    assert!("270000".parse::<Kilohertz>().is_err());
}
