//! The three chips found on backpacks.

use super::{
    super::{
        flavour,
        hal::{delay::DelayNs, i2c::I2c, spi::Operation, spi::SpiDevice},
    },
    Backpack, Expander,
};
use crate::PinMap;

/// Nine clocks at 400 kHz.
const FAST_BYTE_NS: u32 = 22_500;

macro_rules! into_bus {
    () => {
        /// The bus behind this expander.
        pub fn into_bus<D: DelayNs>(self, map: PinMap, delay: D) -> Backpack<Self, D> {
            Backpack::new(self, map, delay)
        }
    };
}

macro_rules! i2c_expander {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name<I> {
            i2c: I,
            address: u8,
            byte_ns: u32,
        }

        impl<I: I2c> $name<I> {
            /// The chip at a 7-bit address, on a bus of 400 kHz or less.
            pub fn new(i2c: I, address: u8) -> Self {
                Self { i2c, address, byte_ns: FAST_BYTE_NS }
            }

            /// Promises that the bus is no faster than this, which sets how much padding text needs.
            #[must_use]
            pub fn clock_khz(self, khz: u32) -> Self {
                Self { byte_ns: 9_000_000 / khz.max(1), ..self }
            }

            /// Gives back the I2C bus.
            pub fn release(self) -> I {
                self.i2c
            }

            into_bus!();
        }
    };
}

i2c_expander! {
    /// A PCF8574 (0x20 to 0x27) or PCF8574A (0x38 to 0x3F).
    Pcf8574
}

i2c_expander! {
    /// An MCP23008 (0x20 to 0x27), used for writing only.
    Mcp23008
}

/// A 74HC595 whose latch is the SPI device's chip select.
#[derive(Debug)]
pub struct Hc595<S>(S);

impl<S: SpiDevice> Hc595<S> {
    /// The chip on an SPI device.
    pub fn new(spi: S) -> Self {
        Self(spi)
    }

    /// Gives back the SPI device.
    pub fn release(self) -> S {
        self.0
    }

    into_bus!();
}

#[flavour(AFIT)]
impl<I: I2c> Expander for Pcf8574<I> {
    type Error = I::Error;

    fn byte_ns(&self) -> u32 {
        self.byte_ns
    }

    async fn start(&mut self, port: u8) -> Result<(), I::Error> {
        self.i2c.write(self.address, &[port]).await
    }

    async fn send(&mut self, bytes: &mut [u8]) -> Result<(), I::Error> {
        self.i2c
            .write(self.address, bytes.get(1..).unwrap_or_default())
            .await
    }

    fn can_read(&self) -> bool {
        true
    }

    async fn receive(&mut self) -> Result<u8, I::Error> {
        let mut pins = [0];
        self.i2c.read(self.address, &mut pins).await?;
        Ok(pins[0])
    }
}

const IODIR: u8 = 0x00;
const IOCON: u8 = 0x05;
const GPIO: u8 = 0x09;
/// Keeps the register pointer still, so that every byte of a write goes to the port.
const SEQOP: u8 = 0x20;

#[flavour(AFIT)]
impl<I: I2c> Expander for Mcp23008<I> {
    type Error = I::Error;

    fn byte_ns(&self) -> u32 {
        self.byte_ns
    }

    async fn start(&mut self, port: u8) -> Result<(), I::Error> {
        for write in [[IOCON, SEQOP], [GPIO, port], [IODIR, 0x00]] {
            self.i2c.write(self.address, &write).await?;
        }
        Ok(())
    }

    async fn send(&mut self, bytes: &mut [u8]) -> Result<(), I::Error> {
        if let Some(register) = bytes.first_mut() {
            *register = GPIO;
        }
        self.i2c.write(self.address, bytes).await
    }
}

#[flavour(AFIT)]
impl<S: SpiDevice> Expander for Hc595<S> {
    type Error = S::Error;

    fn byte_ns(&self) -> u32 {
        0
    }

    async fn start(&mut self, port: u8) -> Result<(), S::Error> {
        self.0
            .transaction(&mut [Operation::Write(&[port]), Operation::DelayNs(500)])
            .await
    }

    async fn send(&mut self, bytes: &mut [u8]) -> Result<(), S::Error> {
        for port in bytes.iter().skip(1) {
            self.start(*port).await?;
        }
        Ok(())
    }
}
