//! Faults that people have met, each reduced from a public bug report, with the wrong and the right result.

use hd44780_model::{Code, Line, Lines, Memory::*, Nanos};
use rstest::rstest;

use crate::host::{INIT, after_init, cold};

#[rstest]
#[case::row_starts_of_20x4_on_16x4("16x4", "I94 'C ID4 'D", "||    C|    D")]
#[case::row_starts_of_16x4("16x4", "I90 'C ID0 'D", "||C|D")]
#[case::row_starts_of_16x4_on_20x4("20x4", "I90 'ABCDEF", "                ABCD||EF|")]
#[case::row_starts_of_20x4("20x4", "I94 'ABCDEF", "||ABCDEF|")]
#[case::split_glass_shows_half("16x1-split", "I80 '0123456789ABCDEF", "01234567")]
#[case::split_glass("16x1-split", "'01234567 IC0 '89ABCDEF", "0123456789ABCDEF")]
#[case::ks0073_shows_cells_twice("ks0073 20x4", "I8C 'X", "            X|X||")]
#[case::ks0073_four_lines("ks0073 20x4", "I2C I09 I28 I80 'a IA0 'b IC0 'c IE0 'd", "a|b|c|d")]
#[case::wrong_rom("a00", "D5C DE6 DF8 DE5", "¥ρẍσ|")]
#[case::right_rom("a02", "D5C DE6 DF8 DE5", "\\æøå|")]
fn only_the_screen_shows_it(#[case] module: &str, #[case] program: &str, #[case] screen: &str) {
    let host = after_init(module, program);
    assert_eq!((host.screen().as_str(), host.codes()), (screen, vec![]));
}

#[test]
fn long_text_on_20x4_skips_a_row() {
    let (a, b) = ("A".repeat(20), "B".repeat(20));
    let host = after_init("20x4", &format!("I80 '{a}{b}CCCCC S"));
    assert_eq!(
        (host.screen(), host.read),
        (format!("{a}|CCCCC|{b}|"), vec![0x45])
    );
}

#[rstest]
#[case("IA7", "123456789", false)]
#[case("IA8", "0123456789", true)]
#[case("IA9", "0123456789", true)]
#[case("IAF", "0123456789", true)]
#[case("IB0", "89", true)]
#[case("IB1", "789", true)]
#[case("IB8", "0123456789", true)]
#[case("IC1", " 0123456789", false)]
fn addresses_in_the_gap(#[case] address: &str, #[case] row: &str, #[case] invalid: bool) {
    let host = after_init("", &format!("{address} '0123456789"));
    assert_eq!(
        (host.screen(), host.codes() == [Code::InvalidAddress]),
        (format!("|{row}"), invalid)
    );
}

#[test]
fn a_40x4_needs_both_enable_lines() {
    let mut host = after_init("40x4", "I80 'A");
    assert_eq!(host.screen(), "A|||");
    host.enable = Line::E2;
    assert!(
        host.state().settings.eight_bit,
        "the second controller is still in its power-on state"
    );
    assert_eq!(host.run(INIT).run("I80 'B IC0 'C").screen(), "A||B|C");
}

#[test]
fn an_init_that_works_only_from_cold() {
    let short = "N2 I28 I0C I01 I06 'Hi";
    assert_eq!(cold("", &format!("W50ms {short}")).screen(), "Hi|");
    let mut host = after_init("", short);
    assert_eq!(
        (host.ram(Ddram, 0x3F, 2), host.state().held_nibble),
        (vec![0x64, 0x86], Some(0x90))
    );
    assert!(host.codes().contains(&Code::NibblePhase));
    assert_eq!(host.run(INIT).run("'Hi").ram(Ddram, 0, 2), b"Hi");
}

#[test]
fn one_extra_strobe_never_heals() {
    let mut host = after_init("", "N0 'Hi!");
    assert_eq!(host.ram(Ddram, 0, 3), [0x04, 0x86, 0x92]);
    assert_eq!(
        host.run(INIT).run("'Hi!").ram(Ddram, 0, 3),
        [0x48, 0x69, 0x21]
    );
}

#[test]
fn no_wait_after_the_switch_to_4_bit() {
    assert_eq!(
        cold("splc780d 20x4", "W50ms N3 W5ms N3 W200us N3 N2 W10us I28").codes(),
        [Code::WriteWhileBusy]
    );
}

#[test]
fn a_busy_flag_read_with_one_strobe() {
    let mut host = after_init("", "'A");
    host.strobe(false, true, 0);
    assert_eq!(host.run("'B").codes(), [Code::NibblePhase]);
    assert_ne!(host.ram(Ddram, 0, 2), b"AB");
}

