//! A stand-in for the boot ROM, which is not ours to ship.
//!
//! It has the function table and the six flash routines that probe-rs's flash algorithm calls.
//! Each routine stores its arguments at [`ROM_CALLS`], and is carried out here. At boot it checks
//! the second stage's CRC, as the real one does, and then starts the program itself: the second
//! stage and the QSPI interface are not run.

mod code;

use super::{Misuse, map::ROM_CALLS};
use crate::{
    bits::word_index,
    chips::{RAM_START, Refusal, flash_cells},
    world::World,
};

/// At the start of flash, and ending with its own CRC.
const SECOND_STAGE_BYTES: usize = 256;
/// Just after the second stage.
const PROGRAM_VECTOR_TABLE: u32 = 0x1000_0100;
const NO_PROGRAM: u32 = 0;
const FLASH_SECTOR_BYTES: u32 = 4096;
const FLASH_PAGE_BYTES: u32 = 256;

/// Every routine stores r0 to r3, in a stretch of [`ROM_CALLS`] that is its own.
const ARGUMENT_COUNT: usize = 4;
const ARGUMENT_BYTES: u32 = 4 * ARGUMENT_COUNT as u32;

#[derive(Clone, Copy)]
enum Routine {
    ConnectInternalFlash,
    ExitXip,
    RangeErase,
    RangeProgram,
    FlushCache,
    EnterXip,
}

impl Routine {
    const ALL: [Self; 6] = [
        Self::ConnectInternalFlash,
        Self::ExitXip,
        Self::RangeErase,
        Self::RangeProgram,
        Self::FlushCache,
        Self::EnterXip,
    ];

    /// What it is looked up by, in the function table.
    fn lookup_code(self) -> u16 {
        let letters = match self {
            Self::ConnectInternalFlash => b"IF",
            Self::ExitXip => b"EX",
            Self::RangeErase => b"RE",
            Self::RangeProgram => b"RP",
            Self::FlushCache => b"FC",
            Self::EnterXip => b"CX",
        };
        u16::from_le_bytes(*letters)
    }
}

pub struct BootRom {
    bytes: Vec<u8>,
    arguments: [u32; ARGUMENT_COUNT],
    /// The flash has left execute-in-place (XIP) mode.
    flash_takes_commands: bool,
}

impl BootRom {
    pub fn new() -> Self {
        Self {
            bytes: code::assemble(),
            arguments: [0; ARGUMENT_COUNT],
            flash_takes_commands: false,
        }
    }

    /// The boot code reads [`ROM_CALLS`] to learn where the program is.
    pub fn read(&self, address: u32, world: &World) -> Result<u32, Refusal> {
        if address == ROM_CALLS {
            return Ok(program_vector_table(&world.flash));
        }
        let bytes = self.bytes.get(address as usize..).unwrap_or_default();
        let word = bytes.first_chunk().ok_or(Refusal::NotModelled)?;
        Ok(u32::from_le_bytes(*word))
    }

    /// Takes one argument of a routine, and runs the routine after its last.
    pub fn take_argument(
        &mut self,
        offset: u32,
        value: u32,
        world: &mut World,
    ) -> Result<(), Refusal> {
        let argument = word_index(offset % ARGUMENT_BYTES, 0);
        self.arguments[argument] = value;
        let is_last = argument == ARGUMENT_COUNT - 1;
        match Routine::ALL.get((offset / ARGUMENT_BYTES) as usize) {
            Some(routine) if is_last => self.run(*routine, world),
            _ => Ok(()),
        }
    }

    fn run(&mut self, routine: Routine, world: &mut World) -> Result<(), Refusal> {
        match routine {
            Routine::ConnectInternalFlash | Routine::FlushCache => {}
            Routine::ExitXip => self.flash_takes_commands = true,
            Routine::EnterXip => self.flash_takes_commands = false,
            Routine::RangeErase => self.erase_range(world)?,
            Routine::RangeProgram => self.program_range(world)?,
        }
        Ok(())
    }

    fn erase_range(&self, world: &mut World) -> Result<(), Refusal> {
        let [flash_offset, length, ..] = self.arguments;
        self.check_range(flash_offset, length, FLASH_SECTOR_BYTES)?;
        flash_cells::erase(&mut world.flash, flash_offset, length)
    }

    fn program_range(&self, world: &mut World) -> Result<(), Refusal> {
        let [flash_offset, data_address, length, _] = self.arguments;
        self.check_range(flash_offset, length, FLASH_PAGE_BYTES)?;
        let ram_offset = data_address.wrapping_sub(RAM_START) as usize;
        let data = world
            .ram
            .get(ram_offset..ram_offset + length as usize)
            .ok_or(Misuse::FlashDataNotInRam)?;
        flash_cells::program(&mut world.flash, flash_offset, data)
    }

    fn check_range(&self, flash_offset: u32, length: u32, alignment: u32) -> Result<(), Misuse> {
        if !self.flash_takes_commands {
            return Err(Misuse::FlashNotTakingCommands);
        }
        if !flash_offset.is_multiple_of(alignment) || !length.is_multiple_of(alignment) {
            return Err(Misuse::FlashRangeNotAligned);
        }
        Ok(())
    }
}

fn program_vector_table(flash: &[u8]) -> u32 {
    let second_stage = &flash[..SECOND_STAGE_BYTES];
    let (code, stored_crc) = second_stage.split_at(SECOND_STAGE_BYTES - size_of::<u32>());
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_MPEG_2).checksum(code);
    if crc.to_le_bytes() == stored_crc {
        PROGRAM_VECTOR_TABLE
    } else {
        NO_PROGRAM
    }
}
