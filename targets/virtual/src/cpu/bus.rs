//! The memory map, as the core and the debugger see it.

use super::{
    StopReason,
    system::{self, System},
};
use crate::{
    chips::{Chip, Peripherals, RAM_START, Refusal, Signals},
    world::{Picos, SECOND, World},
};

const WORD_BYTES: u32 = 4;

// Thumb instructions.
const BKPT: u16 = 0xBE00;
const BKPT_IMMEDIATE: u16 = 0x00FF;
const WFI: u16 = 0xBF30;

/// The address of the word that a byte is in.
pub const fn word_address(address: u32) -> u32 {
    address - address % WORD_BYTES
}

/// Moves the byte at an address, and those above it, to the low end of the word that it is in.
pub const fn from_byte_lane(word: u32, address: u32) -> u32 {
    word >> (u8::BITS * (address % WORD_BYTES))
}

pub struct MemoryBus {
    pub chip: &'static Chip,
    pub world: World,
    flash_start: u32,
    peripherals: Box<dyn Peripherals>,
    pub(super) system: System,
    pub(super) signals: Signals,
    pub(super) cycle_time: Picos,
    /// The core runs until this time without anything else being looked at.
    pub(super) deadline: Picos,
    /// The address of the instruction that the core is on.
    pub(super) instruction: u32,
    pub(super) stop_reason: Option<StopReason>,
}

impl MemoryBus {
    pub(super) fn new(chip: &'static Chip, flash_start: u32, world: World) -> Self {
        Self {
            chip,
            world,
            flash_start,
            peripherals: (chip.peripherals_after_reset)(),
            system: System::default(),
            signals: Signals::QUIET,
            cycle_time: 1,
            deadline: 0,
            instruction: 0,
            stop_reason: None,
        }
    }

    pub(super) fn reset(&mut self) {
        self.peripherals = (self.chip.peripherals_after_reset)();
        self.system = System::default();
        self.stop_reason = None;
        self.world.serial.reset_receiver();
        self.service();
    }

    /// Puts bytes in flash, as if it had been programmed. They must fit.
    pub fn preload_flash(&mut self, address: u32, bytes: &[u8]) {
        let start = (address - self.flash_start) as usize;
        self.world.flash[start..start + bytes.len()].copy_from_slice(bytes);
    }

    /// Brings the peripherals and the interrupt lines up to the present.
    pub fn service(&mut self) {
        match self.peripherals.advance(&mut self.world) {
            Ok(signals) => self.signals = signals,
            Err(error) => self.stop(StopReason::Receive(error)),
        }
        let core_hz = self.peripherals.core_hz();
        self.cycle_time = SECOND / u64::from(core_hz);
        self.system
            .advance(self.world.now, core_hz, self.signals.interrupts);
        if self.system.reset_requested {
            self.leave_inner_loop();
        } else {
            self.deadline = self.deadline.min(self.next_event());
        }
    }

    pub(super) fn next_event(&self) -> Picos {
        let serial = &self.world.serial;
        self.signals
            .next_change
            .min(self.signals.watchdog_expiry)
            .min(self.system.systick.next_wrap)
            .min(serial.next_arrival())
            .min(serial.next_departure(self.world.now))
    }

    /// Only the first reason is kept, since later ones may follow from it.
    pub(super) fn stop(&mut self, reason: StopReason) {
        if self.stop_reason.is_none() {
            self.stop_reason = Some(reason);
        }
        self.leave_inner_loop();
    }

    /// Makes this instruction the last before everything else is looked at.
    pub(super) fn leave_inner_loop(&mut self) {
        self.deadline = 0;
    }

    /// A word of RAM or flash, if that is what is at the address.
    #[inline]
    fn memory_word(&self, address: u32) -> Option<u32> {
        let flash_offset = address.wrapping_sub(self.flash_start) as usize;
        let bytes = if address >= RAM_START {
            self.world.ram.get((address - RAM_START) as usize..)?
        } else if flash_offset < self.world.flash.len() {
            &self.world.flash[flash_offset..]
        } else if self.chip.flash_also_at_zero {
            self.world.flash.get(address as usize..)?
        } else {
            return None;
        };
        Some(u32::from_le_bytes(*bytes.first_chunk()?))
    }

    fn instruction_at(&self, address: u32) -> Option<u16> {
        let word = self.memory_word(word_address(address))?;
        Some(from_byte_lane(word, address & !super::THUMB_BIT) as u16)
    }

    #[inline]
    pub(super) fn is_breakpoint(&self, address: u32) -> bool {
        self.instruction_at(address)
            .is_some_and(|instruction| instruction & !BKPT_IMMEDIATE == BKPT)
    }

    pub(super) fn is_sleep(&self, address: u32) -> bool {
        self.instruction_at(address) == Some(WFI)
    }

    /// Reads the word that an address is in.
    #[inline]
    pub fn load(&mut self, address: u32) -> Result<u32, Refusal> {
        let address = word_address(address);
        match self.memory_word(address) {
            Some(word) => Ok(word),
            None if address >= system::START => self.system.read(address, self.world.now),
            None => self.peripherals.read(address, &mut self.world),
        }
    }

    /// Writes the low `byte_count` bytes of a value.
    #[inline]
    pub fn store(&mut self, address: u32, value: u32, byte_count: usize) -> Result<(), Refusal> {
        let ram_offset = address.wrapping_sub(RAM_START) as usize;
        if let Some(bytes) = self.world.ram.get_mut(ram_offset..ram_offset + byte_count) {
            bytes.copy_from_slice(&value.to_le_bytes()[..byte_count]);
            return Ok(());
        }
        self.store_register(address, value)
    }

    fn store_register(&mut self, address: u32, value: u32) -> Result<(), Refusal> {
        if !address.is_multiple_of(WORD_BYTES) {
            return Err(Refusal::PartOfRegister);
        }
        let outcome = if address >= system::START {
            self.system.write(address, value, self.world.now)
        } else {
            self.peripherals.write(address, value, &mut self.world)
        };
        self.service();
        outcome
    }
}
