//! A 4-bit bus behind an 8-bit port expander.

use super::{
    super::{flavour, hal::delay::DelayNs, hal::i2c::I2c},
    Bus, Pcf8574, ReadBus,
};
use crate::{Chip, PinMap, Register};

/// Enough for a whole 20x4 screen at 400 kHz, after one byte for the expander's own use.
const QUEUE: usize = 440;
/// A longer pause than this many bytes is a delay between transactions.
const MOST_PADDING: u32 = 4;

/// The chip on a backpack.
#[flavour(AFIT)]
pub trait Expander {
    /// The cause of a failure.
    type Error: core::fmt::Debug;

    /// The least time from one port change to the next, or 0 if that is not known.
    fn byte_ns(&self) -> u32;

    /// Makes the port an output that holds `port`.
    async fn start(&mut self, port: u8) -> Result<(), Self::Error>;

    /// Puts `bytes[1..]` on the port in turn, at least 500 ns apart. `bytes[0]` is spare, for a register number.
    async fn send(&mut self, bytes: &mut [u8]) -> Result<(), Self::Error>;

    /// Whether [`Self::receive`] reads the pins.
    fn can_read(&self) -> bool {
        false
    }

    /// Reads the pins.
    async fn receive(&mut self) -> Result<u8, Self::Error> {
        Ok(0xFF)
    }
}

/// A backpack's bus. Make one with an expander's `into_bus`.
#[derive(Debug)]
pub struct Backpack<X, D> {
    expander: X,
    map: PinMap,
    delay: D,
    lit: bool,
    /// The last byte queued, without the backlight.
    port: u8,
    /// The last byte that surely reached the port, without the backlight.
    sent: u8,
    queue: [u8; QUEUE],
    queued: usize,
}

#[flavour(AFIT)]
impl<X: Expander, D: DelayNs> Backpack<X, D> {
    /// A bus with the backlight on.
    pub fn new(expander: X, map: PinMap, delay: D) -> Self {
        // A PCF8574 starts with every pin high, E included.
        let port = map.address(Register::Data, true) | map.spread(0xF0);
        Self {
            expander,
            map,
            delay,
            lit: true,
            port,
            sent: port,
            queue: [0; QUEUE],
            queued: 0,
        }
    }

    /// Switches the backlight.
    pub async fn set_backlight(&mut self, lit: bool) -> Result<(), X::Error> {
        self.lit = lit;
        self.reset().await
    }

    /// Gives back the expander and the delay.
    pub fn release(self) -> (X, D) {
        (self.expander, self.delay)
    }

    async fn push(&mut self, port: u8) -> Result<(), X::Error> {
        if self.queued + 1 == QUEUE {
            self.flush().await?;
        }
        self.queued += 1;
        (self.queue[self.queued], self.port) = (port | self.map.backlight(self.lit), port);
        Ok(())
    }

    /// Raises E. RS and RW need a byte of their own first, or they would break the set-up time.
    async fn raise(&mut self, chip: Chip, address: u8, bits: u8) -> Result<u8, X::Error> {
        let port = address | self.map.spread(bits);
        if self.port & self.map.address(Register::Data, true) != address {
            self.push(port).await?;
        }
        self.push(port | self.map.enable(chip)).await?;
        Ok(port)
    }
}

#[flavour(AFIT)]
impl<X: Expander, D: DelayNs> Bus for Backpack<X, D> {
    type Error = X::Error;

    fn is_eight_bit(&self) -> bool {
        false
    }

    fn reads_quickly(&self) -> bool {
        false
    }

    async fn reset(&mut self) -> Result<(), X::Error> {
        (self.queued, self.port) = (
            0,
            self.sent & !self.map.enable(Chip::First) & !self.map.enable(Chip::Second),
        );
        self.expander
            .start(self.port | self.map.backlight(self.lit))
            .await
    }

    async fn write(&mut self, chip: Chip, register: Register, bits: u8) -> Result<(), X::Error> {
        let port = self
            .raise(chip, self.map.address(register, false), bits)
            .await?;
        self.push(port).await
    }

    async fn read(&mut self, chip: Chip, register: Register) -> Result<Option<u8>, X::Error> {
        if !self.expander.can_read() || self.map.rw == 0 {
            return Ok(None);
        }
        // A data bit left at 0 would read 0, and fight the module.
        let port = self
            .raise(chip, self.map.address(register, true), 0xF0)
            .await?;
        self.flush().await?;
        let pins = self.expander.receive().await?;
        self.push(port).await?;
        Ok(Some(self.map.gather(pins)))
    }

    async fn pause_us(&mut self, us: u32) -> Result<(), X::Error> {
        // The next strobe ends two bytes later at the soonest.
        let (wanted, byte_ns) = (us * 1_000, self.expander.byte_ns());
        if wanted > byte_ns * (2 + MOST_PADDING) {
            self.flush().await?;
            self.delay.delay_ns(wanted).await;
            return Ok(());
        }
        let mut covered = 2 * byte_ns;
        while covered < wanted {
            self.push(self.port).await?;
            covered += byte_ns;
        }
        Ok(())
    }

    async fn flush(&mut self) -> Result<(), X::Error> {
        let queued = core::mem::take(&mut self.queued);
        if queued > 0 {
            self.expander.send(&mut self.queue[..=queued]).await?;
            self.sent = self.port;
        }
        Ok(())
    }
}

/// With a map that has no RW, every read fails with a timeout.
impl<I: I2c, D: DelayNs> ReadBus for Backpack<Pcf8574<I>, D> {}
