//! A general-purpose timer that counts up, with its update and compare flags.

use crate::{
    chips::Refusal,
    world::{Counter, NEVER, Picos},
};

// Registers, by offset over four.
const CR1: usize = 0;
const DIER: usize = 3;
const SR: usize = 4;
const EGR: usize = 5;
const CNT: usize = 9;
const PSC: usize = 10;
const ARR: usize = 11;
const CCR1: usize = 13;
/// The bits of CR1 that are modelled: enable, update source and preload.
const CR1_BITS: u32 = 0x85;

pub struct Timer {
    registers: [u32; CCR1 + 4],
    mask: u32,
    /// PSC as it was at the last update event.
    divisor: u64,
    counter: Counter,
    /// When each flag is next set: update, then the four compares.
    due: [Picos; 5],
    /// Something was written, or the clock has changed, since `due` was worked out.
    stale: bool,
    hertz: u32,
}

impl Timer {
    pub fn new(bits: u32) -> Self {
        let (mut registers, mask) = ([0; CCR1 + 4], u32::MAX >> (32 - bits));
        registers[ARR] = mask;
        Self {
            registers,
            mask,
            divisor: 1,
            counter: Counter::default(),
            due: [NEVER; 5],
            stale: false,
            hertz: 0,
        }
    }

    fn modulus(&self) -> u64 {
        u64::from(self.registers[ARR]) + 1
    }

    pub fn read(&self, offset: u32, now: Picos) -> Result<u32, Refusal> {
        match offset as usize / 4 {
            CNT => Ok((self.counter.count(now) % self.modulus()) as u32),
            index @ (CR1 | DIER | SR | PSC | ARR | CCR1..=16) => Ok(self.registers[index]),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        self.stale = true;
        match offset as usize / 4 {
            CR1 if value & !CR1_BITS != 0 => return Err("only counting up is modelled".into()),
            SR => self.registers[SR] &= value,
            CNT => self.counter.set(now, value.into()),
            EGR if value & 1 == 1 => {
                self.divisor = u64::from(self.registers[PSC]) + 1;
                self.counter.set(now, 0);
                self.registers[SR] |= u32::from(self.registers[CR1] & 4 == 0);
            }
            index @ (CR1 | DIER | PSC | ARR | CCR1..=16) => {
                self.registers[index] = value & self.mask
            }
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }

    /// Gives the interrupt line, and when a flag is next set.
    pub fn advance(&mut self, now: Picos, hertz: u32) -> (bool, Picos) {
        for (flag, _) in self.due.iter().enumerate().filter(|(_, due)| **due <= now) {
            (self.registers[SR], self.stale) = (self.registers[SR] | 1 << flag, true);
        }
        if self.due[0] <= now {
            self.divisor = u64::from(self.registers[PSC]) + 1;
        }
        if std::mem::take(&mut self.stale) | (std::mem::replace(&mut self.hertz, hertz) != hertz) {
            self.counter
                .run(now, hertz * (self.registers[CR1] & 1), self.divisor);
            let value = |flag: usize| {
                if flag == 0 {
                    0
                } else {
                    self.registers[CCR1 + flag - 1].into()
                }
            };
            self.due =
                std::array::from_fn(|flag| self.counter.reaches(now, value(flag), self.modulus()));
        }
        (
            self.registers[SR] & self.registers[DIER] & 0x1F != 0,
            self.due.into_iter().min().unwrap_or(NEVER),
        )
    }
}
