//! The memory bus in the form that rp2040-emu's core asks for.

use rp2040_emu::{
    bus::ppb::Ppb,
    core::{CoreBus, Nvic},
};

use super::{
    bus::{MemoryBus, from_byte_lane},
    stop::{RefusedAccess, StopReason},
};
use crate::chips::Refusal;

impl MemoryBus {
    #[inline]
    fn load_or_stop(&mut self, address: u32) -> u32 {
        match self.load(address) {
            Ok(word) => from_byte_lane(word, address),
            Err(refusal) => {
                self.stop(StopReason::Read(self.refused_access(address, refusal)));
                0
            }
        }
    }

    #[inline]
    fn store_or_stop(&mut self, address: u32, value: u32, byte_count: usize) {
        if let Err(refusal) = self.store(address, value, byte_count) {
            self.stop(StopReason::Write(self.refused_access(address, refusal)));
        }
    }

    #[cold]
    fn refused_access(&self, address: u32, refusal: Refusal) -> RefusedAccess {
        RefusedAccess {
            address,
            region_name: self.chip.region_name(address),
            refusal,
        }
    }
}

/// A refused access stops the board, so the core never sees a bus fault.
impl CoreBus for MemoryBus {
    fn read8(&mut self, address: u32) -> u8 {
        self.load_or_stop(address) as u8
    }

    fn read16(&mut self, address: u32) -> u16 {
        self.load_or_stop(address) as u16
    }

    fn read32(&mut self, address: u32) -> u32 {
        self.load_or_stop(address)
    }

    fn write8(&mut self, address: u32, value: u8) {
        self.store_or_stop(address, value.into(), size_of::<u8>());
    }

    fn write16(&mut self, address: u32, value: u16) {
        self.store_or_stop(address, value.into(), size_of::<u16>());
    }

    fn write32(&mut self, address: u32, value: u32) {
        self.store_or_stop(address, value, size_of::<u32>());
    }

    fn set_active_pc(&mut self, address: u32) {
        self.instruction = address;
    }

    fn bus_fault(&self) -> bool {
        false
    }

    fn bus_fault_addr(&self) -> u32 {
        0
    }

    fn clear_bus_fault(&mut self) {}

    fn ppb(&self, _core: usize) -> &Ppb {
        &self.system.control_block
    }

    fn ppb_mut(&mut self, _core: usize) -> &mut Ppb {
        &mut self.system.control_block
    }

    fn nvic(&self, _core: usize) -> &Nvic {
        &self.system.nvic
    }

    fn nvic_mut(&mut self, _core: usize) -> &mut Nvic {
        &mut self.system.nvic
    }

    fn active_core(&self) -> usize {
        0
    }

    fn event_flag(&self, _core: usize) -> bool {
        self.system.event
    }

    fn consume_event_flag(&mut self, _core: usize) -> bool {
        std::mem::take(&mut self.system.event)
    }

    fn set_wfe_waiting(&mut self, _core: usize, waiting: bool) {
        self.system.awaiting_event = waiting;
        self.leave_inner_loop();
    }

    fn signal_sev(&mut self) {
        self.system.event = true;
    }
}
