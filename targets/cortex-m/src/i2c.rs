//! I2C on two plain pins, so that one piece of code serves every chip and no stuck bus can hang it.
//!
//! It never waits for a stretched clock, which neither the PCF8574 nor the MCP23008 makes. The
//! lines need pull-ups.

use core::marker::PhantomData;

use embedded_hal::digital::PinState::{self, High, Low};
use hil_agent::Failure;

use crate::{Chip, delay::delay_ns};

/// Half a clock at 100 kHz.
const HALF_CLOCK_NS: u32 = 5_000;
/// A device that a reset left in the middle of a byte lets go of SDA within nine clocks.
const RECOVERY_CLOCKS: u32 = 9;
/// The bit that follows the address in a read.
const READ: u8 = 1;

pub(crate) struct I2c<C>(PhantomData<C>);

impl<C: Chip> I2c<C> {
    const SDA: u32 = C::BOARD.sda.mask();
    const SCL: u32 = C::BOARD.scl.mask();

    pub fn write(address: u8, bytes: &[u8]) -> Result<(), Failure> {
        Self::transaction(address << 1, || {
            for &byte in bytes {
                Self::write_byte(byte)?;
            }
            Ok(())
        })
    }

    pub fn read(address: u8) -> Result<u8, Failure> {
        Self::transaction(address << 1 | READ, || Ok(Self::read_last_byte()))
    }

    /// Once started, a transaction is always stopped, acknowledged or not.
    fn transaction<T>(
        first_byte: u8,
        body: impl FnOnce() -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        C::feed();
        Self::free_the_bus()?;
        Self::start();
        let outcome = match Self::write_byte(first_byte) {
            Ok(()) => body(),
            Err(failure) => Err(failure),
        };
        Self::stop();
        outcome
    }

    fn free_the_bus() -> Result<(), Failure> {
        for _ in 0..=RECOVERY_CLOCKS {
            if Self::sda() == High {
                return Ok(());
            }
            Self::clock(High);
        }
        Err(Failure::NoAcknowledge)
    }

    fn start() {
        Self::set(Self::SDA, Low);
        delay_ns::<C>(HALF_CLOCK_NS);
    }

    fn stop() {
        Self::clock(Low);
        Self::set(Self::SDA, High);
        delay_ns::<C>(HALF_CLOCK_NS);
    }

    fn write_byte(byte: u8) -> Result<(), Failure> {
        for bit in (0..8).rev() {
            let level = PinState::from(byte >> bit & 1 == 1);
            Self::clock(level);
        }
        match Self::clock(High) {
            Low => Ok(()),
            High => Err(Failure::NoAcknowledge),
        }
    }

    /// The last byte of a read goes unacknowledged.
    fn read_last_byte() -> u8 {
        let mut byte = 0;
        for _ in 0..8 {
            byte <<= 1;
            if Self::clock(High) == High {
                byte |= 1;
            }
        }
        Self::clock(High);
        byte
    }

    /// One clock, from SCL high to SCL high. Gives SDA's level at its end.
    fn clock(sda: PinState) -> PinState {
        Self::set(Self::SCL, Low);
        Self::set(Self::SDA, sda);
        delay_ns::<C>(HALF_CLOCK_NS);
        Self::set(Self::SCL, High);
        delay_ns::<C>(HALF_CLOCK_NS);
        Self::sda()
    }

    fn sda() -> PinState {
        PinState::from(C::sense() & Self::SDA != 0)
    }

    /// The lines are open-drain: one is high only while nothing pulls it low.
    fn set(pin: u32, level: PinState) {
        match level {
            High => C::release(pin),
            Low => C::drive(pin, 0),
        }
    }
}
