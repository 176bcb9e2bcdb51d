//! What a read returns, and how much of it the HD44780U's datasheet guarantees (p.31).

use hd44780_model::{Code, Module, Nanos, Value};
use rstest::rstest;

use crate::notation::{Step, spec, steps};

/// Two-line mode, with 0x11 and 0x12 in CGRAM and "ABC" in DDRAM.
const SET_UP: &str = "I38 I40 D11 D12 I80 'ABC";

/// Runs a program by whole bytes, with time to spare, and returns the last value read.
fn run_bytes(module: &mut Module, program: &str) -> Value {
    let mut now = Nanos::from_millis(30);
    let mut last_read = None;
    for step in steps(program) {
        match step {
            Step::Write(register, byte) => assert!(module.write(now, register, byte)),
            Step::Read(register) => last_read = Some(module.read(now, register)),
            Step::Nibble(_) | Step::Wait(_) => panic!("{step:?} is not a whole byte"),
        }
        now += Nanos::from_millis(3);
    }
    last_read.expect("the program reads")
}

#[rstest]
#[case::after_an_address("I81 R", Value::sure(b'B'), &[])]
#[case::after_a_read("I81 R R", Value::sure(b'C'), &[])]
#[case::after_a_cursor_shift("I10 R", Value::sure(b'C'), &[])]
#[case::after_a_write("I80 'X R", Value::guess(b'X'), &[Code::InvalidRead])]
#[case::a_bad_read_skips_a_cell("I80 'X R R", Value::sure(b'C'), &[Code::InvalidRead])]
#[case::after_home("I81 I02 R", Value::guess(b'B'), &[Code::InvalidRead])]
#[case::after_entry_mode("I81 I06 R", Value::guess(b'B'), &[])]
#[case::cgram("I41 R", Value { bits: 0x12, sure: 0x1F }, &[])]
#[case::cgram_after_a_cursor_shift("I40 I14 R", Value::guess(0x11), &[Code::InvalidRead])]
#[case::status("S", Value::sure(0x03), &[])]
#[case::status_in_cgram("I45 S", Value { bits: 0x05, sure: 0xBF }, &[])]
#[case::status_after_a_guessed_wrap("IE7 D00 S", Value { bits: 0x00, sure: 0x80 }, &[])]
fn reads_are_as_on_page_31(#[case] program: &str, #[case] value: Value, #[case] codes: &[Code]) {
    let mut module = Module::new(spec("8bit"));

    let last_read = run_bytes(&mut module, &format!("{SET_UP} {program}"));

    assert_eq!(last_read, value);
    assert_eq!(module.findings().codes(), codes);
}
