//! From the host's set-up to a driver.

use hd44780_rw::{
    BusTiming, Config, Controller, Geometry, Gpio, Lcd, Mcp23008, Pcf8574, PinMap, Rom,
};
use hil_protocol::{self as protocol, Expander, Failure, Glass, Setup, Wiring};

use crate::{Board, bus::AnyBus, line, wires::Wires};

/// The PCF8574's rated clock, which no board exceeds.
const I2C_KHZ: u32 = 100;

/// A driver, and what it was made from.
pub(crate) struct Rig<B> {
    pub lcd: Lcd<AnyBus<B>>,
    pub wires: Wires<B>,
    pub config: Config,
    pub timing: BusTiming,
    pub setup: Setup,
}

impl<B: Board> Rig<B> {
    /// Touches no pin.
    pub fn new(board: B, setup: Setup) -> Result<Self, Failure> {
        let (config, two_chips) = (
            config(&setup)?,
            matches!(
                setup.glass,
                Glass::Plain {
                    columns: 21..,
                    rows: 4
                }
            ),
        );
        let control = line::RS | line::RW | line::E | if two_chips { line::E2 } else { 0 };
        let lines = match setup.wiring {
            Wiring::Gpio { eight_bit } => {
                control
                    | if eight_bit {
                        line::DATA
                    } else {
                        line::HIGH_NIBBLE
                    }
            }
            Wiring::Backpack { .. } => 0,
        };
        let capabilities = board.capabilities();
        if lines & !capabilities.lines != 0 || lines == 0 && !capabilities.i2c {
            return Err(Failure::Unsupported);
        }
        let wires = Wires { board, lines };
        let (port, delay) = (wires.clone(), wires.clone());
        let timing = setup.waits.map_or(BusTiming::ANY_SUPPLY, |it| BusTiming {
            setup_ns: it.setup_ns,
            high_ns: it.high_ns,
            low_ns: it.low_ns,
        });
        let bus = match setup.wiring {
            Wiring::Gpio { .. } => {
                let timing = |it: protocol::Waits| BusTiming {
                    setup_ns: it.setup_ns,
                    high_ns: it.high_ns,
                    low_ns: it.low_ns,
                };
                AnyBus::Gpio(
                    Gpio::new(port, delay)
                        .timing(setup.waits.map_or(BusTiming::ANY_SUPPLY, timing)),
                )
            }
            Wiring::Backpack {
                expander: Expander::Pcf8574,
                map,
                address,
            } => AnyBus::Pcf8574(
                Pcf8574::new(port, address)
                    .clock_khz(I2C_KHZ)
                    .into_bus(pin_map(map, two_chips), delay),
            ),
            Wiring::Backpack {
                expander: Expander::Mcp23008,
                map,
                address,
            } => AnyBus::Mcp23008(
                Mcp23008::new(port, address)
                    .clock_khz(I2C_KHZ)
                    .into_bus(pin_map(map, two_chips), delay),
            ),
        };
        Ok(Self {
            lcd: Lcd::new(bus, config),
            wires,
            config,
            timing,
            setup,
        })
    }
}

fn config(setup: &Setup) -> Result<Config, Failure> {
    let geometry = match setup.glass {
        Glass::Plain { columns, rows } => {
            Geometry::new(columns, rows).ok_or(Failure::OutOfRange)?
        }
        Glass::Split16x1 => Geometry::G16X1_SPLIT,
    };
    let known = match setup.controller {
        protocol::Controller::Hd44780u => Controller::HD44780U,
        protocol::Controller::St7066u => Controller::ST7066U,
        protocol::Controller::Ks0066u => Controller::KS0066U,
        protocol::Controller::Splc780d => Controller::SPLC780D,
        protocol::Controller::Ws0010 => Controller::WS0010,
        protocol::Controller::Ks0073 => Controller::KS0073,
        protocol::Controller::Us2066 => Controller::US2066,
    };
    let controller = setup.waits.map_or(known, |it| {
        known.with_waits_us(it.power_on_us, it.instruction_us, it.clear_us)
    });
    let rom = match setup.rom {
        protocol::Rom::A00 => Rom::A00,
        protocol::Rom::A02 => Rom::A02,
        protocol::Rom::Cyrillic => Rom::CYRILLIC,
        protocol::Rom::Western => Rom::WESTERN,
    };
    let config = Config::new(geometry).controller(controller).rom(rom);
    Ok(if setup.timed { config.timed() } else { config })
}

/// A backpack has no spare bit for a 40x4, so E2 takes the backlight's.
fn pin_map(map: protocol::PinMap, two_chips: bool) -> PinMap {
    let (map, backlight) = match map {
        protocol::PinMap::Common => (PinMap::PCF8574, 3),
        protocol::PinMap::Lcm1602 => (PinMap::LCM1602, 3),
        protocol::PinMap::Mjkdz => (PinMap::MJKDZ, 7),
        protocol::PinMap::Lcdxio => (PinMap::LCDXIO, 7),
        protocol::PinMap::Adafruit => (PinMap::ADAFRUIT_I2C, 7),
        protocol::PinMap::WideHk => (PinMap::WIDE_HK, 6),
        protocol::PinMap::Jeelabs => (PinMap::JEELABS, 7),
        protocol::PinMap::Elecfreaks => (PinMap::ELECFREAKS, 1),
    };
    if two_chips {
        map.with_e2(backlight)
    } else {
        map
    }
}
