//! Mistakes that firmware could make, each of which must be refused or show as it would on a board.

use hd44780_model::Spec;
use rstest::rstest;

use super::{Kind, Refusal};
use crate::{
    cpu::Machine,
    world::{SECOND, Wiring},
};

type Writes<'a> = &'a [(u32, u32)];

const NUCLEO_CLOCKS: Writes = &[(0x4002_1034, 3), (0x4002_103C, 1 << 17)];
const NUCLEO_PINS: Writes = &[(0x5000_0020, 0x1100), (0x5000_0000, 0xEBFF_FFAF)];
const NUCLEO_UART: Writes = &[(0x4000_440C, 139), (0x4000_4400, 0x0D)];
const NUCLEO_SEND: Writes = &[(0x4000_4428, 0x41)];

fn after(board: &str, writes: &[Writes]) -> (Machine, Result<(), Refusal>) {
    let kind = Kind::find(board).unwrap();
    let mut machine = Machine::new(
        kind,
        Spec::default(),
        Wiring::of(kind.board, kind.first_pad),
    );
    let outcome = writes
        .concat()
        .into_iter()
        .try_for_each(|(address, value)| machine.bus.store(address, value, 4));
    (machine, outcome)
}

#[rstest]
#[case::unclocked("nucleo-g071rb", &[NUCLEO_PINS], "clock is off")]
#[case::wrong_pin_function("nucleo-g071rb", &[NUCLEO_CLOCKS, NUCLEO_UART, NUCLEO_SEND], "PA2 and PA3")]
#[case::wrong_baud("nucleo-g071rb", &[NUCLEO_CLOCKS, NUCLEO_PINS, &[(0x4000_440C, 1667), (0x4000_4400, 0x0D)], NUCLEO_SEND], "9598 baud")]
#[case::full_transmitter("nucleo-g071rb", &[NUCLEO_CLOCKS, NUCLEO_PINS, NUCLEO_UART, NUCLEO_SEND, NUCLEO_SEND, NUCLEO_SEND], "full UART")]
#[case::no_wait_states("nucleo-g071rb", &[&[(0x4002_100C, 0x3000_0802), (0x4002_1000, 0x100_0100), (0x4002_1008, 2)][..]], "0 flash wait states")]
#[case::locked_flash("nucleo-g071rb", &[&[(0x0800_0000, 1)][..]], "locked")]
#[case::unmodelled("nucleo-g071rb", &[&[(0x4001_3000, 1)][..]], "NotModelled")]
#[case::in_reset("rp-pico", &[&[(0x4003_4030, 0x301)][..]], "held in reset")]
#[case::no_peripheral_clock("rp-pico", &[&[(0x4000_F000, 1 << 22), (0x4003_4030, 0x301), (0x4003_4000, 0)][..]], "0 baud")]
#[case::dead_pll("rp-pico", &[&[(0x4000_803C, 1)][..]], "0 Hz")]
#[case::wrong_pin("microbit", &[&[(0x4000_2524, 0x01D7_E000), (0x4000_2500, 4), (0x4000_2008, 1), (0x4000_251C, 0)][..]], "P0.24")]
#[case::read_only_flash("microbit", &[&[(0x400, 0)][..]], "NVMC")]
fn a_mistake_is_refused(#[case] board: &str, #[case] writes: &[Writes], #[case] words: &str) {
    let outcome = format!("{:?}", after(board, writes).1);
    assert!(outcome.contains(words), "{outcome}");
}

#[test]
fn a_receiver_that_is_not_read_overruns() {
    let (mut machine, outcome) = after(
        "nucleo-g071rb",
        &[NUCLEO_CLOCKS, NUCLEO_PINS, NUCLEO_UART, NUCLEO_SEND],
    );
    let bus = &mut machine.bus;
    assert_eq!(
        (outcome, &bus.world.serial.outgoing[..]),
        (Ok(()), &b"A"[..])
    );
    bus.world.serial.put_on_wire(0, b"xyz");
    bus.world.now = SECOND / 1_000;
    bus.service();
    assert_eq!(
        [0x4000_441C, 0x4000_4424, 0x4000_441C].map(|address| bus.load(address)),
        [Ok(0xE8), Ok(0x78), Ok(0xC8)]
    );
}

#[test]
fn an_analogue_pin_reads_low_though_the_module_pulls_it_up() {
    let powered: Writes = &[(0x5000_0418, 1 << 14), (0x5000_0400, 0xDFFF_3FFF)];
    let (mut machine, outcome) = after("nucleo-g071rb", &[NUCLEO_CLOCKS, powered]);
    assert_eq!(
        (outcome, machine.bus.load(0x5000_0410)),
        (Ok(()), Ok(0x4080))
    );
}
