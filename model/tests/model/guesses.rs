//! What the datasheet leaves open, which the model must hold as a guess.

use hd44780_model::{Code, Memory, Module, Spec, State, Value};
use rstest::rstest;

use self::Part::*;
use crate::host::{after_init, cold};

#[rstest]
#[case::same(0b0101, false)]
#[case::differs_in_guessed_bits(0b1001, false)]
#[case::sure_one_is_zero(0b0100, true)]
#[case::sure_zero_is_one(0b0111, true)]
fn only_a_guaranteed_bit_can_be_contradicted(#[case] actual: u8, #[case] contradicts: bool) {
    let value = Value {
        bits: 0b0101,
        sure: 0b0011,
    };

    assert_eq!(value.contradicts(actual), contradicts);
}

/// A part of the state that may be a guess.
#[derive(Debug, PartialEq)]
enum Part {
    /// Its first cell.
    Ddram,
    /// Its first cell.
    Cgram,
    Address,
    /// The bus width and the nibble phase.
    Phase,
}

fn guessed_parts(state: &State) -> Vec<Part> {
    let mut parts = Vec::new();
    if state.ddram[0].sure == 0 {
        parts.push(Ddram);
    }
    if state.cgram[0].sure == 0 {
        parts.push(Cgram);
    }
    if !state.address.sure {
        parts.push(Address);
    }
    if !state.in_step {
        parts.push(Phase);
    }
    parts
}

#[rstest]
#[case::nothing_wrong("'B", &[])]
#[case::lost_data("'B W1us 'C", &[Ddram, Address])]
#[case::lost_glyph_data("I48 W1us D01", &[Cgram, Address])]
#[case::lost_address("'B W1us I85", &[Address])]
#[case::lost_clear("'B W1us I01", &[Ddram, Address])]
#[case::lost_clear_while_counting_down("I04 W1us I01 I85 I14 I85 D41", &[Ddram, Address])]
#[case::lost_display_control("'B W1us I0F", &[])]
#[case::lost_idle_function_set("'B W1us I28", &[])]
#[case::lost_function_set("'B W1us I20", &[Ddram, Cgram, Address, Phase])]
#[case::lost_idle_entry_mode("'B W1us I06 'C", &[])]
#[case::lost_entry_mode("'B W1us I04 'C", &[Address])]
#[case::entry_mode_sent_again("'B W1us I04 I06 'C", &[])]
#[case::early_read("I80 W1us R", &[Address])]
#[case::write_at_an_invalid_address("IB0 'B", &[Ddram, Address])]
#[case::line_mode_change("I80 I20", &[Ddram])]
#[case::line_mode_change_when_blank("I01 I20", &[])]
#[case::clear_restores_trust("IB0 'B I01", &[])]
#[case::no_trust_out_of_step("N8 S N0 I01 I80 'A", &[Ddram, Cgram, Address, Phase])]
#[case::reset_restores_trust("N8 S N3 W5ms N3 N3 N2 I28 I01", &[Cgram])]
fn what_the_datasheet_leaves_open_is_a_guess(#[case] program: &str, #[case] guessed: &[Part]) {
    let mut host = after_init("", "I40 D01 I80 'A");

    host.run(program);

    assert_eq!(guessed_parts(&host.state()), guessed);
}

#[test]
fn a_write_before_the_power_on_wait_is_taken_but_not_trusted() {
    let host = cold("8bit", "W5ms 'X W7ms 'A");

    assert_eq!(host.cell(Memory::Ddram, 0), Value::guess(b'A'));
    assert_eq!(host.codes(), [Code::PowerOnWait]);
}

#[rstest]
#[case::same_width("8bit", "I30", true)]
#[case::other_width("4bit", "N2", false)]
fn an_early_function_set_stays_in_step_only_if_it_changes_nothing(
    #[case] bus: &str,
    #[case] function_set: &str,
    #[case] in_step: bool,
) {
    let host = cold(bus, &format!("W12ms {function_set}"));

    assert_eq!(host.state().in_step, in_step);
}

fn cgram_at_power_on(junk_seed: u64) -> [Value; 64] {
    let spec = Spec::with(|spec| spec.junk_seed = Some(junk_seed));
    Module::new(spec).states()[0].cgram
}

#[test]
fn junk_depends_on_the_seed_and_nothing_else() {
    assert_eq!(cgram_at_power_on(1), cgram_at_power_on(1));
    assert_ne!(cgram_at_power_on(1), cgram_at_power_on(2));
}
