//! What a module offers to the replay of a capture: its transfers, and its trust in real hardware.

use hd44780_model::{Line::*, Module, Nanos, Register, Value};
use rstest::rstest;

use crate::host::{after, after_init, cold, play};

#[rstest]
#[case::write("D4B", Value::sure(0x4B), false, false)]
#[case::read("D4B I85 R", Value::sure(0x4B), true, false)]
#[case::read_of_cgram("I40 DA5 I40 R", Value { bits: 0xA5, sure: 0x1F }, true, false)]
#[case::lost_write("I01 W1us D41", Value::sure(0x41), false, true)]
fn a_transfer_says_what_crossed_the_bus(
    #[case] program: &str,
    #[case] value: Value,
    #[case] read: bool,
    #[case] lost: bool,
) {
    let host = after_init("", &format!("I85 {program}"));

    let transfer = host.bench.module(Module::take_transfer).unwrap();

    assert_eq!(transfer.value, value);
    assert_eq!(transfer.read, read);
    assert_eq!(transfer.strobes, 2);
    assert_eq!(transfer.lost, lost);
}

#[rstest]
#[case::ready(0x00, true)]
#[case::busy(0x80, false)]
fn a_real_controller_that_says_it_is_ready_is_believed(#[case] real: u8, #[case] taken: bool) {
    let clear_then_status_read = [
        after(0, &[D0, E]),
        after(999, &[D0]),
        after(999, &[Rw]),
        after(999, &[Rw, E]),
    ];
    let mut module = play("", &clear_then_status_read);
    let now = Nanos::from_micros(50_004);

    let own_answer = module.observe_answer(now, real).unwrap();

    assert_eq!(own_answer.bits, 0x80);
    assert_eq!(module.write(now, Register::Data, b'A'), taken);
}

#[test]
fn a_capture_can_begin_in_mid_traffic() {
    let mut host = cold("", "");
    host.bench.module(Module::assume_initialised);

    host.run("IC1 'A");

    assert_eq!(host.screen(), "| A");
    assert_eq!(host.codes(), []);
    assert_eq!(host.state().ddram[0].sure, 0);
}
