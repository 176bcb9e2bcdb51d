//! The bench's embedded-hal devices, its waveform, and values.

use embedded_hal::{
    delay::DelayNs,
    digital::{InputPin, OutputPin, StatefulOutputPin},
};
use hd44780_model::{Bench, Instruction, Line::*, Lines, Nanos, Spec, Value};

use crate::host::after_init;

#[test]
fn only_a_guaranteed_bit_can_be_contradicted() {
    let value = Value {
        bits: 0b0101,
        sure: 0b0011,
    };
    assert_eq!(
        [0b0101, 0b1001, 0b0100, 0b0111].map(|actual| value.contradicts(actual)),
        [false, false, true, true]
    );
}

#[test]
fn pins_drive_release_and_take_their_time() {
    let bench = Bench::new(Spec::default());
    let (mut pushed, mut open) = (bench.pin(D4), bench.open_drain_pin(D5));
    let pins = || bench.module(|module| (module.pins().high.data(), module.pins().driven.data()));
    pushed.set_high().and(open.set_high()).unwrap();
    assert_eq!(
        (pins(), pushed.is_set_high(), pushed.is_set_low()),
        ((0x30, 0x10), Ok(true), Ok(false))
    );
    assert_eq!((open.is_high(), open.is_low()), (Ok(true), Ok(false)));
    pushed.set_low().and(open.set_low()).unwrap();
    assert_eq!(
        (pins(), pushed.is_set_high(), pushed.is_set_low()),
        ((0x00, 0x30), Ok(false), Ok(true))
    );
    assert_eq!((open.is_high(), open.is_low()), (Ok(false), Ok(true)));
    bench.delay().delay_us(2);
    bench.sample(4);
    assert_eq!(bench.now(), Nanos(3_200));
}

#[test]
fn a_waveform_shows_the_hosts_data_at_once_and_the_power() {
    let host = after_init("", "");
    host.bench.record();
    host.strobe(true, false, 0xA0);
    host.bench.change_pins(1, |pins| pins.release(Lines::DATA));
    host.bench
        .change_pins(1, |pins| pins.drive(Rw.into(), Lines::ALL));
    host.bench
        .change_pins(1, |pins| pins.drive(Lines::DATA, Lines(0x50)));
    host.bench.set_power(false);
    let edges: Vec<_> = host
        .bench
        .take_waveform()
        .iter()
        .map(|edge| (edge.levels.0, edge.powered))
        .collect();
    let levels = [0x06F, 0x1AF, 0x5AF, 0x1AF, 0x1FF, 0x3FF, 0x35F].map(|levels| (levels, true));
    assert_eq!(edges, [&levels[..], &[(0x35F, false)]].concat());
}

#[test]
fn instructions_are_named_as_on_page_24() {
    let names = [
        0x00, 0x01, 0x03, 0x05, 0x0D, 0x14, 0x18, 0x24, 0x3C, 0x48, 0xC0,
    ]
    .map(|byte| Instruction::from(byte).to_string());
    let expected = [
        "no instruction",
        "clear",
        "home",
        "entry mode: cursor moves left, shift on",
        "display on, cursor off, blink on",
        "move cursor right",
        "shift display left",
        "function set: 4-bit, one line, 5x10",
        "function set: 8-bit, two lines, 5x8",
        "CGRAM address 0x08",
        "DDRAM address 0x40",
    ];
    assert_eq!(names, expected);
}

#[test]
fn other_text_replaces_only_the_cells_that_differ() {
    let screen = after_init("8x2", "I40 D15 I80 D00 'b")
        .bench
        .screen()
        .with_text(&["₀A".into()]);
    let dots: Vec<String> = screen.picture().into();
    assert_eq!(
        (screen.rows(), &dots[0][..33]),
        (
            vec!["₀A      ".into(), " ".repeat(8)],
            "1500000000000000 040a11111f111100"
        )
    );
}
