//! Backpacks, driven with literal port bytes.

use embedded_hal::{i2c::I2c, spi::SpiDevice};
use hd44780_model::{Bench, Bus, Code, Expander, Nanos};
use rstest::rstest;

use crate::notation::spec;

const PCF8574_ADDRESS: u8 = 0x27;
const MCP23008_ADDRESS: u8 = 0x20;

// The MCP23008's registers.
const IODIR: u8 = 0x00;
const IOCON: u8 = 0x05;
const GPIO: u8 = 0x09;

/// The mask of each line in a port byte.
#[derive(Clone, Copy)]
struct Masks {
    rs: u8,
    e: u8,
    d4_to_d7: [u8; 4],
}

const COMMON: Masks = Masks {
    rs: 0x01,
    e: 0x04,
    d4_to_d7: [0x10, 0x20, 0x40, 0x80],
};
const MJKDZ: Masks = Masks {
    rs: 0x40,
    e: 0x10,
    d4_to_d7: [0x01, 0x02, 0x04, 0x08],
};
const LCDXIO: Masks = Masks {
    rs: 0x10,
    e: 0x40,
    d4_to_d7: [0x01, 0x02, 0x04, 0x08],
};
const ADAFRUIT_I2C: Masks = Masks {
    rs: 0x02,
    e: 0x04,
    d4_to_d7: [0x08, 0x10, 0x20, 0x40],
};
const WIDEHK: Masks = Masks {
    rs: 0x10,
    e: 0x80,
    d4_to_d7: [0x01, 0x02, 0x04, 0x08],
};
const JEELABS: Masks = Masks {
    rs: 0x10,
    e: 0x40,
    d4_to_d7: [0x01, 0x02, 0x04, 0x08],
};
const ELECFREAKS: Masks = Masks {
    rs: 0x80,
    e: 0x40,
    d4_to_d7: [0x20, 0x10, 0x08, 0x04],
};
const ADAFRUIT_SPI: Masks = Masks {
    rs: 0x02,
    e: 0x04,
    d4_to_d7: [0x40, 0x20, 0x10, 0x08],
};

impl Masks {
    /// The port bytes that initialise the module and write "A". They begin and end all low.
    fn bytes_to_show_an_a(self) -> Vec<u8> {
        let mut bytes = vec![0x00];
        for nibble in [0x3, 0x3, 0x3, 0x2, 0x2, 0x8, 0x0, 0xC] {
            bytes.extend(self.strobe(self.data(nibble)));
        }
        for nibble in [0x4, 0x1] {
            bytes.extend(self.strobe(self.rs | self.data(nibble)));
        }
        bytes.push(0x00);
        bytes
    }

    fn strobe(self, port: u8) -> [u8; 3] {
        [port, port | self.e, port]
    }

    fn data(self, nibble: u8) -> u8 {
        let mut port = 0;
        for (bit, mask) in self.d4_to_d7.into_iter().enumerate() {
            if nibble & (1 << bit) != 0 {
                port |= mask;
            }
        }
        port
    }
}

/// A bench whose power-on wait is over.
fn started(module: &str) -> Bench {
    let bench = Bench::new(spec(module));
    bench.wait(Nanos::from_millis(50));
    bench
}

fn write(bench: &Bench, address: u8, bytes: &[u8]) {
    bench.i2c(100).write(address, bytes).unwrap();
}

fn read(bench: &Bench, address: u8) -> u8 {
    let mut byte = [0];
    bench.i2c(100).read(address, &mut byte).unwrap();
    byte[0]
}

fn set_port(bench: &Bench, expander: Expander, byte: u8) {
    match expander {
        Expander::Pcf8574 => write(bench, PCF8574_ADDRESS, &[byte]),
        Expander::Mcp23008 => write(bench, MCP23008_ADDRESS, &[GPIO, byte]),
        // The byte before the last must be shifted out again unseen.
        Expander::Hc595 => bench.spi(1_000).write(&[0xFF, byte]).unwrap(),
        other => panic!("these tests cannot drive a {other:?}"),
    }
}

fn pcf8574_showing_an_a() -> Bench {
    let bench = started("pcf8574");
    // At 1 kHz the bus is slow enough to need no waits.
    bench
        .i2c(1)
        .write(PCF8574_ADDRESS, &COMMON.bytes_to_show_an_a())
        .unwrap();
    bench
}

#[rstest]
#[case("pcf8574", Expander::Pcf8574, COMMON, false)]
#[case("pcf8574-lcm1602", Expander::Pcf8574, COMMON, true)]
#[case("pcf8574-mjkdz", Expander::Pcf8574, MJKDZ, true)]
#[case("pcf8574-lcdxio", Expander::Pcf8574, LCDXIO, true)]
#[case("mcp23008", Expander::Mcp23008, ADAFRUIT_I2C, false)]
#[case("mcp23008-widehk", Expander::Mcp23008, WIDEHK, false)]
#[case("mcp23008-jeelabs", Expander::Mcp23008, JEELABS, false)]
#[case("mcp23008-elecfreaks", Expander::Mcp23008, ELECFREAKS, false)]
#[case("74hc595", Expander::Hc595, ADAFRUIT_SPI, false)]
fn every_pin_map_shows_text(
    #[case] bus: &str,
    #[case] expander: Expander,
    #[case] masks: Masks,
    #[case] lit_when_low: bool,
) {
    let bench = started(bus);
    if expander == Expander::Mcp23008 {
        write(&bench, MCP23008_ADDRESS, &[IODIR, 0x00]);
    }

    for byte in masks.bytes_to_show_an_a() {
        set_port(&bench, expander, byte);
        bench.wait(Nanos::from_millis(2));
    }

    assert_eq!(bench.screen().rows()[0].trim_end(), "A");
    assert_eq!(bench.backlight(), Some(lit_when_low));
    assert_eq!(bench.findings(), []);
}

