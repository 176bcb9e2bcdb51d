//! The flash controller. Erasing and programming take no time.

use super::Misuse;
use crate::{
    bits::Field,
    chips::{Refusal, Registers, flash_cells},
    world::{ERASED, World},
};

pub const PAGE_BYTES: u32 = 1024;
pub const PAGE_COUNT: u32 = 256;

const READY: u32 = 0x400;
const CONFIG: u32 = 0x504;
const ERASEPAGE: u32 = 0x508;
const ERASEALL: u32 = 0x50C;

const IS_READY: u32 = 1;
const CONFIG_MODE: Field = Field::bits(1, 0);
const MODE_WRITE: u32 = 1;
const MODE_ERASE: u32 = 2;

pub struct Nvmc {
    registers: Registers,
}

impl Nvmc {
    pub fn new() -> Self {
        Self {
            registers: Registers::default().with(READY, IS_READY).with(CONFIG, 0),
        }
    }

    pub fn read(&self, offset: u32) -> Result<u32, Refusal> {
        self.registers.read(offset)
    }

    pub fn write(&mut self, offset: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        match offset {
            ERASEPAGE => {
                self.require_mode(MODE_ERASE)?;
                let page_start = value - value % PAGE_BYTES;
                flash_cells::erase(&mut world.flash, page_start, PAGE_BYTES)
            }
            ERASEALL => {
                self.require_mode(MODE_ERASE)?;
                world.flash.fill(ERASED);
                Ok(())
            }
            _ => self.registers.write(offset, value),
        }
    }

    pub fn program(&self, address: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        self.require_mode(MODE_WRITE)?;
        flash_cells::program(&mut world.flash, address, &value.to_le_bytes())
    }

    fn require_mode(&self, mode: u32) -> Result<(), Misuse> {
        if self.registers.field(CONFIG, CONFIG_MODE) != mode {
            return Err(Misuse::WrongFlashMode);
        }
        Ok(())
    }
}
