//! The ways that a host reaches a module, and the backpacks' pin maps.

use crate::{Line, Lines, Pins, parse::named_enum};

named_enum! {
    /// Direct wires, or a backpack by its chip and maker.
    #[derive(Default)]
    Bus as "bus" {
        #[default]
        FourBit = "4bit",
        EightBit = "8bit",
        /// The common map: YwRobot, DFRobot, SainSmart.
        Pcf8574 = "pcf8574",
        /// The common map with an inverted backlight.
        Pcf8574Lcm1602 = "pcf8574-lcm1602",
        Pcf8574Mjkdz = "pcf8574-mjkdz",
        Pcf8574Lcdxio = "pcf8574-lcdxio",
        /// Adafruit 292 over I2C.
        Mcp23008 = "mcp23008",
        Mcp23008WideHk = "mcp23008-widehk",
        Mcp23008Jeelabs = "mcp23008-jeelabs",
        Mcp23008Elecfreaks = "mcp23008-elecfreaks",
        /// Adafruit 292 over SPI.
        Hc595 = "74hc595",
    }
}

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
    rw: Option<u8>,
    e: u8,
    data: [u8; 4],
    light: u8,
    light_on_high: bool,
}

impl Bus {
    /// Whether all eight data lines are wired.
    pub fn is_eight_bit(self) -> bool {
        self == Self::EightBit
    }

    /// The backpack, unless the wires are direct. The maps are those of the duinoWitchery hd44780 library and
    /// mbed's TextLCD.
    pub fn backpack(self) -> Option<Backpack> {
        use Expander::{Hc595, Mcp23008, Pcf8574};
        let (expander, rs, rw, e, data, light, light_on_high) = match self {
            Self::FourBit | Self::EightBit => return None,
            Self::Pcf8574 => (Pcf8574, 0, Some(1), 2, [4, 5, 6, 7], 3, true),
            Self::Pcf8574Lcm1602 => (Pcf8574, 0, Some(1), 2, [4, 5, 6, 7], 3, false),
            Self::Pcf8574Mjkdz => (Pcf8574, 6, Some(5), 4, [0, 1, 2, 3], 7, false),
            Self::Pcf8574Lcdxio => (Pcf8574, 4, Some(5), 6, [0, 1, 2, 3], 7, false),
            Self::Mcp23008 => (Mcp23008, 1, None, 2, [3, 4, 5, 6], 7, true),
            Self::Mcp23008WideHk => (Mcp23008, 4, Some(5), 7, [0, 1, 2, 3], 6, true),
            Self::Mcp23008Jeelabs => (Mcp23008, 4, None, 6, [0, 1, 2, 3], 7, true),
            Self::Mcp23008Elecfreaks => (Mcp23008, 7, None, 6, [5, 4, 3, 2], 1, true),
            Self::Hc595 => (Hc595, 1, None, 2, [6, 5, 4, 3], 7, true),
        };
        Some(Backpack {
            expander,
            rs,
            rw,
            e,
            data,
            light,
            light_on_high,
        })
    }
}

impl Backpack {
    /// The chip.
    pub fn expander(&self) -> Expander {
        self.expander
    }

    /// The I2C address with no jumper fitted.
    pub fn usual_address(&self) -> u8 {
        if self.expander == Expander::Pcf8574 {
            0x27
        } else {
            0x20
        }
    }

    /// Whether a high port bit lights the backlight. On some boards a low one does.
    pub fn backlight_is_active_high(&self) -> bool {
        self.light_on_high
    }

    /// The port bit that goes to a line. With `two_controllers`, E2 takes the place of the backlight.
    pub fn bit(&self, line: Line, two_controllers: bool) -> Option<u8> {
        match line {
            Line::Rs => Some(self.rs),
            Line::Rw => self.rw,
            Line::E => Some(self.e),
            Line::E2 => two_controllers.then_some(self.light),
            data => (data as usize).checked_sub(4).map(|index| self.data[index]),
        }
    }

    /// What a PCF8574 that holds `port` does to the lines: a one on a data line is only a weak pull-up.
    pub fn pcf8574_pins(&self, port: u8, two_controllers: bool) -> Pins {
        let high = self.lines(port, two_controllers);
        Pins::default()
            .drive(self.lines(0xFF, two_controllers), high)
            .pull_up(high & Lines::DATA)
    }

    /// The lines whose port bits are set.
    pub fn lines(&self, port: u8, two_controllers: bool) -> Lines {
        let set = |line| {
            self.bit(line, two_controllers)
                .is_some_and(|bit| port >> bit & 1 == 1)
        };
        Line::ALL
            .iter()
            .fold(Lines::NONE, |lines, line| lines.with(*line, set(*line)))
    }

    /// The port bits of some lines.
    pub(super) fn port(&self, lines: Lines, two_controllers: bool) -> u8 {
        lines
            .iter()
            .filter_map(|line| self.bit(line, two_controllers))
            .fold(0, |port, bit| port | 1 << bit)
    }

    pub(super) fn is_lit(&self, port: u8) -> bool {
        (port >> self.light & 1 == 1) == self.light_on_high
    }
}
