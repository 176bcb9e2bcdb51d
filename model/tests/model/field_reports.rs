//! Faults that people have met, each reduced from a public bug report, with the wrong and the right
//! result.

use hd44780_model::{Code, Line::*, Lines, Memory::*, Module, Nanos, Pins, Register, Spec};
use rstest::rstest;

use crate::host::{Host, INIT, after, after_init, cold};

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
fn a_wrong_glass_or_rom_shows_only_on_the_screen(
    #[case] module: &str,
    #[case] program: &str,
    #[case] screen: &str,
) {
    let host = after_init(module, program);

    assert_eq!(host.screen(), screen);
    assert_eq!(host.codes(), []);
}

#[test]
fn long_text_on_20x4_skips_a_row() {
    let first = "A".repeat(20);
    let second = "B".repeat(20);

    let host = after_init("20x4", &format!("I80 '{first}{second}CCCCC S"));

    assert_eq!(host.screen(), format!("{first}|CCCCC|{second}|"));
    assert_eq!(host.read, [0x45]);
}

#[rstest]
#[case("IA7", "|123456789", &[])]
#[case("IA8", "|0123456789", &[Code::InvalidAddress])]
#[case("IA9", "|0123456789", &[Code::InvalidAddress])]
#[case("IAF", "|0123456789", &[Code::InvalidAddress])]
#[case("IB0", "|89", &[Code::InvalidAddress])]
#[case("IB1", "|789", &[Code::InvalidAddress])]
#[case("IB8", "|0123456789", &[Code::InvalidAddress])]
#[case("IC1", "| 0123456789", &[])]
fn an_address_between_the_lines_is_invalid_and_leads_to_the_second(
    #[case] address: &str,
    #[case] screen: &str,
    #[case] codes: &[Code],
) {
    let host = after_init("", &format!("{address} '0123456789"));

    assert_eq!(host.screen(), screen);
    assert_eq!(host.codes(), codes);
}

#[test]
fn a_40x4_needs_both_enable_lines() {
    let mut host = after_init("40x4", "I80 'A");
    assert_eq!(host.screen(), "A|||");

    host.enable = E2;
    assert!(
        host.state().settings.eight_bit,
        "the second controller is still in its power-on state"
    );

    host.run(INIT);
    host.run("I80 'B IC0 'C");
    assert_eq!(host.screen(), "A||B|C");
}

/// An initialisation that leaves out the three function sets, and then some text.
const SHORT_INIT_AND_HI: &str = "N2 I28 I0C I01 I06 'Hi";

#[test]
fn a_short_init_works_from_cold() {
    let host = cold("", &format!("W50ms {SHORT_INIT_AND_HI}"));

    assert_eq!(host.screen(), "Hi|");
}

#[test]
fn a_short_init_of_a_warm_module_loses_the_phase_until_a_full_one() {
    let mut host = after_init("", SHORT_INIT_AND_HI);
    assert_eq!(host.ram(Ddram, 0x3F, 2), [0x64, 0x86]);
    assert_eq!(host.state().held_nibble, Some(0x90));
    assert!(host.codes().contains(&Code::NibblePhase));

    host.run(INIT);
    host.run("'Hi");
    assert_eq!(host.ram(Ddram, 0, 2), b"Hi");
}

#[test]
fn one_extra_strobe_garbles_text_until_the_next_init() {
    let mut host = after_init("", "N0 'Hi!");
    assert_eq!(host.ram(Ddram, 0, 3), [0x04, 0x86, 0x92]);

    host.run(INIT);
    host.run("'Hi!");
    assert_eq!(host.ram(Ddram, 0, 3), b"Hi!");
}

#[test]
fn no_wait_after_the_switch_to_4_bit_meets_a_busy_controller() {
    let host = cold("splc780d 20x4", "W50ms N3 W5ms N3 W200us N3 N2 W10us I28");

    assert_eq!(host.codes(), [Code::WriteWhileBusy]);
}

#[test]
fn a_busy_flag_read_with_one_strobe_loses_the_phase() {
    let mut host = after_init("", "'A");

    host.read_strobe(Register::Instruction);
    host.run("'B");

    assert_eq!(host.codes(), [Code::NibblePhase]);
    assert_ne!(host.ram(Ddram, 0, 2), b"AB");
}

/// Pulses E for 1 µs, and leaves RS and RW as they are. The data lines change as E rises.
fn pulse_e_with(host: &Host, set_data: fn(Pins) -> Pins) {
    let e = Lines::from(E);
    host.bench
        .change_pins(10, |pins| set_data(pins).drive(e, e));
    host.bench
        .change_pins(10, |pins| pins.drive(e, Lines::NONE));
}

