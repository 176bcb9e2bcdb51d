//! The GPIO ports.

use crate::{
    chips::Refusal,
    world::{Pads, World},
};

// Registers, by offset over four.
const MODER: usize = 0;
const OTYPER: usize = 1;
const PUPDR: usize = 3;
const IDR: usize = 4;
const ODR: usize = 5;
const BSRR: usize = 6;
const LCKR: usize = 7;
const AFRL: usize = 8;
const BRR: usize = 10;

pub struct Gpio {
    ports: [[u32; BRR + 1]; 6],
    pads: Pads,
}

/// The pins whose two bits in a register have this value.
fn pins_with(register: u32, value: u32) -> u32 {
    (0..16).fold(0, |pins, pin| {
        pins | u32::from(register >> (2 * pin) & 3 == value) << pin
    })
}

impl Gpio {
    /// Every pin is analogue, but for the two of the debug port.
    pub fn new() -> Self {
        let mut ports = [[0; BRR + 1]; 6];
        ports.iter_mut().for_each(|port| port[MODER] = u32::MAX);
        (ports[0][MODER], ports[0][PUPDR]) = (0xEBFF_FFFF, 0x2400_0000);
        Self {
            ports,
            pads: Pads::default(),
        }
    }

    /// Whether one of PA0 to PA7 is given to an alternate function.
    pub fn port_a_has(&self, pin: u32, function: u32) -> bool {
        (
            self.ports[0][MODER] >> (2 * pin) & 3,
            self.ports[0][AFRL] >> (4 * pin) & 15,
        ) == (2, function)
    }

    pub fn read(&self, port: usize, offset: u32, world: &World) -> Result<u32, Refusal> {
        match offset as usize / 4 {
            // An analogue pin always reads 0.
            IDR => Ok((world.header.sense(world.now) >> (16 * port)) as u32
                & 0xFFFF
                & !pins_with(self.ports[port][MODER], 3)),
            LCKR => Err(Refusal::NotModelled),
            index => self.ports[port]
                .get(index)
                .copied()
                .ok_or(Refusal::NotModelled),
        }
    }

    pub fn write(
        &mut self,
        port: usize,
        offset: u32,
        value: u32,
        world: &mut World,
    ) -> Result<(), Refusal> {
        let registers = &mut self.ports[port];
        match offset as usize / 4 {
            BSRR => registers[ODR] = registers[ODR] & !(value >> 16) | value & 0xFFFF,
            BRR => registers[ODR] &= !value,
            IDR | LCKR | 11.. => return Err(Refusal::NotModelled),
            index if registers[index] == value => return Ok(()),
            index => registers[index] = value,
        }
        let driven = pins_with(registers[MODER], 1) & !(registers[OTYPER] & registers[ODR]);
        let high = driven & registers[ODR] | !driven & pins_with(registers[PUPDR], 1);
        let place =
            |all: u128, pins: u32| all & !(0xFFFF << (16 * port)) | u128::from(pins) << (16 * port);
        self.pads = Pads {
            driven: place(self.pads.driven, driven),
            high: place(self.pads.high, high),
        };
        Ok(world.header.set(world.now, self.pads)?)
    }
}
