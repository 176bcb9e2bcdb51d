//! The bench's embedded-hal 1.0 devices.

use std::convert::Infallible;

use embedded_hal::{delay::DelayNs, digital, i2c, spi};

use super::{Bench, Expander, Inner};
use crate::{Line, Lines, Nanos};

/// A GPIO pin on one of the module's lines.
#[derive(Debug, Clone)]
pub struct Pin {
    pub(super) bench: Bench,
    pub(super) line: Line,
    pub(super) open_drain: bool,
}

impl digital::ErrorType for Pin {
    type Error = Infallible;
}

impl digital::OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.bench
            .change_pins(1, |pins| pins.drive(self.line.into(), Lines::NONE));
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        let line = self.line.into();
        self.bench.change_pins(1, |pins| {
            if self.open_drain {
                pins.pull_up(line)
            } else {
                pins.drive(line, line)
            }
        });
        Ok(())
    }
}

impl digital::StatefulOutputPin for Pin {
    fn is_set_high(&mut self) -> Result<bool, Infallible> {
        Ok(self
            .bench
            .module(|module| module.pins().high.has(self.line)))
    }

    fn is_set_low(&mut self) -> Result<bool, Infallible> {
        self.is_set_high().map(|high| !high)
    }
}

impl digital::InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.bench.sample(1).has(self.line))
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

/// A delay that takes exactly as long as it is asked to.
#[derive(Debug, Clone)]
pub struct Delay(pub(super) Bench);

impl DelayNs for Delay {
    #[inline]
    fn delay_ns(&mut self, ns: u32) {
        self.0.wait(Nanos(ns.into()));
    }
}

/// An I2C bus. A byte takes nine clocks and reaches the port as it is acknowledged; start and stop take one each.
#[derive(Debug, Clone)]
pub struct I2c {
    pub(super) bench: Bench,
    pub(super) bit_time: Nanos,
}

/// Single events, for an emulated I2C peripheral that keeps its own time.
impl Bench {
    /// Whether the backpack acknowledges an address.
    pub fn i2c_answers(&self, address: u8) -> bool {
        let inner = self.0.borrow();
        let on_i2c = inner
            .port
            .as_ref()
            .filter(|port| port.backpack.expander() != Expander::Hc595);
        inner.module.is_powered() && on_i2c.is_some_and(|port| port.address == address)
    }

    /// Hands the backpack a byte; `first` marks the first after the address.
    pub fn i2c_write(&self, byte: u8, first: bool) {
        let inner = &mut *self.0.borrow_mut();
        if let Some(port) = &mut inner.port {
            port.write(byte, first);
            let pins = port.pins();
            inner.set_pins(pins);
        }
    }

    /// Takes a byte from the backpack.
    pub fn i2c_read(&self) -> u8 {
        let inner: &mut Inner = &mut self.0.borrow_mut();
        let levels = inner.sample();
        inner.port.as_mut().map_or(0xFF, |port| port.read(levels))
    }
}

impl i2c::ErrorType for I2c {
    type Error = i2c::ErrorKind;
}

impl i2c::I2c for I2c {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), Self::Error> {
        let clocks = |count: u64| self.bench.wait(Nanos(self.bit_time.0 * count));
        let (mut writing, mut first) = (None, true);
        for operation in operations {
            let writes = matches!(operation, i2c::Operation::Write(_));
            if writing.replace(writes) != Some(writes) {
                clocks(10);
                first = true;
                if !self.bench.i2c_answers(address) {
                    clocks(1);
                    return Err(i2c::ErrorKind::NoAcknowledge(
                        i2c::NoAcknowledgeSource::Address,
                    ));
                }
            }
            match operation {
                i2c::Operation::Write(bytes) => bytes.iter().for_each(|byte| {
                    clocks(9);
                    self.bench.i2c_write(*byte, std::mem::take(&mut first));
                }),
                i2c::Operation::Read(bytes) => bytes.iter_mut().for_each(|byte| {
                    *byte = self.bench.i2c_read();
                    clocks(9);
                }),
            }
        }
        clocks(1);
        Ok(())
    }
}

/// A 74HC595 on SPI. The last byte shifted in reaches its outputs when the transaction ends.
#[derive(Debug, Clone)]
pub struct Spi {
    pub(super) bench: Bench,
    pub(super) bit_time: Nanos,
}

impl spi::ErrorType for Spi {
    type Error = Infallible;
}

impl spi::SpiDevice for Spi {
    fn transaction(&mut self, operations: &mut [spi::Operation<'_, u8>]) -> Result<(), Infallible> {
        let mut shifted = None;
        for operation in operations {
            let sent: &[u8] = match operation {
                spi::Operation::Write(bytes) | spi::Operation::Transfer(_, bytes) => bytes,
                spi::Operation::TransferInPlace(bytes) | spi::Operation::Read(bytes) => bytes,
                spi::Operation::DelayNs(ns) => {
                    self.bench.wait(Nanos((*ns).into()));
                    &[]
                }
            };
            self.bench
                .wait(Nanos(self.bit_time.0 * 8 * sent.len() as u64));
            shifted = sent.last().copied().or(shifted);
        }
        let fitted = self
            .bench
            .0
            .borrow()
            .port
            .as_ref()
            .is_some_and(|port| port.backpack.expander() == Expander::Hc595);
        if let (Some(byte), true) = (shifted, fitted) {
            self.bench.i2c_write(byte, false);
        }
        Ok(())
    }
}
