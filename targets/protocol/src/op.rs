//! The things that a board can be asked to do.

#![allow(missing_docs, reason = "variants and fields repeat the driver's names")]

use serde::{Deserialize, Serialize};

/// One step of a batch.
///
/// Where `chip` is given, a raw transfer goes to that controller behind the driver's back, so that a read-back does
/// not disturb it. Otherwise the driver follows the transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Op<'a> {
    /// Starts a new driver, and leaves the module as it is.
    Configure(Setup),
    Init,
    Clear,
    Home,
    Print(&'a str),
    Goto {
        row: u8,
        column: u8,
    },
    Glyph {
        slot: u8,
        rows: &'a [u8],
    },
    /// Chooses the controller that the driver's raw transfers go to.
    Select(u8),
    Write {
        chip: Option<u8>,
        data: bool,
        bytes: &'a [u8],
        pace: Pace,
    },
    /// Outputs `count` bytes of data or status.
    Read {
        chip: Option<u8>,
        data: bool,
        count: u8,
        pace: Pace,
    },
    /// One lone instruction strobe, with bit 7 on D7.
    Strobe {
        chip: Option<u8>,
        bits: u8,
        gap_ns: u32,
    },
    Wait {
        ns: u32,
    },
    /// Switches the module's supply. Every line is held low while it is off, so that none feeds the module.
    Power(bool),
    /// Sets the lines by hand, and outputs their levels as two bytes, low first. On GPIO these are line masks, and RW
    /// high releases the data lines. On a PCF8574 they are its port. Configure again afterwards.
    Lines(u16),
    /// Outputs 1 if this I2C address is acknowledged, else 0. Nothing is read from the device.
    Scan(u8),
    /// Outputs a [`Bracket`] round the busy time of the first controller, which it polls from `delay_ns` on.
    Time {
        start: Start,
        delay_ns: u32,
    },
    /// Writes an instruction to the first controller with a short E pulse. Outputs a [`Bracket`] round its width.
    Pulse {
        byte: u8,
        high_ns: u32,
    },
}

impl<'a> Op<'a> {
    /// Takes the first op off a batch.
    pub fn take(batch: &'a [u8]) -> Option<(Self, &'a [u8])> {
        postcard::take_from_bytes(batch).ok()
    }

    /// Encodes the op, if it fits.
    pub fn encode<'b>(&self, buffer: &'b mut [u8]) -> Option<&'b [u8]> {
        postcard::to_slice(self, buffer).ok().map(|bytes| &*bytes)
    }
}

/// What follows each raw transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Pace {
    Ready,
    Gap { ns: u32 },
}

/// What makes the controller busy.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Start {
    Write { data: bool, byte: u8 },
    PowerOn,
}

/// Bounds on a time, by the board's timer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bracket {
    pub over_ns: u32,
    pub under_ns: u32,
}

impl Bracket {
    pub const SIZE: usize = 8;

    pub fn to_bytes(self) -> [u8; Self::SIZE] {
        (u64::from(self.under_ns) << 32 | u64::from(self.over_ns)).to_le_bytes()
    }

    pub fn from_bytes(bytes: [u8; Self::SIZE]) -> Self {
        let both = u64::from_le_bytes(bytes);
        Self {
            over_ns: both as u32,
            under_ns: (both >> 32) as u32,
        }
    }
}

/// The bus and module, sent at the start so that one image serves them all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setup {
    pub wiring: Wiring,
    pub glass: Glass,
    pub controller: Controller,
    pub rom: Rom,
    /// In place of the driver's own, for a controller that it does not know.
    pub waits: Option<Waits>,
    /// Never read.
    pub timed: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wiring {
    Gpio {
        eight_bit: bool,
    },
    Backpack {
        expander: Expander,
        map: PinMap,
        address: u8,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Expander {
    Pcf8574,
    Mcp23008,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum PinMap {
    Common,
    Lcm1602,
    Mjkdz,
    Lcdxio,
    Adafruit,
    WideHk,
    Jeelabs,
    Elecfreaks,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Glass {
    Plain { columns: u8, rows: u8 },
    Split16x1,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Controller {
    Hd44780u,
    St7066u,
    Ks0066u,
    Splc780d,
    Ws0010,
    Ks0073,
    Us2066,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rom {
    A00,
    A02,
    Cyrillic,
    Western,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Waits {
    pub power_on_us: u32,
    pub instruction_us: u32,
    pub clear_us: u32,
    pub setup_ns: u16,
    pub high_ns: u16,
    pub low_ns: u16,
}
