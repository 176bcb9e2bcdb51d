//! The flash controller, as ST's flash algorithm uses it. Erasing and programming take no time.

use crate::{
    chips::{Refusal, Registers, erase, program},
    world::World,
};

const ACR: u32 = 0x00;
const KEYR: u32 = 0x08;
const SR: u32 = 0x10;
const CR: u32 = 0x14;
const OPTR: u32 = 0x20;
const KEYS: [u32; 2] = [0x4567_0123, 0xCDEF_89AB];
const LOCK: u32 = 1 << 31;
const START: u32 = 1 << 16;
const PAGE: u32 = 2048;

pub struct Flash {
    registers: Registers,
    last_key: u32,
}

impl Flash {
    pub fn new() -> Self {
        Self {
            registers: Registers::new([
                (ACR, 0x0004_0600),
                (SR, 0),
                (CR, 0xC000_0000),
                (OPTR, 0xFFFF_FEAA),
            ]),
            last_key: 0,
        }
    }

    pub fn wait_states(&self) -> u32 {
        self.registers.field(ACR, 0, 3)
    }

    pub fn read(&self, offset: u32) -> Result<u32, Refusal> {
        self.registers.read(offset)
    }

    pub fn write(&mut self, offset: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        match offset {
            KEYR if [std::mem::replace(&mut self.last_key, value), value] == KEYS => {
                self.registers.write(CR, self.registers[CR] & !LOCK)
            }
            // No error flag is ever set, so there is none to clear. A locked CR ignores writes.
            KEYR | SR => Ok(()),
            CR if self.registers[CR] & LOCK != 0 => Ok(()),
            CR => {
                if value & START != 0 {
                    let (start, length) = if value & 4 != 0 {
                        (0, world.flash.len() as u32)
                    } else {
                        ((value >> 3 & 0x3FF) * PAGE, PAGE * (value >> 1 & 1))
                    };
                    erase(&mut world.flash, start, length)?;
                }
                self.registers.write(CR, value & !START)
            }
            ACR => self.registers.write(ACR, value),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn program(&self, offset: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        if self.registers[CR] & (LOCK | 1) != 1 {
            return Err("flash was written while it was locked, or not set for programming".into());
        } else if value != 0 && world.flash[offset as usize..][..4] != [0xFF; 4] {
            return Err("flash was written without being erased".into());
        }
        program(&mut world.flash, offset, &value.to_le_bytes())
    }
}
