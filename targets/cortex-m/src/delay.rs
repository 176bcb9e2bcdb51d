//! Waits on the chip's timer, which are never short and overshoot as little as they can.

use core::marker::PhantomData;

use embedded_hal::delay::DelayNs;

use crate::{Chip, Wake, chip::longest_sleep_ticks};

/// Times are converted in blocks of this length. It is a power of two, because a Cortex-M0 divides
/// slowly by anything else.
const BLOCK_NS: u32 = 1 << 16;
/// A shorter wait only spins.
const SHORTEST_SLEEP_NS: u32 = 2 * BLOCK_NS;
/// A wait sleeps until this long before its end, and then spins, so that it does not overshoot.
const WAKE_EARLY_US: u32 = 60;
/// One tick for rounding, and one because the first may be nearly over.
const SPARE_TICKS: u32 = 2;

/// A delay on the chip's timer.
#[derive(Clone, Copy, Default)]
pub struct Delay<C>(PhantomData<C>);

impl<C: Chip> DelayNs for Delay<C> {
    fn delay_ns(&mut self, ns: u32) {
        delay_ns::<C>(ns);
    }
}

#[inline]
pub(crate) fn delay_ns<C: Chip>(ns: u32) {
    let start = C::ticks();
    let per_block = const { ticks_per_block::<C>() };
    let whole_blocks = (ns / BLOCK_NS) * per_block;
    let last_block = (ns % BLOCK_NS) * per_block / BLOCK_NS;
    let ticks = whole_blocks + last_block + SPARE_TICKS;
    if ns >= SHORTEST_SLEEP_NS {
        sleep_until_nearly_over::<C>(start, ticks);
    }
    while C::ticks().wrapping_sub(start) < ticks {}
}

/// The ticks in [`BLOCK_NS`], when the clock runs as fast as it may.
const fn ticks_per_block<C: Chip>() -> u32 {
    const NS_PER_SECOND: u64 = 1_000_000_000;
    let fastest_hz = C::TICKS_PER_US as u64 * (1_000_000 + C::CLOCK_PPM as u64);
    (fastest_hz * BLOCK_NS as u64).div_ceil(NS_PER_SECOND) as u32
}

fn sleep_until_nearly_over<C: Chip>(start: u32, ticks: u32) {
    let early = WAKE_EARLY_US * C::TICKS_PER_US;
    loop {
        C::feed();
        let now = C::ticks();
        let left = ticks.saturating_sub(now.wrapping_sub(start));
        if left < 2 * early {
            return;
        }
        let length = (left - early).min(longest_sleep_ticks::<C>());
        C::sleep(now.wrapping_add(length), Wake::OnTimer);
    }
}
