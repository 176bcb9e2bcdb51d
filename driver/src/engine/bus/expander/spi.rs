//! The shift register on SPI backpacks.

use super::{
    Backpack, Expander, flavour,
    hal::{
        delay::DelayNs,
        spi::{Operation, SpiDevice},
    },
};
use crate::PinMap;

/// The least time that [`Expander::send`] allows from one port change to the next.
const HOLD_NS: u32 = 500;

/// A 74HC595 whose latch is the SPI device's chip select.
#[derive(Debug)]
pub struct Hc595<S>(S);

#[flavour(AFIT)]
impl<S: SpiDevice> Hc595<S> {
    /// The chip on an SPI device.
    pub fn new(spi: S) -> Self {
        Self(spi)
    }

    /// Gives back the SPI device.
    pub fn release(self) -> S {
        self.0
    }

    /// The bus behind this expander.
    pub fn into_bus<D: DelayNs>(self, map: PinMap, delay: D) -> Backpack<Self, D> {
        Backpack::new(self, map, delay)
    }

    /// The outputs change as chip select rises, so each byte needs a transaction of its own.
    async fn latch(&mut self, port: u8) -> Result<(), S::Error> {
        let bytes = [port];
        let mut operations = [Operation::Write(&bytes), Operation::DelayNs(HOLD_NS)];
        self.0.transaction(&mut operations).await
    }
}

#[flavour(AFIT)]
impl<S: SpiDevice> Expander for Hc595<S> {
    type Error = S::Error;

    fn byte_ns(&self) -> u32 {
        0
    }

    async fn start(&mut self, port: u8) -> Result<(), S::Error> {
        self.latch(port).await
    }

    async fn send(&mut self, bytes: &mut [u8]) -> Result<(), S::Error> {
        for &port in bytes.iter().skip(1) {
            self.latch(port).await?;
        }
        Ok(())
    }
}
