//! Backpacks, driven with literal port bytes.

use embedded_hal::{i2c::I2c, spi::SpiDevice};
use hd44780_model::{Bench, Bus, Code, Nanos};
use rstest::rstest;

use crate::host::spec;

/// The port bytes that initialise the module and write "A", from the masks of RS, E and D4 to D7.
fn hello(rs: u8, e: u8, data: [u8; 4]) -> Vec<u8> {
    let nibbles = [3, 3, 3, 2, 2, 8, 0, 0xC]
        .map(|nibble| (0, nibble))
        .into_iter()
        .chain([(rs, 4), (rs, 1)]);
    let port = |nibble: u8| {
        (0..4)
            .map(|bit| (nibble >> bit & 1) * data[bit])
            .sum::<u8>()
    };
    let strobes =
        nibbles.flat_map(|(rs, nibble)| [0, e, 0].map(|enable| rs | port(nibble) | enable));
    [0].into_iter().chain(strobes).chain([0]).collect()
}

#[rstest]
#[case("pcf8574", 0x01, 0x04, [0x10, 0x20, 0x40, 0x80], false)]
#[case("pcf8574-lcm1602", 0x01, 0x04, [0x10, 0x20, 0x40, 0x80], true)]
#[case("pcf8574-mjkdz", 0x40, 0x10, [0x01, 0x02, 0x04, 0x08], true)]
#[case("pcf8574-lcdxio", 0x10, 0x40, [0x01, 0x02, 0x04, 0x08], true)]
#[case("mcp23008", 0x02, 0x04, [0x08, 0x10, 0x20, 0x40], false)]
#[case("mcp23008-widehk", 0x10, 0x80, [0x01, 0x02, 0x04, 0x08], false)]
#[case("mcp23008-jeelabs", 0x10, 0x40, [0x01, 0x02, 0x04, 0x08], false)]
#[case("mcp23008-elecfreaks", 0x80, 0x40, [0x20, 0x10, 0x08, 0x04], false)]
#[case("74hc595", 0x02, 0x04, [0x40, 0x20, 0x10, 0x08], false)]
fn every_pin_map_writes(
    #[case] bus: &str,
    #[case] rs: u8,
    #[case] e: u8,
    #[case] data: [u8; 4],
    #[case] lit: bool,
) {
    let bench = Bench::new(spec(bus));
    let mut i2c = bench.i2c(100);
    bench.wait(Nanos::from_millis(50));
    if bus.starts_with("mcp") {
        i2c.write(0x20, &[0x00, 0x00]).unwrap();
    }
    for byte in hello(rs, e, data) {
        match &bus[..3] {
            "pcf" => i2c.write(0x27, &[byte]).unwrap(),
            "mcp" => i2c.write(0x20, &[0x09, byte]).unwrap(),
            _ => bench.spi(1_000).write(&[0xFF, byte]).unwrap(),
        }
        bench.wait(Nanos::from_millis(2));
    }
    assert_eq!(
        (
            bench.screen().rows()[0].trim_end(),
            bench.backlight(),
            bench.findings()
        ),
        ("A", Some(lit), vec![])
    );
}

fn read(bench: &Bench, address: u8) -> u8 {
    let mut byte = [0];
    bench.i2c(100).read(address, &mut byte).unwrap();
    byte[0]
}

fn pcf8574_with_an_a() -> Bench {
    let bench = Bench::new(spec("pcf8574"));
    bench.wait(Nanos::from_millis(50));
    bench
        .i2c(1)
        .write(0x27, &hello(0x01, 0x04, [0x10, 0x20, 0x40, 0x80]))
        .unwrap();
    bench
}

#[test]
fn a_pcf8574_starts_high_and_reads_its_real_pins() {
    assert_eq!(read(&Bench::new(spec("pcf8574")), 0x27), 0xFF);
    let bench = pcf8574_with_an_a();
    let after = |bytes: &[u8]| {
        bench
            .i2c(100)
            .write(0x27, bytes)
            .map(|()| read(&bench, 0x27))
            .unwrap()
    };
    assert_eq!(
        [after(&[0xFA]), after(&[0xFE]), after(&[0xFA, 0xFE])],
        [0xFA, 0x0E, 0x1E]
    );
    assert_eq!(bench.findings(), []);
    after(&[0xFA, 0x7A, 0x7E]);
    assert_eq!(bench.findings()[0].code, Code::BusContention);
}

#[test]
fn i2c_and_spi_take_their_time() {
    let bench = Bench::new(spec("pcf8574"));
    bench.i2c(100).write(0x27, &[0, 0]).unwrap();
    assert_eq!(bench.now(), Nanos::from_micros(290));
    bench.spi(1_000).write(&[0, 0]).unwrap();
    assert_eq!(bench.now(), Nanos::from_micros(306));
}

#[test]
fn only_the_right_address_is_acknowledged() {
    let answers = |module, address| {
        Bench::new(spec(module))
            .i2c(100)
            .write(address, &[0])
            .is_ok()
    };
    assert!(
        answers("pcf8574 backpack-address:0x3F", 0x3F)
            && !answers("pcf8574 backpack-address:0x3F", 0x27)
    );
    assert!(!answers("4bit", 0x27) && !answers("74hc595", 0x20));
}

#[rstest]
#[case::common_map([0x38, 0x3C, 0x38], false)]
#[case::its_own_map([0x03, 0x13, 0x03], true)]
fn an_mjkdz_backpack_needs_its_own_map(#[case] bytes: [u8; 3], #[case] written: bool) {
    let bench = Bench::new(spec("pcf8574 backpack-map:pcf8574-mjkdz"));
    bench.wait(Nanos::from_millis(50));
    bench.i2c(100).write(0x27, &bytes).unwrap();
    assert_eq!(
        bench.module(|module| module.take_transfer().map(|it| it.value.bits)),
        written.then_some(0x3F)
    );
}

#[test]
fn an_mcp23008_driver_on_a_pcf8574_shows_no_text() {
    let bench = Bench::new(spec("pcf8574"));
    bench.wait(Nanos::from_millis(50));
    for byte in hello(0x02, 0x04, [0x08, 0x10, 0x20, 0x40]) {
        bench.i2c(1).write(0x27, &[0x09, byte]).unwrap();
    }
    assert_eq!(bench.screen().rows().concat().trim(), "");
}

#[test]
fn an_mcp23008_pointer_advances_unless_told_not_to() {
    let bench = Bench::new(spec("mcp23008"));
    let mut i2c = bench.i2c(100);
    i2c.write(0x20, &[0x00, 0x00, 0x11, 0x22]).unwrap();
    let mut registers = [0; 3];
    i2c.write_read(0x20, &[0x00], &mut registers).unwrap();
    assert_eq!(registers, [0x00, 0x11, 0x22]);
    i2c.write(0x20, &[0x05, 0x20])
        .and_then(|()| i2c.write(0x20, &[0x09, 0x00, 0x02, 0x82]))
        .unwrap();
    assert_eq!((read(&bench, 0x20), Bus::FourBit.backpack()), (0x82, None));
}

#[test]
fn a_recording_has_every_change_and_no_repeats() {
    let bench = pcf8574_with_an_a();
    bench.record();
    bench.i2c(100).write(0x27, &[0xFA, 0xFA, 0xFE]).unwrap();
    read(&bench, 0x27);
    bench.i2c(100).write(0x27, &[0xFA]).unwrap();
    let levels: Vec<_> = bench
        .take_waveform()
        .iter()
        .map(|edge| edge.levels.0)
        .collect();
    assert_eq!(levels, [0x00F, 0x2FF, 0x6FF, 0x60F, 0x20F]);
}
