//! What a chip's peripherals reach: time, memory, the serial wire and the pins.

mod header;
mod i2c;
mod serial;

pub use header::{Header, Pads, Wiring};
pub use serial::Serial;

/// Picoseconds, in which a cycle of every clock here is a whole number or very nearly.
pub type Picos = u64;

pub const SECOND: Picos = 1_000_000_000_000;
pub const NEVER: Picos = Picos::MAX;

/// What the chip's sensors and inputs are given.
#[derive(Debug, Clone, Copy, Default)]
pub struct Stimuli {
    pub celsius: f64,
    /// A square wave on every counter input.
    pub hertz: u32,
}

pub struct World {
    pub now: Picos,
    pub flash: Vec<u8>,
    pub ram: Vec<u8>,
    pub serial: Serial,
    pub header: Header,
    pub stimuli: Stimuli,
}

/// A counter that runs from a clock, worked out when it is looked at.
#[derive(Debug, Clone, Copy, Default)]
pub struct Counter {
    /// Its value at `since`, with no wrapping.
    base: u64,
    since: Picos,
    /// 0 while it is stopped.
    period: Picos,
}

impl Counter {
    pub fn count(&self, now: Picos) -> u64 {
        self.base + (now - self.since).checked_div(self.period).unwrap_or(0)
    }

    pub fn set(&mut self, now: Picos, count: u64) {
        (self.base, self.since) = (count, now);
    }

    /// Runs at so many hertz over a divisor, or stops if that is 0.
    pub fn run(&mut self, now: Picos, hertz: u32, divisor: u64) {
        let period = (SECOND * divisor).checked_div(hertz.into()).unwrap_or(0);
        if period != self.period {
            (self.base, self.since, self.period) = (self.count(now), now, period);
        }
    }

    /// When it next comes to `value`, wrapping at `modulus`.
    pub fn reaches(&self, after: Picos, value: u64, modulus: u64) -> Picos {
        let count = self.count(after);
        let ahead = (value % modulus + modulus - 1 - count % modulus) % modulus + 1;
        if self.period == 0 {
            NEVER
        } else {
            (count + ahead - self.base)
                .saturating_mul(self.period)
                .saturating_add(self.since)
        }
    }
}
