//! The chip's SWD debug port and its one memory access port. `None` stands for a FAULT reply.

use crate::cpu::{Debug, Machine};

/// The RP2040's other two ports, by TARGETSEL.
const SECOND_CORE: u32 = 0x1100_2927;
const RESCUE: u32 = 0xF100_2927;
const POWER_UP_REQUESTS: u32 = 0x5000_0000;
const STICKY_ERROR: u32 = 1 << 5;

#[derive(Debug, Default)]
struct Registers {
    control: u32,
    select: u32,
    /// The result of the last AP read, which is posted.
    posted: u32,
    status_word: u32,
    address: u32,
}

#[derive(Debug, Default)]
pub struct DebugPort {
    target: u32,
    last_sequence: u32,
    ports: [Registers; 3],
    /// The RP2040's second core sleeps in the boot ROM, so only its debug unit is here.
    second_core: Debug,
}

impl DebugPort {
    /// TARGETSEL has no reply, so probe-rs sends it as 32 bits and 16 more.
    pub fn sequence(&mut self, length: u8, bits: u32) {
        let before = std::mem::replace(&mut self.last_sequence, bits);
        if length == 16 && before & 0xFF == 0x99 {
            self.target = before >> 13 | bits << 19;
        }
    }

    fn registers(&mut self) -> &mut Registers {
        &mut self.ports[[SECOND_CORE, RESCUE]
            .iter()
            .position(|target| *target == self.target)
            .map_or(0, |index| index + 1)]
    }

    pub fn read(&mut self, access_port: bool, address: u8, machine: &mut Machine) -> Option<u32> {
        let (target, multidrop) = (self.target, machine.bus.kind.multidrop);
        let registers = self.registers();
        if access_port {
            let value = match (
                registers.select >> 24,
                registers.select & 0xF0 | u32::from(address),
            ) {
                (0, 0x00) => registers.status_word | 0x40,
                (0, 0x04) => registers.address,
                (0, 0x0C) => self.access(None, machine)?,
                (0, 0xF8) => 0xE00F_F003,
                (0, 0xFC) => 0x0477_0021,
                _ => 0,
            };
            return Some(std::mem::replace(&mut self.registers().posted, value));
        }
        Some(match (address, registers.select & 0x0F) {
            (0x0, _) if multidrop => 0x0BC1_2477,
            (0x0, _) => 0x0BB1_1477,
            // TARGETID and DLPIDR.
            (0x4, 2) => target & 0x0FFF_FFFF,
            (0x4, 3) => target & 0xF000_0000 | 1,
            (0x4, _) => registers.control | (registers.control & POWER_UP_REQUESTS) << 1,
            _ => registers.posted,
        })
    }

    pub fn write(
        &mut self,
        access_port: bool,
        address: u8,
        value: u32,
        machine: &mut Machine,
    ) -> Option<()> {
        let target = self.target;
        let registers = self.registers();
        match (
            access_port,
            if access_port {
                registers.select & 0xFF00_00F0
            } else {
                0
            } | u32::from(address),
        ) {
            (false, 0x0) => registers.control &= !STICKY_ERROR,
            (false, 0x4) if target == RESCUE && value & POWER_UP_REQUESTS == 0 => {
                (registers.control, machine.debug) = (0, Debug::default());
                machine.reset();
            }
            (false, 0x4) => registers.control = value & 0x5000_0F0D,
            (false, 0x8) => registers.select = value,
            (true, 0x00) => registers.status_word = value,
            (true, 0x04) => registers.address = value,
            (true, 0x0C) => drop(self.access(Some(value), machine)?),
            _ => {}
        }
        Some(())
    }

    /// Reads or writes memory at TAR. That counts up only within 1 KiB, as on the real port.
    fn access(&mut self, write: Option<u32>, machine: &mut Machine) -> Option<u32> {
        let registers = self.registers();
        let (address, size) = (registers.address, 1 << (registers.status_word & 3).min(2));
        if registers.control & (POWER_UP_REQUESTS | STICKY_ERROR) != POWER_UP_REQUESTS {
            return None;
        } else if registers.status_word & 0x30 != 0 {
            registers.address = address & !0x3FF | address.wrapping_add(size) & 0x3FF;
        }
        let outcome = match (self.target == SECOND_CORE, write) {
            (true, Some(value)) => self.second_core.write(address, value).map(|()| 0),
            (true, None) => self
                .second_core
                .read(address)
                .or_else(|| machine.bus.load(address).ok()),
            (false, Some(value)) => machine
                .debug_write(address, value >> (8 * (address & 3)), size as usize)
                .ok()
                .map(|()| 0),
            (false, None) => machine.debug_read(address).ok(),
        };
        self.registers().control |= if outcome.is_none() { STICKY_ERROR } else { 0 };
        outcome
    }
}