#[test]
fn direct_wires_have_no_backpack() {
    assert_eq!(Bus::FourBit.backpack(), None);
}

#[test]
fn a_pcf8574_starts_high() {
    let bench = Bench::new(spec("pcf8574"));

    assert_eq!(read(&bench, PCF8574_ADDRESS), 0xFF);
}

/// Port bytes of the common map for a status read, with the data lines and the backlight high.
const STATUS_E_LOW: u8 = 0xFA;
const STATUS_E_HIGH: u8 = 0xFE;

#[test]
fn a_pcf8574_reads_its_real_pins() {
    let bench = pcf8574_showing_an_a();

    write(&bench, PCF8574_ADDRESS, &[STATUS_E_LOW]);
    let before_the_strobe = read(&bench, PCF8574_ADDRESS);
    write(&bench, PCF8574_ADDRESS, &[STATUS_E_HIGH]);
    let first_half = read(&bench, PCF8574_ADDRESS);
    write(&bench, PCF8574_ADDRESS, &[STATUS_E_LOW, STATUS_E_HIGH]);
    let second_half = read(&bench, PCF8574_ADDRESS);

    assert_eq!(before_the_strobe, 0xFA);
    assert_eq!(first_half, 0x0E);
    assert_eq!(second_half, 0x1E);
    assert_eq!(bench.findings(), []);
}

#[test]
fn a_pcf8574_that_holds_a_data_line_low_in_a_read_is_contention() {
    const D7: u8 = 0x80;
    let bench = pcf8574_showing_an_a();

    write(
        &bench,
        PCF8574_ADDRESS,
        &[STATUS_E_LOW, STATUS_E_LOW & !D7, STATUS_E_HIGH & !D7],
    );

    assert_eq!(bench.findings()[0].code, Code::BusContention);
}

#[test]
fn i2c_and_spi_take_their_time() {
    let bench = Bench::new(spec("pcf8574"));

    bench.i2c(100).write(PCF8574_ADDRESS, &[0, 0]).unwrap();
    assert_eq!(bench.now(), Nanos::from_micros(290));

    bench.spi(1_000).write(&[0, 0]).unwrap();
    assert_eq!(bench.now(), Nanos::from_micros(306));
}

#[rstest]
#[case::moved_address("pcf8574 backpack-address:0x3F", 0x3F, true)]
#[case::address_moved_from("pcf8574 backpack-address:0x3F", 0x27, false)]
#[case::no_backpack("4bit", 0x27, false)]
#[case::backpack_on_spi("74hc595", 0x20, false)]
fn only_the_right_address_is_acknowledged(
    #[case] module: &str,
    #[case] address: u8,
    #[case] acknowledged: bool,
) {
    let bench = Bench::new(spec(module));

    let result = bench.i2c(100).write(address, &[0]);

    assert_eq!(result.is_ok(), acknowledged);
}

#[rstest]
#[case::common_map([0x38, 0x3C, 0x38], None)]
#[case::its_own_map([0x03, 0x13, 0x03], Some(0x3F))]
fn an_mjkdz_backpack_needs_its_own_map(#[case] strobe: [u8; 3], #[case] written: Option<u8>) {
    let bench = started("pcf8574 backpack-map:pcf8574-mjkdz");

    write(&bench, PCF8574_ADDRESS, &strobe);

    let transfer = bench.module(|module| module.take_transfer());
    assert_eq!(transfer.map(|transfer| transfer.value.bits), written);
}

#[test]
fn an_mcp23008_driver_on_a_pcf8574_shows_no_text() {
    let bench = started("pcf8574");

    for byte in ADAFRUIT_I2C.bytes_to_show_an_a() {
        bench.i2c(1).write(PCF8574_ADDRESS, &[GPIO, byte]).unwrap();
    }

    assert_eq!(bench.screen().rows().concat().trim(), "");
}

#[test]
fn an_mcp23008_pointer_advances() {
    let bench = Bench::new(spec("mcp23008"));
    write(&bench, MCP23008_ADDRESS, &[IODIR, 0x00, 0x11, 0x22]);

    let mut registers = [0; 3];
    bench
        .i2c(100)
        .write_read(MCP23008_ADDRESS, &[IODIR], &mut registers)
        .unwrap();

    assert_eq!(registers, [0x00, 0x11, 0x22]);
}

#[test]
fn an_mcp23008_pointer_stays_when_told_to() {
    const SEQOP: u8 = 0x20;
    let bench = Bench::new(spec("mcp23008"));
    write(&bench, MCP23008_ADDRESS, &[IODIR, 0x00]);
    write(&bench, MCP23008_ADDRESS, &[IOCON, SEQOP]);

    write(&bench, MCP23008_ADDRESS, &[GPIO, 0x00, 0x02, 0x82]);

    assert_eq!(read(&bench, MCP23008_ADDRESS), 0x82);
}

#[test]
fn a_recording_has_every_change_and_no_repeats() {
    let bench = pcf8574_showing_an_a();
    bench.record();

    write(
        &bench,
        PCF8574_ADDRESS,
        &[STATUS_E_LOW, STATUS_E_LOW, STATUS_E_HIGH],
    );
    read(&bench, PCF8574_ADDRESS);
    write(&bench, PCF8574_ADDRESS, &[STATUS_E_LOW]);

    let waveform = bench.take_waveform();
    let levels: Vec<u16> = waveform.iter().map(|edge| edge.levels.0).collect();
    assert_eq!(levels, [0x00F, 0x2FF, 0x6FF, 0x60F, 0x20F]);
}
