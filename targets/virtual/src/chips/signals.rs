//! What peripherals tell the core, once they have been brought up to the present.

use crate::world::{NEVER, Picos};

/// What all the peripherals of a chip want of the core.
#[derive(Debug)]
pub struct Signals {
    /// The interrupt lines that are up.
    pub interrupts: u32,
    /// When they may next change by themselves.
    pub next_change: Picos,
    /// The firmware has asked to be woken by the UART.
    pub listening: bool,
    /// When the watchdog will reset the chip.
    pub watchdog_expiry: Picos,
}

pub struct TimerSignals {
    pub interrupt_is_up: bool,
    pub next_event: Picos,
}

pub struct UartSignals {
    pub interrupt_is_up: bool,
    /// A byte from the host would raise the interrupt.
    pub listening: bool,
}

impl Signals {
    pub const QUIET: Self = Self {
        interrupts: 0,
        next_change: NEVER,
        listening: false,
        watchdog_expiry: NEVER,
    };

    pub(super) fn add_timer(&mut self, interrupt_line: u32, timer: TimerSignals) {
        if timer.interrupt_is_up {
            self.interrupts |= 1 << interrupt_line;
        }
        self.next_change = self.next_change.min(timer.next_event);
    }

    pub(super) fn add_uart(&mut self, interrupt_line: u32, uart: UartSignals) {
        if uart.interrupt_is_up {
            self.interrupts |= 1 << interrupt_line;
        }
        self.listening |= uart.listening;
    }
}
