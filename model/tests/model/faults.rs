//! What each planted fault does.

use hd44780_model::{
    Code, Line, Lines,
    Memory::{self, *},
};
use rstest::rstest;

use crate::host::{INIT, after_init, cold};

#[rstest]
#[case("", 0x55, 0x55)]
#[case("stuck-low:D0", 0x54, 0x54)]
#[case("stuck-high:D1", 0x57, 0x57)]
#[case("open:D1", 0x57, 0x55)]
#[case("short:D0:D1", 0x54, 0x54)]
#[case("swap:D0:D1", 0x56, 0x55)]
fn a_data_line_fault_changes_what_is_stored_and_read_back(
    #[case] fault: &str,
    #[case] stored: u8,
    #[case] read: u8,
) {
    let mut host = cold(&format!("8bit {fault}"), "W50ms I80");
    // The fault may have changed the address too.
    let address = host.state().address.at;

    host.run("D55 I80 R");

    assert_eq!(host.cell(Ddram, address).bits, stored);
    assert_eq!(host.read[0], read);
}

#[rstest]
#[case("open:E", 0xFF)]
#[case("rw-grounded", 0xFF)]
#[case("absent", 0x00)]
#[case("busy-stuck", 0x80)]
#[case("", 0x05)]
fn only_a_module_that_answers_gives_its_address(#[case] fault: &str, #[case] status: u8) {
    let host = cold(&format!("8bit {fault}"), "W50ms I85 S");

    assert_eq!(host.read, [status]);
}

#[test]
fn with_rw_grounded_a_read_writes_ff() {
    let host = after_init("rw-grounded", "R");

    assert_eq!(host.ram(Ddram, 0, 1), [0xFF]);
}

#[rstest]
#[case("ddram-bit:0x45:3:0", "IC4 DFF DFF", Ddram, 0x44, [0xFF, 0xF7])]
#[case("ddram-bit:0x45:0:1", "", Ddram, 0x44, [0x20, 0x21])]
#[case("16x1 ddram-bit:0x45:0:1", "I20", Ddram, 0x44, [0x20, 0x21])]
#[case("cgram-bit:0x11:2:1", "I50 D00 D00", Cgram, 0x10, [0x00, 0x04])]
#[case("ddram-alias:0x05:0x25", "IA5 D41", Ddram, 0x04, [0x20, 0x41])]
#[case("ddram-alias:0x05:0x25", "I85 D41 I80 D42", Ddram, 0x24, [0x20, 0x41])]
#[case("ddram-coupling:0x06:0x05:3", "I86 D08 I86 D08", Ddram, 0x05, [0x28, 0x08])]
#[case("ddram-coupling:0x06:0x05:3", "I80 D08 I86 D04", Ddram, 0x05, [0x20, 0x04])]
#[case("40x4 ddram-bit:0x85:0:1", "", Ddram, 0x04, [0x20, 0x20])]
fn a_ram_fault_changes_only_its_own_cells(
    #[case] fault: &str,
    #[case] program: &str,
    #[case] memory: Memory,
    #[case] from: u8,
    #[case] bytes: [u8; 2],
) {
    let host = after_init(fault, program);

    assert_eq!(host.ram(memory, from, 2), bytes);
}

#[test]
fn the_second_controller_has_its_own_ram_faults() {
    let mut host = cold("40x4 ddram-bit:0x85:0:1", "");
    host.enable = Line::E2;

    host.run(INIT);

    assert_eq!(host.ram(Ddram, 0x04, 2), [0x20, 0x21]);
}

#[test]
fn a_slip_loses_exactly_its_strobe() {
    let host = cold("8bit slip:2", "W50ms 'ABC");

    assert_eq!(host.ram(Ddram, 0, 3), b"AC ");
}

#[rstest]
#[case::needs_longer("501ns", b" ")]
#[case::needs_as_long("500ns", b"A")]
fn a_slow_enable_misses_a_500_ns_pulse_if_it_needs_longer(
    #[case] needs: &str,
    #[case] stored: &[u8],
) {
    let host = cold(&format!("8bit slow-enable:{needs}"), "W50ms 'A");

    assert_eq!(host.ram(Ddram, 0, 1), stored);
}

#[test]
fn a_slow_start_is_still_busy_after_the_power_on_wait() {
    let host = cold("8bit slow-start:25ms", "W20ms 'A");

    assert_eq!(host.codes(), [Code::WriteWhileBusy]);
}

/// An instruction takes 10 cycles (datasheet p.24), which at 50 kHz is 200 µs.
#[rstest]
#[case("W190us", &[Code::WriteWhileBusy])]
#[case("W210us", &[])]
fn a_slow_oscillator_lengthens_every_busy_time(#[case] wait: &str, #[case] codes: &[Code]) {
    let host = cold("8bit slow-oscillator:50kHz", &format!("W50ms 'A {wait} 'B"));

    assert_eq!(host.codes(), codes);
}

#[test]
fn a_floating_pin_that_reaches_nothing_keeps_its_level() {
    let bench = cold("absent", "").bench;

    bench.change_pins(1, |pins| pins.drive(Lines::DATA, Lines(0xA0)));
    bench.change_pins(1, |pins| pins.release(Lines::DATA));

    assert_eq!(bench.sample(1).data(), 0xA0);
}
