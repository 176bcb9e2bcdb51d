//! The memory map, as the core and the debugger see it.

use rp2040_emu::{
    bus::ppb::Ppb,
    core::{CoreBus, Nvic},
};

use super::system::{self, System};
use crate::{
    chips::{Chip, Kind, RAM_START, Refusal, Signals},
    world::{Picos, SECOND, World},
};

pub struct Bus {
    pub kind: &'static Kind,
    pub world: World,
    chip: Box<dyn Chip>,
    pub(super) system: System,
    pub(super) signals: Signals,
    /// The length of a core cycle.
    pub(super) cycle: Picos,
    /// The core runs until this time without looking up. Setting it to 0 makes it look up at once.
    pub(super) deadline: Picos,
    pub(super) instruction: u32,
    pub(super) stopped: Option<String>,
}

impl Bus {
    pub(super) fn new(kind: &'static Kind, world: World) -> Self {
        let (chip, system, signals) = ((kind.new)(), System::default(), Signals::default());
        Self {
            kind,
            world,
            chip,
            system,
            signals,
            cycle: 1,
            deadline: 0,
            instruction: 0,
            stopped: None,
        }
    }

    pub(super) fn reset(&mut self) {
        (self.chip, self.system, self.stopped) = ((self.kind.new)(), System::default(), None);
        self.world.serial.reset();
        self.service();
    }

    /// Brings the peripherals and the interrupt lines up to the present.
    pub fn service(&mut self) {
        match self.chip.advance(&mut self.world) {
            Ok(signals) => self.signals = signals,
            Err(Refusal::Because(reason)) => self.stop(reason),
            Err(Refusal::NotModelled) => {
                self.stop("a peripheral is in a state that is not modelled".into())
            }
        }
        self.cycle = SECOND / u64::from(self.chip.core_hz());
        self.system
            .advance(self.world.now, self.chip.core_hz(), self.signals.interrupts);
        self.deadline = if self.system.reset_requested {
            0
        } else {
            self.deadline.min(self.next_event())
        };
    }

    pub(super) fn next_event(&self) -> Picos {
        let serial = &self.world.serial;
        self.signals
            .next
            .min(self.signals.watchdog)
            .min(self.system.next_tick)
            .min(serial.next_arrival())
            .min(serial.next_departure(self.world.now))
    }

    fn stop(&mut self, message: String) {
        self.stopped.get_or_insert(message);
        self.deadline = 0;
    }

    #[inline]
    fn memory(&self, address: u32) -> Option<u32> {
        let flash_offset = address.wrapping_sub(self.kind.board.flash.start) as usize;
        let bytes = match address {
            RAM_START.. => self.world.ram.get((address - RAM_START) as usize..),
            _ if flash_offset < self.world.flash.len() => self.world.flash.get(flash_offset..),
            _ => self
                .world
                .flash
                .get(address as usize..)
                .filter(|_| self.kind.flash_also_at_zero),
        };
        bytes?.first_chunk().map(|word| u32::from_le_bytes(*word))
    }

    fn halfword(&self, address: u32) -> Option<u16> {
        self.memory(address & !3)
            .map(|word| (word >> (8 * (address & 2))) as u16)
    }

    #[inline]
    pub(super) fn is_breakpoint(&self, address: u32) -> bool {
        self.halfword(address).is_some_and(|code| code >> 8 == 0xBE)
    }

    pub(super) fn is_sleep(&self, address: u32) -> bool {
        self.halfword(address) == Some(0xBF30)
    }

    /// Reads the word that an address is in.
    #[inline]
    pub fn load(&mut self, address: u32) -> Result<u32, Refusal> {
        let address = address & !3;
        match self.memory(address) {
            Some(word) => Ok(word),
            None if address >= system::START => self.system.read(address, self.world.now),
            None => self.chip.read(address, &mut self.world),
        }
    }

    /// Writes the low `size` bytes of a value.
    #[inline]
    pub fn store(&mut self, address: u32, value: u32, size: usize) -> Result<(), Refusal> {
        let offset = address.wrapping_sub(RAM_START) as usize;
        if let Some(bytes) = self.world.ram.get_mut(offset..offset + size) {
            bytes.copy_from_slice(&value.to_le_bytes()[..size]);
            return Ok(());
        } else if !address.is_multiple_of(4) {
            return Err("only whole registers can be written here".into());
        }
        let outcome = if address >= system::START {
            self.system.write(address, value, self.world.now)
        } else {
            self.chip.write(address, value, &mut self.world)
        };
        self.service();
        outcome
    }

    #[cold]
    fn refuse(&mut self, verb: &str, address: u32, refusal: Refusal) {
        let why = match refusal {
            Refusal::NotModelled => "that is not modelled".into(),
            Refusal::Because(reason) => reason,
        };
        self.stop(format!(
            "the firmware {verb} {address:#010x} ({}), and {why}",
            self.kind.peripheral_at(address)
        ));
    }

    #[inline]
    fn read(&mut self, address: u32) -> u32 {
        let word = self.load(address).unwrap_or_else(|refusal| {
            self.refuse("read", address, refusal);
            0
        });
        word >> (8 * (address & 3))
    }

    #[inline]
    fn write(&mut self, address: u32, value: u32, size: usize) {
        if let Err(refusal) = self.store(address, value, size) {
            self.refuse("wrote to", address, refusal);
        }
    }
}

/// A refused access stops the board, so the core never sees a bus fault.
impl CoreBus for Bus {
    fn read8(&mut self, address: u32) -> u8 {
        self.read(address) as u8
    }

    fn read16(&mut self, address: u32) -> u16 {
        self.read(address) as u16
    }

    fn read32(&mut self, address: u32) -> u32 {
        self.read(address)
    }

    fn write8(&mut self, address: u32, value: u8) {
        self.write(address, value.into(), 1);
    }

    fn write16(&mut self, address: u32, value: u16) {
        self.write(address, value.into(), 2);
    }

    fn write32(&mut self, address: u32, value: u32) {
        self.write(address, value, 4);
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

    fn ppb(&self, _: usize) -> &Ppb {
        &self.system.control
    }

    fn ppb_mut(&mut self, _: usize) -> &mut Ppb {
        &mut self.system.control
    }

    fn nvic(&self, _: usize) -> &Nvic {
        &self.system.nvic
    }

    fn nvic_mut(&mut self, _: usize) -> &mut Nvic {
        &mut self.system.nvic
    }

    fn active_core(&self) -> usize {
        0
    }

    fn event_flag(&self, _: usize) -> bool {
        self.system.event
    }

    fn consume_event_flag(&mut self, _: usize) -> bool {
        std::mem::take(&mut self.system.event)
    }

    fn set_wfe_waiting(&mut self, _: usize, waiting: bool) {
        (self.system.awaiting_event, self.deadline) = (waiting, 0);
    }

    fn signal_sev(&mut self) {
        self.system.event = true;
    }
}
