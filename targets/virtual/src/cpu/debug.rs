//! The core's debug unit, as a probe uses it.

use super::Machine;
use crate::chips::Refusal;

const DFSR: u32 = 0xE000_ED30;
const DHCSR: u32 = 0xE000_EDF0;
const DCRSR: u32 = 0xE000_EDF4;
const DCRDR: u32 = 0xE000_EDF8;
const DEMCR: u32 = 0xE000_EDFC;
/// The watchpoint and breakpoint units, which say that they have no comparators.
const DWT_CTRL: u32 = 0xE000_1000;
const BP_CTRL: u32 = 0xE000_2000;
const HALTED: u32 = 1;
const BREAKPOINT: u32 = 2;
const VECTOR_CATCH: u32 = 8;

#[derive(Debug, Default)]
pub struct Debug {
    pub(super) enabled: bool,
    pub(super) halted: bool,
    was_reset: bool,
    reasons: u32,
    data: u32,
    catches: u32,
}

impl Debug {
    pub(super) fn after_reset(&mut self) {
        (self.was_reset, self.halted) = (true, self.enabled && self.catches & 1 == 1);
        self.reasons |= if self.halted { VECTOR_CATCH } else { 0 };
    }

    pub(super) fn hit_breakpoint(&mut self) {
        (self.halted, self.reasons) = (true, self.reasons | BREAKPOINT);
    }

    /// Reads a debug register, if the address is one.
    pub fn read(&mut self, address: u32) -> Option<u32> {
        match address {
            DHCSR => Some(
                u32::from(self.enabled)
                    | 1 << 16
                    | (u32::from(self.halted) * (1 << 17 | 2))
                    | u32::from(std::mem::take(&mut self.was_reset)) << 25,
            ),
            DFSR => Some(self.reasons),
            DCRDR => Some(self.data),
            DEMCR => Some(self.catches),
            DWT_CTRL | BP_CTRL => Some(0),
            _ => None,
        }
    }

    /// Writes a debug register, if the address is one.
    pub fn write(&mut self, address: u32, value: u32) -> Option<()> {
        match address {
            DHCSR if value >> 16 == 0xA05F => {
                self.reasons |= if value & 3 == 3 && !self.halted {
                    HALTED
                } else {
                    0
                };
                // A single step halts again at once.
                (self.enabled, self.halted) = (value & 1 == 1, value & 1 == 1 && value & 6 != 0);
            }
            DFSR => self.reasons &= !value,
            DCRDR => self.data = value,
            DEMCR => self.catches = value,
            DHCSR | DCRSR | DWT_CTRL | BP_CTRL => {}
            _ => return None,
        }
        Some(())
    }
}

impl Machine {
    pub fn debug_read(&mut self, address: u32) -> Result<u32, Refusal> {
        self.debug
            .read(address)
            .map_or_else(|| self.bus.load(address), Ok)
    }

    pub fn debug_write(&mut self, address: u32, value: u32, size: usize) -> Result<(), Refusal> {
        let (was_halted, data) = (self.debug.halted, self.debug.data);
        if address == DCRSR {
            let register = self
                .register(value & 0x1F)
                .filter(|_| was_halted)
                .ok_or("that register cannot be reached now")?;
            self.debug.data = if value >> 16 & 1 == 1 {
                *register = data;
                data
            } else {
                *register
            };
        } else if self.debug.write(address, value).is_none() {
            self.bus.store(address, value, size)?;
        } else if address == DHCSR && was_halted && value & 2 == 0 {
            self.resume();
            if self.debug.halted && !self.dead {
                self.core.step(&mut self.bus);
            }
        }
        if std::mem::take(&mut self.bus.system.reset_requested) {
            self.reset();
        }
        Ok(())
    }
}
