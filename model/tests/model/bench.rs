//! The bench's embedded-hal pins and delay, and its waveform.

use embedded_hal::{
    delay::DelayNs,
    digital::{InputPin, OutputPin, StatefulOutputPin},
};
use hd44780_model::{Bench, Line, Lines, Nanos, Register, Spec};

use crate::host::after_init;

#[test]
fn a_high_pin_drives_its_line_unless_it_is_open_drain() {
    let bench = Bench::new(Spec::default());
    let mut push_pull = bench.pin(Line::D4);
    let mut open_drain = bench.open_drain_pin(Line::D5);

    push_pull.set_high().unwrap();
    open_drain.set_high().unwrap();

    let pins = bench.module(|module| module.pins());
    assert_eq!(pins.high.data(), 0x30);
    assert_eq!(pins.driven.data(), 0x10);
    assert_eq!(push_pull.is_set_high(), Ok(true));
    assert_eq!(push_pull.is_set_low(), Ok(false));
    assert_eq!(open_drain.is_high(), Ok(true));
    assert_eq!(open_drain.is_low(), Ok(false));
}

#[test]
fn a_low_pin_of_either_kind_drives_its_line() {
    let bench = Bench::new(Spec::default());
    let mut push_pull = bench.pin(Line::D4);
    let mut open_drain = bench.open_drain_pin(Line::D5);
    push_pull.set_high().unwrap();
    open_drain.set_high().unwrap();

    push_pull.set_low().unwrap();
    open_drain.set_low().unwrap();

    let pins = bench.module(|module| module.pins());
    assert_eq!(pins.high.data(), 0x00);
    assert_eq!(pins.driven.data(), 0x30);
    assert_eq!(push_pull.is_set_high(), Ok(false));
    assert_eq!(push_pull.is_set_low(), Ok(true));
    assert_eq!(open_drain.is_high(), Ok(false));
    assert_eq!(open_drain.is_low(), Ok(true));
}

#[test]
fn only_accesses_to_the_lines_and_delays_move_the_clock() {
    let bench = Bench::new(Spec::default());

    for mut pin in [bench.pin(Line::D4), bench.open_drain_pin(Line::D5)] {
        pin.set_high().unwrap();
        pin.set_low().unwrap();
        pin.is_high().unwrap();
        pin.is_low().unwrap();
        // These two only recall what was set.
        pin.is_set_high().unwrap();
        pin.is_set_low().unwrap();
    }
    bench.sample(4);
    bench.delay().delay_us(2);

    // Twelve accesses of 100 ns, and the delay.
    assert_eq!(bench.now(), Nanos(3_200));
}

#[test]
fn a_waveform_shows_the_hosts_data_at_once_and_the_power() {
    let host = after_init("", "");
    let bench = &host.bench;
    bench.record();

    host.write_strobe(Register::Data, 0xA0);
    bench.change_pins(1, |pins| pins.release(Lines::DATA));
    bench.change_pins(1, |pins| pins.drive(Line::Rw.into(), Lines::ALL));
    bench.change_pins(1, |pins| pins.drive(Lines::DATA, Lines(0x50)));
    bench.set_power(false);

    let waveform = bench.take_waveform();
    let levels: Vec<u16> = waveform.iter().map(|edge| edge.levels.0).collect();
    let powered: Vec<bool> = waveform.iter().map(|edge| edge.powered).collect();
    assert_eq!(
        levels,
        [0x06F, 0x1AF, 0x5AF, 0x1AF, 0x1FF, 0x3FF, 0x35F, 0x35F]
    );
    assert_eq!(powered, [true, true, true, true, true, true, true, false]);
}
