//! Delays, and embedded-hal pins for programs that use the driver directly.

use core::{convert::Infallible, marker::PhantomData};

use embedded_hal::{delay::DelayNs, digital};

use crate::Chip;

/// Below this a wait is converted without division, which a Cortex-M0 does slowly.
const SHORT_NS: u32 = 1 << 16;
/// A wait sleeps until this long before its end, and then spins, so that it does not overshoot.
const WAKE_EARLY_US: u32 = 60;

#[inline]
pub(crate) fn delay_ns<C: Chip>(ns: u32) {
    let start = C::ticks();
    // One tick more for rounding, and one because the first may be nearly over. A fast clock is allowed for too.
    let per_64k_ns = const {
        (C::TICKS_PER_US as u64 * 65_536 * (1_000_000 + C::CLOCK_PPM as u64))
            .div_ceil(1_000_000_000) as u32
    };
    let ticks = (ns / SHORT_NS) * per_64k_ns + (ns % SHORT_NS) * per_64k_ns / SHORT_NS + 2;
    if ns >= 2 * SHORT_NS {
        doze::<C>(start, ticks);
    }
    while C::ticks().wrapping_sub(start) < ticks {}
}

fn doze<C: Chip>(start: u32, ticks: u32) {
    let early = WAKE_EARLY_US * C::TICKS_PER_US;
    loop {
        C::feed();
        let now = C::ticks();
        match ticks.saturating_sub(now.wrapping_sub(start)) {
            left if left < 2 * early => return,
            left => C::sleep(
                now.wrapping_add((left - early).min(crate::IDLE_US * C::TICKS_PER_US)),
                false,
            ),
        }
    }
}

/// A delay on the chip's timer.
#[derive(Clone, Copy, Default)]
pub struct Delay<C>(PhantomData<C>);

impl<C: Chip> DelayNs for Delay<C> {
    fn delay_ns(&mut self, ns: u32) {
        delay_ns::<C>(ns);
    }
}

/// A push-pull output.
pub struct Output<C>(u32, PhantomData<C>);

impl<C: Chip> Output<C> {
    /// Drives a pin of the board's table low.
    pub fn new(pin: hil_boards::Pin) -> Self {
        C::drive(1 << pin.number, 0);
        Self(1 << pin.number, PhantomData)
    }
}

impl<C> digital::ErrorType for Output<C> {
    type Error = Infallible;
}

impl<C: Chip> digital::OutputPin for Output<C> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        C::drive(self.0, 0);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        C::drive(self.0, self.0);
        Ok(())
    }
}
