//! The PWM slices, which are modelled only as edge counters.

use super::{
    Misuse,
    gpio::{FUNCTION_PWM, Gpio},
};
use crate::{
    bits::{Field, has},
    chips::Refusal,
    world::{Counter, Picos, World},
};

const SLICE_COUNT: usize = 8;
const SLICE_BYTES: u32 = 0x14;
/// Each slice has two neighbouring pins, A and B, and two more this much higher.
const SECOND_PINS_OFFSET: usize = 2 * SLICE_COUNT;

// Registers, within a slice.
const CSR: u32 = 0x0;
const CTR: u32 = 0x8;

const CSR_EN: u32 = 1 << 0;
const CSR_DIVMODE: Field = Field::bits(5, 4);
const DIVMODE_RISING_EDGES: u32 = 2;
const DIVMODE_FALLING_EDGES: u32 = 3;

#[derive(Default)]
struct Slice {
    control: u32,
    edges: Counter,
}

#[derive(Default)]
pub struct Pwm {
    slices: [Slice; SLICE_COUNT],
}

impl Pwm {
    pub fn read(&self, offset: u32, now: Picos) -> Result<u32, Refusal> {
        let slice = &self.slices[slice_number(offset)?];
        match offset % SLICE_BYTES {
            CSR => Ok(slice.control),
            CTR => Ok(u32::from(slice.edges.count(now) as u16)),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(
        &mut self,
        offset: u32,
        value: u32,
        gpio: &Gpio,
        world: &World,
    ) -> Result<(), Refusal> {
        let number = slice_number(offset)?;
        let slice = &mut self.slices[number];
        match offset % SLICE_BYTES {
            CSR => slice.control = value,
            _ => return Err(Refusal::NotModelled),
        }
        if !has(value, CSR_EN) {
            slice.edges.stop(world.now);
            return Ok(());
        }
        let counts_edges = matches!(
            CSR_DIVMODE.get(value),
            DIVMODE_RISING_EDGES | DIVMODE_FALLING_EDGES
        );
        if !counts_edges || !has_b_pin(number, gpio) {
            return Err(Misuse::PwmNotCountingEdges.into());
        }
        slice.edges.run(world.now, world.stimuli.hertz, 1);
        Ok(())
    }
}

fn slice_number(offset: u32) -> Result<usize, Refusal> {
    let number = (offset / SLICE_BYTES) as usize;
    if number >= SLICE_COUNT {
        return Err(Refusal::NotModelled);
    }
    Ok(number)
}

fn has_b_pin(slice_number: usize, gpio: &Gpio) -> bool {
    let b_pin = 2 * slice_number + 1;
    gpio.has_function(b_pin, FUNCTION_PWM)
        || gpio.has_function(b_pin + SECOND_PINS_OFFSET, FUNCTION_PWM)
}