#[test]
fn the_bus_left_in_read_mode() {
    let mut host = cold("", "W50ms N3 W5ms N3 W200us N3");
    host.strobe(false, true, 0);
    for enable in [Lines::ALL, Lines::NONE] {
        host.bench.change_pins(10, |pins| {
            pins.drive(Lines::DATA, Lines(0x20))
                .drive(Line::E.into(), enable)
        });
    }
    assert_eq!(
        (host.run("I28").codes(), host.state().held_nibble),
        (vec![Code::BusContention], Some(0x80))
    );
}

#[test]
fn a_write_from_floating_pins_stores_ff() {
    let host = after_init("", "'A");
    for enable in [Lines::ALL, Lines::NONE, Lines::ALL, Lines::NONE] {
        host.bench.change_pins(10, |pins| {
            pins.release(Lines::DATA).drive(Line::E.into(), enable)
        });
    }
    assert_eq!(
        (host.ram(Ddram, 1, 1), host.codes()),
        (vec![0xFF], vec![Code::DataSetup])
    );
}

#[test]
fn a_ws0010_needs_its_own_resync() {
    let own = "N0 N0 N0 N0 N0 N2 N2 N8 I17 I0C I01 W7ms I02 I06 'ok";
    let interrupted = format!("W500ms {own} N8");
    assert_ne!(
        cold("ws0010", &format!("{interrupted} {INIT} W7ms 'hi")).ram(Ddram, 0, 3),
        b"hi "
    );
    assert_eq!(
        cold("ws0010", &format!("{interrupted} {own}")).screen(),
        "ok|"
    );
}

#[rstest]
#[case("clear-keeps-address", "", 0x05)]
#[case("clear-keeps-address", "I02", 0x00)]
#[case("", "", 0x00)]
fn clear_that_does_not_go_home(#[case] module: &str, #[case] cure: &str, #[case] address: u8) {
    let host = after_init(module, &format!("I85 I01 W7ms {cure} S 'X"));
    assert_eq!(
        (host.read[0], host.cell(Ddram, address).bits),
        (address, b'X')
    );
}

#[rstest]
#[case::slow_module("190", "2ms", "rapTest|")]
#[case::halved_delay("270", "1ms", "apTest|")]
#[case::long_enough("190", "2.2ms", "WrapTest|")]
fn the_first_character_after_clear_is_lost(
    #[case] fosc: &str,
    #[case] wait: &str,
    #[case] screen: &str,
) {
    let host = after_init(fosc, &format!("I01 W{wait} 'W W450us 'rapTest"));
    assert_eq!(
        (
            host.screen().as_str(),
            host.codes() == [Code::WriteWhileBusy]
        ),
        (screen, !screen.starts_with('W'))
    );
}

#[test]
fn a_halved_delay_is_half_a_millisecond_early() {
    let finding = &after_init("", "I01 W1ms 'A").bench.findings()[0];
    assert_eq!(
        finding
            .limit
            .zip(finding.measured)
            .map(|(limit, seen)| (limit - seen).0 / 100_000),
        Some(5)
    );
}

#[test]
fn optimised_code_breaks_a_slow_modules_period_and_hold() {
    let profile = "name = '1604a'\n[bus-5v]\ne-cycle = '1.2us'\ne-pulse-width = '140ns'\naddress-setup = '0ns'\n\
        address-hold = '10ns'\ndata-setup = '40ns'\ndata-hold = '20ns'\nread-delay = '100ns'";
    let mut host = cold("", "");
    host.bench = hd44780_model::Bench::new(hd44780_model::Spec::with(|spec| {
        spec.profile = toml::from_str(profile).unwrap()
    }));
    host.run(INIT)
        .bench
        .module(hd44780_model::Module::take_findings);
    for (after, high) in [
        (0, 0x140),
        (100, 0x540),
        (450, 0x110),
        (50, 0x510),
        (450, 0x100),
    ] {
        host.bench.wait(Nanos(after));
        host.bench
            .change_pins(0, |pins| pins.drive(Lines::ALL, Lines(high)));
    }
    assert_eq!(host.codes(), [Code::ECycle, Code::DataHold]);
}

#[rstest]
#[case("", b"Hi", "|")]
#[case("I80", b"\0\0", "Hi|")]
fn text_after_a_glyph_goes_into_cgram(
    #[case] cure: &str,
    #[case] cgram: &[u8],
    #[case] screen: &str,
) {
    let host = after_init(
        "",
        &format!("I40 D0A D00 D0E D08 D08 D0E D08 D0E {cure} 'Hi"),
    );
    assert_eq!(
        (&host.ram(Cgram, 8, 2)[..], host.screen().as_str()),
        (cgram, screen)
    );
}

#[test]
fn the_model_does_not_take_its_own_answer_for_input() {
    let host = after_init("", "S 'A S 'B S");
    assert_eq!(
        (host.ram(Ddram, 0, 2), &host.read, host.codes()),
        (b"AB".to_vec(), &vec![0, 1, 2], vec![])
    );
}
