//! The things that a board can be asked to do.

use serde::{Deserialize, Serialize};

use crate::Setup;

/// One step of a batch.
#[allow(missing_docs, reason = "the fields repeat the driver's names")]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Op<'a> {
    /// Starts a new driver, and leaves the module as it is.
    Configure(Setup),
    /// The driver's `init`.
    Init,
    /// The driver's `clear`.
    Clear,
    /// The driver's `home`.
    Home,
    /// The driver's `print`.
    Print(&'a str),
    /// The driver's `goto`.
    Goto { row: u8, column: u8 },
    /// The driver's `set_glyph`.
    Glyph { slot: u8, rows: &'a [u8] },
    /// Chooses the controller that [`Route::Driver`] leads to.
    Select(u8),
    /// Writes instructions or data.
    Write {
        route: Route,
        register: Register,
        bytes: &'a [u8],
        pace: Pace,
    },
    /// Outputs `count` bytes of status or data.
    Read {
        route: Route,
        register: Register,
        count: u8,
        pace: Pace,
    },
    /// One lone instruction strobe, with bit 7 on D7.
    Strobe { route: Route, bits: u8, gap_ns: u32 },
    /// Waits at least this long.
    Wait { ns: u32 },
    /// Switches the module's supply. Every line is held low while it is off, so that none feeds the
    /// module.
    Power(Power),
    /// Sets the lines by hand, and outputs their levels as two bytes, low first. On GPIO these are
    /// line masks, and RW high releases the data lines. On a PCF8574 they are its port. Configure
    /// again afterwards.
    Lines(u16),
    /// Outputs 1 if this I2C address is acknowledged, else 0. Nothing is read from the device.
    Scan(u8),
    /// Outputs a [`Bracket`] round the busy time of the first controller, which it polls from
    /// `delay_ns` on.
    Time { start: Start, delay_ns: u32 },
    /// Writes an instruction to the first controller with a short E pulse. Outputs a [`Bracket`]
    /// round its width.
    Pulse { byte: u8, high_ns: u32 },
}

impl<'a> Op<'a> {
    /// Takes the first op off a batch, and gives it with the rest.
    pub fn take(batch: &'a [u8]) -> Option<(Self, &'a [u8])> {
        postcard::take_from_bytes(batch).ok()
    }

    /// Encodes the op, if it fits.
    pub fn encode<'b>(&self, buffer: &'b mut [u8]) -> Option<&'b [u8]> {
        let encoded = postcard::to_slice(self, buffer).ok()?;
        Some(encoded)
    }
}

/// How a raw transfer reaches a controller.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Route {
    /// Through the driver, which follows the transfer, to the controller that is selected.
    Driver,
    /// Behind the driver's back, so that a read-back does not disturb it.
    Direct {
        /// 0, or 1 for the second controller of a 40x4.
        controller: u8,
    },
}

/// What RS selects.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Register {
    /// RS low: instructions in, status out.
    Instruction,
    /// RS high: RAM data.
    Data,
}

/// The state of the module's supply.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Power {
    /// Cut.
    Off,
    /// Connected.
    On,
}

/// What follows each raw transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Pace {
    /// The driver waits until the controller is ready.
    Ready,
    /// A fixed wait, whether the controller is ready or not.
    Gap {
        /// Its length.
        ns: u32,
    },
}

/// What makes the controller busy.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Start {
    /// A write.
    Write {
        /// Where it goes.
        register: Register,
        /// What is written.
        byte: u8,
    },
    /// Switching the supply on.
    PowerOn,
}

/// Bounds on a time, by the board's timer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bracket {
    /// The time was longer than this.
    pub over_ns: u32,
    /// The time was shorter than this.
    pub under_ns: u32,
}

impl Bracket {
    /// How many bytes of output it takes.
    pub const SIZE: usize = 8;

    /// `over_ns` and then `under_ns`, each with its low byte first.
    pub fn to_bytes(self) -> [u8; Self::SIZE] {
        let both = (u64::from(self.under_ns) << u32::BITS) | u64::from(self.over_ns);
        both.to_le_bytes()
    }

    /// The reverse of [`Self::to_bytes`].
    pub fn from_bytes(bytes: [u8; Self::SIZE]) -> Self {
        let both = u64::from_le_bytes(bytes);
        Self {
            over_ns: both as u32,
            under_ns: (both >> u32::BITS) as u32,
        }
    }
}
