//! The backpacks' pin maps.

use crate::{Line, Lines, Pins};

/// The port byte with every bit set.
pub(super) const ALL_PINS: u8 = 0xFF;

/// The chip on a backpack.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expander {
    /// A quasi-bidirectional I2C port.
    Pcf8574,
    /// An I2C port with registers.
    Mcp23008,
    /// A shift register, with outputs only.
    Hc595,
}

/// Which bit of a backpack's port goes to which line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Backpack {
    expander: Expander,
    rs: u8,
    /// Absent where RW is tied to ground.
    rw: Option<u8>,
    e: u8,
    d4_to_d7: [u8; 4],
    backlight: u8,
    backlight_polarity: Polarity,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Polarity {
    ActiveHigh,
    ActiveLow,
}

pub(super) const PCF8574: Backpack = Backpack {
    expander: Expander::Pcf8574,
    rs: 0,
    rw: Some(1),
    e: 2,
    d4_to_d7: [4, 5, 6, 7],
    backlight: 3,
    backlight_polarity: Polarity::ActiveHigh,
};

pub(super) const PCF8574_LCM1602: Backpack = Backpack {
    backlight_polarity: Polarity::ActiveLow,
    ..PCF8574
};

pub(super) const PCF8574_MJKDZ: Backpack = Backpack {
    expander: Expander::Pcf8574,
    rs: 6,
    rw: Some(5),
    e: 4,
    d4_to_d7: [0, 1, 2, 3],
    backlight: 7,
    backlight_polarity: Polarity::ActiveLow,
};

pub(super) const PCF8574_LCDXIO: Backpack = Backpack {
    expander: Expander::Pcf8574,
    rs: 4,
    rw: Some(5),
    e: 6,
    d4_to_d7: [0, 1, 2, 3],
    backlight: 7,
    backlight_polarity: Polarity::ActiveLow,
};

pub(super) const MCP23008: Backpack = Backpack {
    expander: Expander::Mcp23008,
    rs: 1,
    rw: None,
    e: 2,
    d4_to_d7: [3, 4, 5, 6],
    backlight: 7,
    backlight_polarity: Polarity::ActiveHigh,
};

pub(super) const MCP23008_WIDEHK: Backpack = Backpack {
    expander: Expander::Mcp23008,
    rs: 4,
    rw: Some(5),
    e: 7,
    d4_to_d7: [0, 1, 2, 3],
    backlight: 6,
    backlight_polarity: Polarity::ActiveHigh,
};

pub(super) const MCP23008_JEELABS: Backpack = Backpack {
    expander: Expander::Mcp23008,
    rs: 4,
    rw: None,
    e: 6,
    d4_to_d7: [0, 1, 2, 3],
    backlight: 7,
    backlight_polarity: Polarity::ActiveHigh,
};

pub(super) const MCP23008_ELECFREAKS: Backpack = Backpack {
    expander: Expander::Mcp23008,
    rs: 7,
    rw: None,
    e: 6,
    d4_to_d7: [5, 4, 3, 2],
    backlight: 1,
    backlight_polarity: Polarity::ActiveHigh,
};

pub(super) const HC595: Backpack = Backpack {
    expander: Expander::Hc595,
    rs: 1,
    rw: None,
    e: 2,
    d4_to_d7: [6, 5, 4, 3],
    backlight: 7,
    backlight_polarity: Polarity::ActiveHigh,
};

impl Backpack {
    /// The chip.
    #[inline]
    pub fn expander(&self) -> Expander {
        self.expander
    }

    /// The I2C address with no jumper fitted.
    pub fn usual_address(&self) -> u8 {
        match self.expander {
            Expander::Pcf8574 => 0x27,
            Expander::Mcp23008 | Expander::Hc595 => 0x20,
        }
    }

    /// Whether a high port bit lights the backlight. On some boards a low one does.
    pub fn backlight_is_active_high(&self) -> bool {
        self.backlight_polarity == Polarity::ActiveHigh
    }

    /// The port bit that goes to a line. With `two_controllers`, E2 takes the place of the
    /// backlight.
    #[inline]
    pub fn bit(&self, line: Line, two_controllers: bool) -> Option<u8> {
        let [d4, d5, d6, d7] = self.d4_to_d7;
        match line {
            Line::D0 | Line::D1 | Line::D2 | Line::D3 => None,
            Line::D4 => Some(d4),
            Line::D5 => Some(d5),
            Line::D6 => Some(d6),
            Line::D7 => Some(d7),
            Line::Rs => Some(self.rs),
            Line::Rw => self.rw,
            Line::E => Some(self.e),
            Line::E2 => two_controllers.then_some(self.backlight),
        }
    }

    /// What a PCF8574 that holds `port` does to the lines: a one on a data line is only a weak
    /// pull-up.
    pub fn pcf8574_pins(&self, port: u8, two_controllers: bool) -> Pins {
        let wired = self.lines(ALL_PINS, two_controllers);
        let high = self.lines(port, two_controllers);
        let driven = Pins::default().drive(wired, high);
        driven.pull_up(high & Lines::DATA)
    }

    /// The lines whose port bits are set.
    pub fn lines(&self, port: u8, two_controllers: bool) -> Lines {
        let mut lines = Lines::NONE;
        for &line in Line::ALL {
            if let Some(bit) = self.bit(line, two_controllers) {
                lines = lines.with(line, is_set(port, bit));
            }
        }
        lines
    }

    pub(crate) fn grounds_rw(&self) -> bool {
        self.rw.is_none()
    }

    /// Whether the backlight is on while the port holds this byte.
    pub fn is_lit(&self, port: u8) -> bool {
        match self.backlight_polarity {
            Polarity::ActiveHigh => is_set(port, self.backlight),
            Polarity::ActiveLow => !is_set(port, self.backlight),
        }
    }
}

fn is_set(port: u8, bit: u8) -> bool {
    port & (1 << bit) != 0
}
