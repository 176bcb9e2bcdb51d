//! What sets each clone apart, and profiles from files.

use hd44780_model::{Code, Kilohertz, Memory, Nanos, Profile, Supply};
use rstest::rstest;

use crate::host::{after_init, cold};

#[test]
fn a_us2066_needs_a_dummy_read_and_gives_its_part_id() {
    let host = cold("us2066", "W50ms I28 I0C 'AB I80 R R R S S");
    assert_eq!(host.read[1..], [b'A', b'B', 0x02, 0x21]);
    assert_eq!(host.codes(), []);
}

#[test]
fn a_us2066_ignores_dl_and_opens_four_lines_with_bit_1() {
    assert_eq!(
        cold("us2066 20x4", "W50ms I3A I09 I38 I0C IA0 'b IE0 'd I18 I1C").screen(),
        "|b||d"
    );
}

#[test]
fn each_of_four_lines_shifts_onto_itself() {
    assert_eq!(
        after_init("ks0073 16x4", "I2C I09 I28 IB3 'z IA0 'b I1C").screen(),
        "|zb||"
    );
}

#[test]
fn extended_instructions_leave_the_ordinary_settings_alone() {
    let host = after_init("ks0073", "I2C I08 I04 I18 I28 'AB");
    assert_eq!(host.screen(), "AB|");
    assert!(!after_init("ks0073", "I2C I85").state().address.sure);
}

#[rstest]
#[case("I17", "A|")]
#[case("I13", "|")]
#[case("I1F", "|")]
#[case("I13 I17", "A|")]
fn a_ws0010_takes_some_shifts_for_its_mode_instruction(#[case] mode: &str, #[case] screen: &str) {
    assert_eq!(
        cold("ws0010 8bit", &format!("W500ms I38 I0C I06 'A {mode}")).screen(),
        screen
    );
}

#[test]
fn a_ws0010_starts_counting_down_and_its_clear_and_wrap_are_guesses() {
    let address = |program| {
        cold("ws0010 8bit", &format!("W500ms I38 {program}"))
            .state()
            .address
    };
    assert_eq!(address("I85 'A").at, 0x04);
    assert!(
        !address("I85 I01").sure && !address("I06 IA7 'A").sure && address("I85 I01 W7ms I02").sure
    );
    assert_eq!(cold("ws0010", "W499ms N3").codes(), [Code::PowerOnWait]);
    assert_eq!(
        cold("ws0010 8bit", "W500ms I01 W7ms 'A")
            .cell(Memory::Ddram, 0)
            .bits,
        b'A'
    );
}

#[test]
fn a_guessed_limit_says_so() {
    assert!(
        cold("st7066u", "W20ms N3").bench.findings()[0]
            .message
            .ends_with("40 ms (a guess for this controller)")
    );
    assert_eq!(
        cold("", "W12ms N3").bench.findings()[0].to_string(),
        "power-on-wait at 12.001 ms: the wait after power-on was 12.001 ms; the least allowed is 15 ms"
    );
}

#[test]
fn a_profile_file_inherits_what_it_leaves_out() {
    let profile: Profile =
        toml::from_str("format-version = 1\nname = 'x'\nbased-on = 'KS0066U'\nclear-cycles = 600")
            .unwrap();
    assert_eq!(
        (
            profile.clear_cycles,
            profile.data_cycles,
            profile.family.as_str()
        ),
        (600.0, 11.0, "ks0066u")
    );
    assert_eq!(profile.power_on_wait(Supply::Five), Nanos::from_millis(30));
}

#[rstest]
#[case("based-on = 'hd4478'", "did you mean `hd44780u`")]
#[case("clear-cycles = 0", "from 1 to 10000")]
#[case("power-on-busy = '3s'", "2s or less")]
#[case("slowest-khz = 400", "exchange them")]
#[case("extension-bit = 3", "0, 1 or 2")]
#[case("format-version = 2", "newer release")]
fn a_bad_profile_names_its_cure(#[case] line: &str, #[case] cure: &str) {
    assert!(
        toml::from_str::<Profile>(&format!("name = 'x'\n{line}"))
            .unwrap_err()
            .to_string()
            .contains(cure)
    );
}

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
fn times_are_read_as_people_write_them(#[case] text: &str, #[case] ns: Option<u64>) {
    assert_eq!(text.parse().ok(), ns.map(Nanos));
}

#[test]
fn units_are_shown_for_people() {
    let shown = [999, 37_037, 1_520_000, 2_000_000_000].map(|ns| Nanos(ns).to_string());
    assert_eq!(shown, ["999 ns", "37.037 µs", "1.52 ms", "2 s"]);
    assert_eq!(
        "190 kHz".parse::<Kilohertz>().unwrap().to_string(),
        "190 kHz"
    );
    assert!("270000".parse::<Kilohertz>().is_err());
}

#[test]
fn the_built_in_profiles_are_listed_and_limits_are_inclusive() {
    let names: Vec<_> = Profile::built_in()
        .iter()
        .map(|profile| profile.name.as_str())
        .collect();
    assert_eq!(
        names,
        [
            "hd44780u", "st7066u", "ks0066u", "splc780d", "ws0010", "ks0073", "us2066"
        ]
    );
    let edge = "name = 'x'\npower-on-busy = '2s'\nslowest-khz = 350\nextension-bit = 2\nclear-cycles = 10000";
    assert_eq!(
        toml::from_str::<Profile>(edge).map(|profile| profile.extension_bit),
        Ok(Some(2))
    );
}

#[test]
fn only_the_second_status_read_in_a_row_is_surely_the_part_id() {
    let (mut module, now) = (
        hd44780_model::Module::new(crate::host::spec("us2066")),
        Nanos::from_millis(50),
    );
    let reads = [(); 3].map(|()| module.read(now, hd44780_model::Register::Instruction));
    assert_eq!(
        reads.map(|value| (value.bits, value.sure)),
        [(0x00, 0xFF), (0x21, 0xFF), (0x21, 0x80)]
    );
}
