//! What sets each clone apart.

use hd44780_model::{Code, Memory, Module, Nanos, Register, Value};
use rstest::rstest;

use crate::{
    host::{after_init, cold},
    notation::spec,
};

#[test]
fn a_us2066_needs_a_dummy_read_and_gives_its_part_id() {
    let host = cold("us2066", "W50ms I28 I0C 'AB I80 R R R S S");

    assert_eq!(host.read[1..], [b'A', b'B', 0x02, 0x21]);
    assert_eq!(host.codes(), []);
}

#[test]
fn only_the_second_status_read_in_a_row_is_surely_the_part_id() {
    let mut module = Module::new(spec("us2066"));
    let now = Nanos::from_millis(50);

    let first = module.read(now, Register::Instruction);
    let second = module.read(now, Register::Instruction);
    let third = module.read(now, Register::Instruction);

    assert_eq!(first, Value::sure(0x00));
    assert_eq!(second, Value::sure(0x21));
    assert_eq!(
        third,
        Value {
            bits: 0x21,
            sure: 0x80
        }
    );
}

#[test]
fn a_us2066_ignores_dl_and_opens_four_lines_with_bit_1() {
    let host = cold("us2066 20x4", "W50ms I3A I09 I38 I0C IA0 'b IE0 'd I18 I1C");

    assert_eq!(host.screen(), "|b||d");
}

#[test]
fn each_of_four_lines_shifts_onto_itself() {
    let host = after_init("ks0073 16x4", "I2C I09 I28 IB3 'z IA0 'b I1C");

    assert_eq!(host.screen(), "|zb||");
}

#[test]
fn extended_instructions_leave_the_ordinary_settings_alone() {
    let host = after_init("ks0073", "I2C I08 I04 I18 I28 'AB");

    assert_eq!(host.screen(), "AB|");
}

#[test]
fn an_extended_address_instruction_leaves_the_address_a_guess() {
    let host = after_init("ks0073", "I2C I85");

    assert!(!host.state().address.sure);
}

#[rstest]
#[case::text_mode_with_power("I17", "A|")]
#[case::panel_off("I13", "|")]
#[case::graphic_mode("I1F", "|")]
#[case::panel_back_on("I13 I17", "A|")]
fn a_ws0010_takes_some_shifts_for_its_mode_instruction(#[case] mode: &str, #[case] screen: &str) {
    let host = cold("ws0010 8bit", &format!("W500ms I38 I0C I06 'A {mode}"));

    assert_eq!(host.screen(), screen);
}

#[test]
fn a_ws0010_starts_counting_down() {
    let host = cold("ws0010 8bit", "W500ms I38 I85 'A");

    assert_eq!(host.state().address.at, 0x04);
}

#[rstest]
#[case::clear("I85 I01", false)]
#[case::line_wrap("I06 IA7 'A", false)]
#[case::clear_then_home("I85 I01 W7ms I02", true)]
fn a_ws0010s_address_is_a_guess_after_clear_or_a_wrap(#[case] program: &str, #[case] sure: bool) {
    let host = cold("ws0010 8bit", &format!("W500ms I38 {program}"));

    assert_eq!(host.state().address.sure, sure);
}

#[test]
fn a_ws0010_needs_half_a_second_after_power_on() {
    assert_eq!(cold("ws0010", "W499ms N3").codes(), [Code::PowerOnWait]);
}

#[test]
fn a_ws0010_takes_a_write_7_ms_after_clear() {
    let host = cold("ws0010 8bit", "W500ms I01 W7ms 'A");

    assert_eq!(host.cell(Memory::Ddram, 0).bits, b'A');
}

#[test]
fn a_guessed_limit_says_so() {
    let findings = cold("st7066u", "W20ms N3").bench.findings();

    let message = &findings[0].message;
    assert!(
        message.ends_with("40 ms (a guess for this controller)"),
        "{message}"
    );
}