#[test]
fn a_write_with_the_bus_left_in_read_mode_is_contention_and_is_missed() {
    let mut host = cold("", "W50ms N3 W5ms N3 W200us N3");
    host.read_strobe(Register::Instruction);

    pulse_e_with(&host, |pins| pins.drive(Lines::DATA, Lines(0x20)));
    host.run("I28");

    assert_eq!(host.codes(), [Code::BusContention]);
    assert_eq!(host.state().held_nibble, Some(0x80));
}

#[test]
fn a_write_from_floating_pins_stores_ff() {
    let host = after_init("", "'A");

    pulse_e_with(&host, |pins| pins.release(Lines::DATA));
    pulse_e_with(&host, |pins| pins.release(Lines::DATA));

    assert_eq!(host.ram(Ddram, 1, 1), [0xFF]);
    assert_eq!(host.codes(), [Code::DataSetup]);
}

#[test]
fn a_ws0010_needs_its_own_resync() {
    let own_init = "N0 N0 N0 N0 N0 N2 N2 N8 I17 I0C I01 W7ms I02 I06 'ok";
    let interrupted = format!("W500ms {own_init} N8");

    let with_hitachis = cold("ws0010", &format!("{interrupted} {INIT} W7ms 'hi"));
    let with_its_own = cold("ws0010", &format!("{interrupted} {own_init}"));

    assert_ne!(with_hitachis.ram(Ddram, 0, 3), b"hi ");
    assert_eq!(with_its_own.screen(), "ok|");
}

#[rstest]
#[case::faulty("clear-keeps-address", "", 0x05)]
#[case::faulty_then_home("clear-keeps-address", "I02", 0x00)]
#[case::healthy("", "", 0x00)]
fn a_clear_that_keeps_the_address_needs_a_home(
    #[case] module: &str,
    #[case] cure: &str,
    #[case] address: u8,
) {
    let host = after_init(module, &format!("I85 I01 W7ms {cure} S 'X"));

    assert_eq!(host.read[0], address);
    assert_eq!(host.cell(Ddram, address).bits, b'X');
}

#[rstest]
#[case::slow_module("190", "2ms", "rapTest|", &[Code::WriteWhileBusy])]
#[case::halved_delay("270", "1ms", "apTest|", &[Code::WriteWhileBusy])]
#[case::long_enough("190", "2.2ms", "WrapTest|", &[])]
fn text_too_soon_after_clear_loses_its_start(
    #[case] fosc: &str,
    #[case] wait: &str,
    #[case] screen: &str,
    #[case] codes: &[Code],
) {
    let host = after_init(fosc, &format!("I01 W{wait} 'W W450us 'rapTest"));

    assert_eq!(host.screen(), screen);
    assert_eq!(host.codes(), codes);
}

#[test]
fn a_halved_delay_is_half_a_millisecond_early() {
    let findings = after_init("", "I01 W1ms 'A").bench.findings();

    let shortfall = findings[0].limit.unwrap() - findings[0].measured.unwrap();
    assert!(shortfall >= Nanos::from_micros(500), "{shortfall}");
    assert!(shortfall < Nanos::from_micros(600), "{shortfall}");
}

const SLOW_1604A: &str = "
    name = '1604a'

    [bus-5v]
    e-cycle = '1.2us'
    e-pulse-width = '140ns'
    address-setup = '0ns'
    address-hold = '10ns'
    data-setup = '40ns'
    data-hold = '20ns'
    read-delay = '100ns'
";

#[test]
fn optimised_code_breaks_a_slow_modules_period_and_hold() {
    let profile = toml::from_str(SLOW_1604A).unwrap();
    let mut host = Host::new(Spec::with(|spec| spec.profile = profile));
    host.run(INIT);
    host.bench.module(Module::take_findings);

    let hasty_letter_a = [
        after(0, &[Rs, D6]),
        after(100, &[Rs, D6, E]),
        after(450, &[Rs, D4]),
        after(50, &[Rs, D4, E]),
        after(450, &[Rs]),
    ];
    for change in hasty_letter_a {
        change.apply_to(&host.bench);
    }

    assert_eq!(host.codes(), [Code::ECycle, Code::DataHold]);
}

#[rstest]
#[case::no_address_set("", b"Hi", "|")]
#[case::address_set("I80", b"\0\0", "Hi|")]
fn text_after_a_glyph_goes_into_cgram(
    #[case] cure: &str,
    #[case] cgram: &[u8],
    #[case] screen: &str,
) {
    let mut host = after_init("", "I40 D0A D00 D0E D08 D08 D0E D08 D0E");

    host.run(&format!("{cure} 'Hi"));

    assert_eq!(host.ram(Cgram, 8, 2), cgram);
    assert_eq!(host.screen(), screen);
}

#[test]
fn the_model_does_not_take_its_own_answer_for_input() {
    let host = after_init("", "S 'A S 'B S");

    assert_eq!(host.ram(Ddram, 0, 2), b"AB");
    assert_eq!(host.read, [0, 1, 2]);
    assert_eq!(host.codes(), []);
}
