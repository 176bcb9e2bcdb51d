//! Instructions, reads and busy time of the HD44780U. Page numbers are its datasheet's.

use hd44780_model::{Code, Kilohertz, Memory::*, Module, Nanos, Register, Spec, Value};
use rstest::rstest;

use crate::host::{after_init, cold, spec};

#[test]
fn power_on_reset_is_as_on_page_23() {
    let host = cold("8bit", "W9ms S W2ms S");
    assert_eq!(host.read, [0x80, 0x00]);
    let state = host.state();
    let set = state.settings;
    assert!(set.eight_bit && set.increment && state.address.sure && state.in_step);
    assert!(
        !(set.two_lines
            || set.tall_font
            || set.display_on
            || set.cursor
            || set.blink
            || set.shift_on_write)
    );
    assert_eq!(state.ddram, [Value::sure(0x20); 80]);
    assert!(state.cgram.iter().all(|cell| cell.sure == 0));
}

#[test]
fn the_8_digit_example_of_page_40_gives_its_screens() {
    let mut host = cold("8bit 8x1", "W20ms I30 I0E I06");
    for (program, screen) in [
        ("'HITACHI", "HITACHI"),
        ("I07 '_", "ITACHI"),
        ("'M", "TACHI M"),
        ("'ICROKO", "MICROKO"),
        ("I10 I10 'C", "ICROCO"),
        ("I1C", "MICROCO"),
        ("I14 'M", "ICROCOM"),
        ("I02", "HITACHI"),
    ] {
        assert_eq!(host.run(program).screen(), screen, "after {program}");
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
fn the_address_counter_moves(#[case] program: &str, #[case] address: u8, #[case] sure: bool) {
    let mut host = after_init("", program);
    assert_eq!(
        (host.state().address.at, host.state().address.sure),
        (address, sure)
    );
    assert_eq!(host.run("S").read.last(), Some(&address));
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
fn the_screen_follows(#[case] program: &str, #[case] screen: &str) {
    assert_eq!(after_init("", program).screen(), screen);
}

#[rstest]
#[case("", 40, "A|")]
#[case("I20", 40, "|")]
#[case("I20", 80, "A|")]
fn a_shift_comes_round_after_one_line(
    #[case] mode: &str,
    #[case] shifts: usize,
    #[case] screen: &str,
) {
    assert_eq!(
        after_init("", &format!("{mode} 'A {}", "I18 ".repeat(shifts))).screen(),
        screen
    );
}

/// A module at the byte level, in two-line mode with "ABC" at 0 and 0x11, 0x12 in CGRAM. Returns the last read.
fn last_read(program: &[(Register, Option<u8>)]) -> (Value, Vec<Code>) {
    let set_up = [
        I(0x38),
        I(0x40),
        D(0x11),
        D(0x12),
        I(0x80),
        D(b'A'),
        D(b'B'),
        D(b'C'),
    ];
    let mut module = Module::new(spec("8bit"));
    let mut value = Value::default();
    for (step, (register, byte)) in (10..).zip(set_up.iter().chain(program)) {
        match byte {
            Some(byte) => assert!(module.write(Nanos::from_millis(step * 3), *register, *byte)),
            None => value = module.read(Nanos::from_millis(step * 3), *register),
        }
    }
    (value, module.findings().codes())
}

#[allow(non_snake_case)]
const fn I(byte: u8) -> (Register, Option<u8>) {
    (Register::Instruction, Some(byte))
}
#[allow(non_snake_case)]
const fn D(byte: u8) -> (Register, Option<u8>) {
    (Register::Data, Some(byte))
}
const R: (Register, Option<u8>) = (Register::Data, None);
const S: (Register, Option<u8>) = (Register::Instruction, None);

#[rstest]
#[case::after_an_address(&[I(0x81), R], Value::sure(b'B'), false)]
#[case::after_a_read(&[I(0x81), R, R], Value::sure(b'C'), false)]
#[case::after_a_cursor_shift(&[I(0x10), R], Value::sure(b'C'), false)]
#[case::after_a_write(&[I(0x80), D(b'X'), R], Value::guess(b'X'), true)]
#[case::a_bad_read_skips_a_cell(&[I(0x80), D(b'X'), R, R], Value::sure(b'C'), true)]
#[case::after_home(&[I(0x81), I(0x02), R], Value::guess(b'B'), true)]
#[case::after_entry_mode(&[I(0x81), I(0x06), R], Value::guess(b'B'), false)]
#[case::cgram(&[I(0x41), R], Value { bits: 0x12, sure: 0x1F }, false)]
#[case::cgram_after_a_cursor_shift(&[I(0x40), I(0x14), R], Value::guess(0x11), true)]
#[case::status(&[S], Value::sure(0x03), false)]
#[case::status_in_cgram(&[I(0x45), S], Value { bits: 0x05, sure: 0xBF }, false)]
#[case::status_after_a_guessed_wrap(&[I(0xE7), D(0), S], Value { bits: 0x00, sure: 0x80 }, false)]
fn reads_are_as_on_page_31(
    #[case] program: &[(Register, Option<u8>)],
    #[case] value: Value,
    #[case] invalid: bool,
) {
    assert_eq!(
        last_read(program),
        (
            value,
            if invalid {
                vec![Code::InvalidRead]
            } else {
                vec![]
            }
        )
    );
}

#[rstest]
#[case("270", I(0x0C), 37_037)]
#[case("270", D(0x41), 37_037)]
#[case("270", R, 37_037)]
#[case("270", I(0x01), 1_518_519)]
#[case("250", I(0x02), 1_640_000)]
#[case("250", I(0x03), 1_640_000)]
#[case("190", I(0x80), 52_632)]
#[case("350", I(0x01), 1_171_429)]
#[case("270 ks0066u", D(0x41), 40_741)]
#[case("270 splc780d", I(0x0C), 39_000)]
#[case("250 ws0010", I(0x01), 6_200_000)]
fn busy_time_follows_the_oscillator(
    #[case] module: &str,
    #[case] work: (Register, Option<u8>),
    #[case] ns: u64,
) {
    let (mut module, start) = (Module::new(spec(module)), Nanos::from_millis(600));
    match work {
        (register, Some(byte)) => drop(module.write(start, register, byte)),
        (register, None) => drop(module.read(start, register)),
    }
    assert_eq!(module.busy_until(), start + Nanos(ns));
    assert_eq!(
        module
            .read(start + Nanos(ns - 1), Register::Instruction)
            .bits
            >> 7,
        1
    );
    assert!(
        !module
            .clone()
            .write(start + Nanos(ns - 1), Register::Data, 0)
    );
    assert_eq!(
        module.read(start + Nanos(ns), Register::Instruction).bits >> 7,
        0
    );
    assert!(module.write(start + Nanos(ns), Register::Data, 0));
}

#[test]
fn the_address_moves_one_and_a_half_cycles_after_the_flag_drops() {
    let (mut module, start) = (Module::new(Spec::default()), Nanos::from_millis(20));
    module.write(start, Register::Data, b'A');
    let mut status = |ns| module.read(start + Nanos(ns), Register::Instruction);
    assert_eq!(status(42_500), Value::guess(0x00));
    assert_eq!(status(42_600), Value::guess(0x01));
    assert_eq!(status(60_600), Value::sure(0x01));
}

#[test]
fn the_slowest_oscillator_comes_from_the_tightest_gap() {
    let mut module = Module::new(Spec::default());
    assert_eq!(module.slowest_fosc(), None);
    for (micros, byte) in [
        (20_000, 0x01),
        (22_000, 0x0C),
        (22_100, 0x06),
        (22_200, 0x06),
    ] {
        module.write(Nanos::from_micros(micros), Register::Instruction, byte);
    }
    assert_eq!(module.slowest_fosc(), Some(Kilohertz(205.0)));
}

#[test]
fn three_threes_and_a_two_resynchronise_from_all_18_states() {
    let starts = ["I38".into(), String::new()]
        .into_iter()
        .chain((0..16).map(|held| format!("N{held:X}")));
    for start in starts {
        let host = after_init("", &format!("{start} {} 'Hi", crate::host::INIT));
        assert_eq!(
            (host.screen().as_str(), host.cell(Ddram, 1)),
            ("Hi|", Value::sure(b'i')),
            "{start}"
        );
    }
}

/// Whether DDRAM cell 0, CGRAM cell 0, the address and the nibble phase are still guaranteed.
#[rstest]
#[case::nothing_wrong("'B", [true, true, true, true])]
#[case::lost_data("'B W1us 'C", [false, true, false, true])]
#[case::lost_glyph_data("I48 W1us D01", [true, false, false, true])]
#[case::lost_address("'B W1us I85", [true, true, false, true])]
#[case::lost_clear("'B W1us I01", [false, true, false, true])]
#[case::lost_clear_while_counting_down("I04 W1us I01 I85 I14 I85 D41", [false, true, false, true])]
#[case::lost_display_control("'B W1us I0F", [true, true, true, true])]
#[case::lost_idle_function_set("'B W1us I28", [true, true, true, true])]
#[case::lost_function_set("'B W1us I20", [false, false, false, false])]
#[case::lost_idle_entry_mode("'B W1us I06 'C", [true, true, true, true])]
#[case::lost_entry_mode("'B W1us I04 'C", [true, true, false, true])]
#[case::entry_mode_sent_again("'B W1us I04 I06 'C", [true, true, true, true])]
#[case::early_read("I80 W1us R", [true, true, false, true])]
#[case::write_at_an_invalid_address("IB0 'B", [false, true, false, true])]
#[case::line_mode_change("I80 I20", [false, true, true, true])]
#[case::line_mode_change_when_blank("I01 I20", [true, true, true, true])]
#[case::clear_restores_trust("IB0 'B I01", [true, true, true, true])]
#[case::no_trust_out_of_step("N8 S N0 I01 I80 'A", [false, false, false, false])]
#[case::reset_restores_trust("N8 S N3 W5ms N3 N3 N2 I28 I01", [true, false, true, true])]
fn what_the_datasheet_leaves_open_is_a_guess(#[case] program: &str, #[case] sure: [bool; 4]) {
    let host = after_init("", &format!("I40 D01 I80 'A {program}"));
    let state = host.state();
    assert_eq!(
        [
            state.ddram[0].sure != 0,
            state.cgram[0].sure != 0,
            state.address.sure,
            state.in_step
        ],
        sure
    );
}

#[test]
fn a_write_before_the_power_on_wait_is_taken_but_not_trusted() {
    let host = cold("8bit", "W5ms 'X W7ms 'A");
    assert_eq!(
        (host.cell(Ddram, 0), host.codes()),
        (Value::guess(b'A'), vec![Code::PowerOnWait])
    );
    assert!(cold("8bit", "W12ms I30").state().in_step);
    assert!(!cold("", "W12ms N2").state().in_step);
}

#[test]
fn junk_depends_on_the_seed_and_nothing_else() {
    let cgram =
        |seed| Module::new(Spec::with(|spec| spec.junk_seed = Some(seed))).states()[0].cgram;
    assert_eq!(cgram(1), cgram(1));
    assert_ne!(cgram(1), cgram(2));
}

#[test]
fn power_off_blanks_the_module_and_it_starts_again() {
    let mut host = after_init("", "'A");
    host.bench.set_power(false);
    assert_eq!(host.run(crate::host::INIT).run("'B").screen(), "|");
    host.bench.set_power(true);
    assert_eq!(host.run("W1ms N3").codes(), [Code::PowerOnWait]);
    assert_eq!(
        host.run(crate::host::INIT).run("'C").ram(Ddram, 0, 2),
        b"C "
    );
    assert_eq!(host.cell(Cgram, 0).sure, 0);
}
