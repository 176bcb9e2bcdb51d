//! The HD44780U's reset and instructions. Page numbers are its datasheet's.

use hd44780_model::{Code, Instruction, Memory::*, Value};
use rstest::rstest;

use crate::host::{INIT, after_init, cold};

#[test]
fn power_on_reset_is_as_on_page_23() {
    let host = cold("8bit", "W9ms S W2ms S");

    assert_eq!(host.read, [0x80, 0x00], "it is busy for 10 ms");
    let state = host.state();
    assert!(state.settings.eight_bit);
    assert!(state.settings.increment);
    assert!(!state.settings.two_lines);
    assert!(!state.settings.tall_font);
    assert!(!state.settings.display_on);
    assert!(!state.settings.cursor);
    assert!(!state.settings.blink);
    assert!(!state.settings.shift_on_write);
    assert!(state.address.sure);
    assert!(state.in_step);
    assert_eq!(state.ddram, [Value::sure(b' '); 80]);
    assert!(state.cgram.iter().all(|cell| cell.sure == 0));
}

#[test]
fn power_off_blanks_the_module_and_it_starts_again() {
    let mut host = after_init("", "'A");

    host.bench.set_power(false);
    host.run(INIT);
    host.run("'B");
    assert_eq!(host.screen(), "|");

    host.bench.set_power(true);
    host.run("W1ms N3");
    assert_eq!(host.codes(), [Code::PowerOnWait]);

    host.run(INIT);
    host.run("'C");
    assert_eq!(host.ram(Ddram, 0, 2), b"C ");
    assert_eq!(host.cell(Cgram, 0).sure, 0);
}

#[test]
fn three_threes_and_a_two_resynchronise_from_all_18_states() {
    let eight_bit = String::from("I38");
    let four_bit_in_step = String::new();
    let mut starts = vec![eight_bit, four_bit_in_step];
    for held_nibble in 0x0..=0xF {
        starts.push(format!("N{held_nibble:X}"));
    }

    for start in starts {
        let host = after_init("", &format!("{start} {INIT} 'Hi"));

        assert_eq!(host.screen(), "Hi|", "{start}");
        assert_eq!(host.cell(Ddram, 1), Value::sure(b'i'), "{start}");
    }
}

#[rstest]
#[case(0x00, "no instruction")]
#[case(0x01, "clear")]
#[case(0x03, "home")]
#[case(0x05, "entry mode: cursor moves left, shift on")]
#[case(0x0D, "display on, cursor off, blink on")]
#[case(0x14, "move cursor right")]
#[case(0x18, "shift display left")]
#[case(0x24, "function set: 4-bit, one line, 5x10")]
#[case(0x3C, "function set: 8-bit, two lines, 5x8")]
#[case(0x48, "CGRAM address 0x08")]
#[case(0xC0, "DDRAM address 0x40")]
fn instructions_are_named_as_on_page_24(#[case] byte: u8, #[case] name: &str) {
    assert_eq!(Instruction::from(byte).to_string(), name);
}

#[test]
fn the_8_digit_example_of_page_40_gives_its_screens() {
    let mut host = cold("8bit 8x1", "W20ms I30 I0E I06");
    let programs_and_screens = [
        ("'HITACHI", "HITACHI"),
        ("I07 '_", "ITACHI"),
        ("'M", "TACHI M"),
        ("'ICROKO", "MICROKO"),
        ("I10 I10 'C", "ICROCO"),
        ("I1C", "MICROCO"),
        ("I14 'M", "ICROCOM"),
        ("I02", "HITACHI"),
    ];

    for (program, screen) in programs_and_screens {
        host.run(program);
        assert_eq!(host.screen(), screen, "after {program}");
    }
    assert_eq!(host.codes(), []);
}

#[rstest]
#[case::line_one_runs_into_line_two("IA7 D41", 0x40, true)]
#[case::end_of_line_two("IE7 D41", 0x00, false)]
#[case::down_from_line_two("I04 IC0 D41", 0x27, false)]
#[case::down_from_zero("I04 I80 D41", 0x67, false)]
#[case::down_inside_a_line("I04 I85 D41", 0x04, true)]
#[case::one_line_has_no_gap("I20 IA7 D41", 0x28, true)]
#[case::one_line_end("I20 ICF D41", 0x00, false)]
#[case::one_line_down("I20 I04 D41", 0x4F, false)]
#[case::cgram_last("I7E D01", 0x3F, true)]
#[case::cgram_end("I7F D01", 0x00, false)]
#[case::cgram_down("I04 I40 D01", 0x3F, false)]
#[case::cursor_right("IA7 I14", 0x40, true)]
#[case::cursor_left("I85 I10", 0x04, true)]
#[case::display_shift("I85 I18", 0x05, true)]
#[case::clear_counts_up_again("I04 I85 I01 D41", 0x01, true)]
#[case::home_keeps_direction("I04 I85 I03 I85 D41", 0x04, true)]
#[case::read_steps("I85 R", 0x06, true)]
#[case::mode_change_away_from_zero("I85 I20", 0x05, false)]
#[case::invalid("IB0 D41", 0x31, false)]
#[case::invalid_into_the_gap("IB7 D41", 0x40, false)]
#[case::invalid_at_the_top("IE8", 0x00, false)]
#[case::byte_zero("I85 I00", 0x05, true)]
fn the_address_counter_moves_and_says_whether_it_is_sure(
    #[case] program: &str,
    #[case] address: u8,
    #[case] sure: bool,
) {
    let mut host = after_init("", program);

    let counter = host.state().address;
    host.run("S");

    assert_eq!(counter.at, address);
    assert_eq!(counter.sure, sure);
    assert_eq!(host.read.last(), Some(&address));
}

#[rstest]
#[case::left("'ABC IC0 'def I18", "BC|ef")]
#[case::right("IA7 'Z I80 'A I1C", "ZA|")]
#[case::home_undoes_a_shift("'ABC I18 I02", "ABC|")]
#[case::clear_undoes_a_shift("I18 I01 'A", "A|")]
#[case::clear_keeps_s("I07 I01 'AB I1C I1C", "AB|")]
#[case::shift_right_on_write("I05 I82 'AB", "   BA|")]
#[case::reads_never_shift("'ABC I07 I80 R R", "ABC|")]
#[case::cgram_never_shifts("'ABC I07 I40 D01", "ABC|")]
#[case::clear_leaves_cgram("I40 I01 'A", "A|")]
#[case::display_off("'ABC I08", "|")]
#[case::display_back_on("'ABC I08 I0C", "ABC|")]
#[case::one_line_mode("I20 'A IC0 'B", "A|")]
#[case::glyph_codes_repeat("D00 D07 D08 D0F", "₀₇₀₇|")]
fn the_screen_follows_the_instructions(#[case] program: &str, #[case] screen: &str) {
    assert_eq!(after_init("", program).screen(), screen);
}

#[rstest]
#[case::two_lines_of_40("", 40, "A|")]
#[case::half_of_one_line("I20", 40, "|")]
#[case::one_line_of_80("I20", 80, "A|")]
fn a_shift_comes_round_after_one_line(
    #[case] mode: &str,
    #[case] shifts: usize,
    #[case] screen: &str,
) {
    let shifts_left = "I18 ".repeat(shifts);

    let host = after_init("", &format!("{mode} 'A {shifts_left}"));

    assert_eq!(host.screen(), screen);
}
