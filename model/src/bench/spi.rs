//! The bench's embedded-hal SPI device.

use std::convert::Infallible;

use embedded_hal::spi::{self, Operation};

use super::{Bench, port::BytePosition};
use crate::Nanos;

const BYTE_CLOCKS: u64 = 8;

/// A 74HC595 on SPI. The last byte shifted in reaches its outputs when the transaction ends.
#[derive(Debug, Clone)]
pub struct Spi {
    pub(super) bench: Bench,
    pub(super) bit_time: Nanos,
}

impl Spi {
    /// Takes the time of an operation, and returns the last byte that it shifted out.
    fn shift(&self, operation: &Operation<'_, u8>) -> Option<u8> {
        let sent: &[u8] = match operation {
            Operation::Write(bytes) | Operation::Transfer(_, bytes) => bytes,
            Operation::TransferInPlace(bytes) | Operation::Read(bytes) => bytes,
            Operation::DelayNs(ns) => {
                self.bench.wait(Nanos(u64::from(*ns)));
                return None;
            }
        };
        let clocks = BYTE_CLOCKS * sent.len() as u64;
        self.bench.wait(self.bit_time.times(clocks));
        sent.last().copied()
    }

    fn latch(&self, byte: u8) {
        let mut shared = self.bench.0.borrow_mut();
        if shared.port.as_ref().is_some_and(|port| port.is_on_spi()) {
            shared.write_port(byte, BytePosition::Later);
        }
    }
}

impl spi::ErrorType for Spi {
    type Error = Infallible;
}

impl spi::SpiDevice for Spi {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Infallible> {
        let mut last_shifted = None;
        for operation in operations {
            if let Some(byte) = self.shift(operation) {
                last_shifted = Some(byte);
            }
        }
        if let Some(byte) = last_shifted {
            self.latch(byte);
        }
        Ok(())
    }
}
