//! SIO's GPIO, the function select and the pads.

use super::{IO_BANK0, PADS_BANK0, SIO};
use crate::{
    chips::Refusal,
    world::{Pads, World},
};

const FUNCTION_SIO: u32 = 5;

pub struct Pins {
    /// GPIO_OUT and GPIO_OE.
    sio: [u32; 2],
    functions: [u32; 30],
    /// Pull-down in bit 2, pull-up in bit 3, input enable in bit 6, output disable in bit 7.
    pads: [u32; 30],
    /// Masks worked out from those: the pins that SIO can drive, that are pulled up, and that can be read.
    masks: [u32; 3],
}

impl Pins {
    pub fn new() -> Self {
        Self {
            sio: [0; 2],
            functions: [0x1F; 30],
            pads: [0x56; 30],
            masks: [0, 0, 0x3FFF_FFFF],
        }
    }

    pub fn function(&self, pin: u32) -> Option<u32> {
        self.functions.get(pin as usize).copied()
    }

    pub fn read(&self, base: u32, offset: u32, world: &World) -> Result<u32, Refusal> {
        match (base, offset) {
            // CPUID, and the spinlocks, which one core always gets.
            (SIO, 0x00) => Ok(0),
            (SIO, 0x100..0x180) => Ok(1 << ((offset - 0x100) / 4)),
            (SIO, 0x04) => Ok(world.header.sense(world.now) as u32 & self.masks[2]),
            (SIO, 0x10 | 0x20) => Ok(self.sio[offset as usize / 16 - 1]),
            (IO_BANK0, ..0xF0) if offset % 8 == 4 => Ok(self.functions[offset as usize / 8]),
            (PADS_BANK0, 0x04..0x7C) => Ok(self.pads[offset as usize / 4 - 1]),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(
        &mut self,
        base: u32,
        offset: u32,
        value: u32,
        world: &mut World,
    ) -> Result<(), Refusal> {
        match (base, offset) {
            (SIO, 0x100..0x180) => {}
            (SIO, 0x10..0x30) => {
                let register = &mut self.sio[offset as usize / 16 - 1];
                *register = [
                    value,
                    *register | value,
                    *register & !value,
                    *register ^ value,
                ][offset as usize / 4 % 4];
            }
            // The override fields are not modelled.
            (IO_BANK0, ..0xF0) if offset % 8 == 4 && value <= 0x1F => {
                self.functions[offset as usize / 8] = value
            }
            (PADS_BANK0, 0x04..0x7C) => self.pads[offset as usize / 4 - 1] = value,
            _ => return Err(Refusal::NotModelled),
        }
        if base != SIO {
            let mask = |test: fn(u32, u32) -> bool| {
                (0..30).fold(0, |mask, pin| {
                    mask | u32::from(test(self.functions[pin], self.pads[pin])) << pin
                })
            };
            self.masks = [
                mask(|function, pad| function == FUNCTION_SIO && pad & 0x80 == 0),
                mask(|_, pad| pad & 0x0C == 8),
                mask(|_, pad| pad & 0x40 != 0),
            ];
        }
        let driven = self.sio[1] & self.masks[0];
        Ok(world.header.set(
            world.now,
            Pads {
                driven: driven.into(),
                high: (driven & self.sio[0] | !driven & self.masks[1]).into(),
            },
        )?)
    }
}
