//! I2C on two plain pins, so that one piece of code serves every chip and no stuck bus can hang it.
//!
//! It never waits for a stretched clock, which neither the PCF8574 nor the MCP23008 makes. The lines need pull-ups.

use core::marker::PhantomData;

use hil_agent::Failure;

use crate::{Chip, hal::delay_ns};

/// Half a clock at 100 kHz.
const HALF_CLOCK_NS: u32 = 5_000;

pub(crate) struct I2c<C>(PhantomData<C>);

impl<C: Chip> I2c<C> {
    const SDA: u32 = 1 << C::BOARD.sda.number;
    const SCL: u32 = 1 << C::BOARD.scl.number;

    pub fn transaction<T>(
        address: u8,
        body: impl FnOnce() -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        C::feed();
        // A device that a reset left in the middle of a byte lets go of SDA within nine clocks.
        let free = (0..10).any(|_| {
            let high = C::sense() & Self::SDA != 0;
            if !high {
                Self::clock(true);
            }
            high
        });
        if !free {
            return Err(Failure::NoAcknowledge);
        }
        Self::set(Self::SDA, false);
        delay_ns::<C>(HALF_CLOCK_NS);
        let outcome = Self::write(address).and_then(|()| body());
        Self::clock(false);
        Self::set(Self::SDA, true);
        delay_ns::<C>(HALF_CLOCK_NS);
        outcome
    }

    pub fn write(byte: u8) -> Result<(), Failure> {
        for bit in (0..8).rev() {
            Self::clock(byte >> bit & 1 == 1);
        }
        if Self::clock(true) {
            Err(Failure::NoAcknowledge)
        } else {
            Ok(())
        }
    }

    /// Reads the last byte of a transaction, which goes unacknowledged.
    pub fn read() -> u8 {
        let byte = (0..8).fold(0, |byte, _| byte << 1 | u8::from(Self::clock(true)));
        Self::clock(true);
        byte
    }

    /// One clock, from SCL high to SCL high, with SDA released or low. Gives SDA's level at its end.
    fn clock(sda: bool) -> bool {
        Self::set(Self::SCL, false);
        Self::set(Self::SDA, sda);
        delay_ns::<C>(HALF_CLOCK_NS);
        Self::set(Self::SCL, true);
        delay_ns::<C>(HALF_CLOCK_NS);
        C::sense() & Self::SDA != 0
    }

    fn set(pin: u32, high: bool) {
        if high {
            C::release(pin)
        } else {
            C::drive(pin, 0)
        }
    }
}
