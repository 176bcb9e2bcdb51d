//! Telling the runner of a panic or a hard fault, and restarting.

use core::panic::Location;

use crate::{Chip, chip::send_frame, delay::delay_ns};

/// The most digits that a `u32` has.
const MAX_DIGITS: usize = 10;
/// Long enough for a UART's FIFO to empty.
const DRAIN_NS: u32 = 5_000_000;

/// Tells the runner where the firmware panicked, and restarts.
pub fn report_panic<C: Chip>(location: Option<&Location<'_>>) -> ! {
    let Some(location) = location else {
        report_and_restart::<C>(&["panic"]);
    };
    let line = heapless::format!(MAX_DIGITS; "{}", location.line()).unwrap_or_default();
    report_and_restart::<C>(&["panic at line ", &line, " of ", location.file()])
}

/// Tells the runner the address of the instruction that faulted, and restarts.
pub fn report_hard_fault<C: Chip>(address: u32) -> ! {
    let digits = heapless::format!(MAX_DIGITS; "{address:x}").unwrap_or_default();
    report_and_restart::<C>(&["hard fault at 0x", &digits])
}

/// If the UART is not up yet, the watchdog does the restarting.
fn report_and_restart<C: Chip>(message: &[&str]) -> ! {
    hil_agent::report_crash(message, send_frame::<C>);
    delay_ns::<C>(DRAIN_NS);
    cortex_m::peripheral::SCB::sys_reset()
}
