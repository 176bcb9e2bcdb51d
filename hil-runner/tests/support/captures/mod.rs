//! Draws the captures that `trace` is tried on.

mod driver;
mod files;
mod i2c;

pub use driver::{AMPLE_PULSE_NS, Driver, hello, hello_too_fast, hi_there};
pub use files::{csv, csv_rows, samples, sigrok, vcd, vcd_with_comment};
pub use i2c::{Backpack, I2C_CHANNELS, I2cBus, PCF8574, over_i2c};

/// The channels of a parallel capture, from bit 0 of its levels.
pub const CHANNELS: [&str; 6] = ["RS", "E", "D4", "D5", "D6", "D7"];
pub const CHANNELS_WITH_RW: [&str; 7] = ["RS", "E", "D4", "D5", "D6", "D7", "RW"];
const RS: u8 = 1 << 0;
const E: u8 = 1 << 1;
const NIBBLE_SHIFT: u8 = 2;
const RW: u8 = 1 << 6;

/// From this time on, the channels have these levels.
#[derive(Clone, Copy)]
pub struct Change {
    pub time_ns: u64,
    pub levels: u8,
}

impl Change {
    pub const ALL_LOW_AT_START: Self = Self {
        time_ns: 0,
        levels: 0,
    };

    fn level(self, channel: usize) -> u8 {
        (self.levels >> channel) & 1
    }

    pub fn rs(self) -> u8 {
        self.level(0)
    }

    pub fn e(self) -> u8 {
        self.level(1)
    }

    pub fn nibble(self) -> u8 {
        (self.levels >> NIBBLE_SHIFT) & 0x0F
    }
}

/// The same changes, that much sooner.
pub fn earlier(changes: &[Change], by_ns: u64) -> Vec<Change> {
    let mut changes = changes.to_vec();
    for change in &mut changes {
        change.time_ns = change.time_ns.saturating_sub(by_ns);
    }
    changes
}
