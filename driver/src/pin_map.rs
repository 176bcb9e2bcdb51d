//! Which bit of a backpack's port goes to which line.

use crate::{Chip, Register};

/// A backpack's wiring. The constants are the maps in the duinoWitchery hd44780 library and mbed's TextLCD.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct PinMap {
    rs: u8,
    pub(crate) rw: u8,
    enables: [u8; 2],
    data: [u8; 4],
    light: u8,
    light_on_low: bool,
}

const fn mask(bit: u8) -> u8 {
    1 << (bit & 7)
}

impl PinMap {
    /// The common PCF8574 board: YwRobot, DFRobot, SainSmart.
    pub const PCF8574: Self = Self::new(0, 2, [4, 5, 6, 7])
        .with_rw(1)
        .with_backlight(3, true);
    /// The "LCM1602" PCF8574 board.
    pub const LCM1602: Self = Self::PCF8574.with_backlight(3, false);
    /// The mjkdz and GY-I2CLCD PCF8574 boards.
    pub const MJKDZ: Self = Self::new(6, 4, [0, 1, 2, 3])
        .with_rw(5)
        .with_backlight(7, false);
    /// The ElectroFun LCDXIO PCF8574 board.
    pub const LCDXIO: Self = Self::new(4, 6, [0, 1, 2, 3])
        .with_rw(5)
        .with_backlight(7, false);
    /// Adafruit 292 over I2C, with an MCP23008.
    pub const ADAFRUIT_I2C: Self = Self::new(1, 2, [3, 4, 5, 6]).with_backlight(7, true);
    /// Adafruit 292 over SPI, with a 74HC595.
    pub const ADAFRUIT_SPI: Self = Self::new(1, 2, [6, 5, 4, 3]).with_backlight(7, true);
    /// The WIDE.HK MCP23008 board.
    pub const WIDE_HK: Self = Self::new(4, 7, [0, 1, 2, 3])
        .with_rw(5)
        .with_backlight(6, true);
    /// The JeeLabs LCD Plug, with an MCP23008.
    pub const JEELABS: Self = Self::new(4, 6, [0, 1, 2, 3]).with_backlight(7, true);
    /// The Elecfreaks MCP23008 board.
    pub const ELECFREAKS: Self = Self::new(7, 6, [5, 4, 3, 2]).with_backlight(1, true);

    /// A board with RW grounded, from the port bits (0 to 7) of RS, E and D4 to D7.
    pub const fn new(rs: u8, e: u8, [d4, d5, d6, d7]: [u8; 4]) -> Self {
        let data = [mask(d4), mask(d5), mask(d6), mask(d7)];
        Self {
            rs: mask(rs),
            rw: 0,
            enables: [mask(e), 0],
            data,
            light: 0,
            light_on_low: false,
        }
    }

    /// Adds RW.
    pub const fn with_rw(self, bit: u8) -> Self {
        Self {
            rw: mask(bit),
            ..self
        }
    }

    /// Adds the backlight, which is lit when its bit is `on`.
    pub const fn with_backlight(self, bit: u8, on: bool) -> Self {
        Self {
            light: mask(bit),
            light_on_low: !on,
            ..self
        }
    }

    /// Adds a 40x4's second enable line. It replaces the backlight or RW if it has their bit.
    pub const fn with_e2(self, bit: u8) -> Self {
        let e2 = mask(bit);
        Self {
            enables: [self.enables[0], e2],
            light: self.light & !e2,
            rw: self.rw & !e2,
            ..self
        }
    }

    pub(crate) fn enable(&self, chip: Chip) -> u8 {
        self.enables[chip as usize]
    }

    /// The bits of RS and RW.
    pub(crate) fn address(&self, register: Register, read: bool) -> u8 {
        (u8::from(register == Register::Data) * self.rs) | (u8::from(read) * self.rw)
    }

    pub(crate) fn backlight(&self, lit: bool) -> u8 {
        u8::from(lit != self.light_on_low) * self.light
    }

    /// From D7 to D4 in the high half of `bits`, to port bits.
    pub(crate) fn spread(&self, bits: u8) -> u8 {
        (4..8)
            .zip(self.data)
            .fold(0, |port, (line, mask)| port | ((bits >> line & 1) * mask))
    }

    pub(crate) fn gather(&self, port: u8) -> u8 {
        (4..8).zip(self.data).fold(0, |bits, (line, mask)| {
            bits | u8::from(port & mask != 0) << line
        })
    }
}
