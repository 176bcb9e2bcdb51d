//! The contract between a backpack's bus and its chip, and the three chips found on backpacks.

mod i2c;
mod spi;

pub use i2c::{Mcp23008, Pcf8574};
pub use spi::Hc595;

use super::{Backpack, flavour, hal};
use crate::wire::ALL_HIGH;

/// The chip on a backpack.
#[flavour(AFIT)]
pub trait Expander {
    /// The cause of a failure.
    type Error: core::fmt::Debug;

    /// The least time from one port change to the next, or 0 if that is not known.
    fn byte_ns(&self) -> u32;

    /// Makes the port an output that holds `port`.
    async fn start(&mut self, port: u8) -> Result<(), Self::Error>;

    /// Puts `bytes[1..]` on the port in turn, at least 500 ns apart. `bytes[0]` is spare, for a
    /// register number.
    async fn send(&mut self, bytes: &mut [u8]) -> Result<(), Self::Error>;

    /// Whether [`Self::receive`] reads the pins.
    fn can_read(&self) -> bool {
        false
    }

    /// Reads the pins.
    async fn receive(&mut self) -> Result<u8, Self::Error> {
        Ok(ALL_HIGH)
    }
}
