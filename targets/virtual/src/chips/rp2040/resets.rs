//! RESETS, which holds each peripheral in reset until the firmware releases it.

use super::{
    Misuse,
    map::{ADC, IO_BANK0, PADS_BANK0, PLL_SYS, PLL_USB, PWM, TIMER, UART0},
};
use crate::{bits::has_any, chips::Refusal};

const RESET: u32 = 0x0;
const RESET_DONE: u32 = 0x8;
const ALL_PERIPHERALS: u32 = 0x01FF_FFFF;

/// A peripheral's bit in both registers, or none if its reset is not modelled.
fn reset_bit(base: u32) -> u32 {
    match base {
        ADC => 1 << 0,
        IO_BANK0 => 1 << 5,
        PADS_BANK0 => 1 << 8,
        PLL_SYS => 1 << 12,
        PLL_USB => 1 << 13,
        PWM => 1 << 14,
        TIMER => 1 << 21,
        UART0 => 1 << 22,
        _ => 0,
    }
}

pub struct Resets {
    held: u32,
}

impl Resets {
    pub fn new() -> Self {
        Self {
            held: ALL_PERIPHERALS,
        }
    }

    pub fn require_released(&self, base: u32) -> Result<(), Misuse> {
        if has_any(self.held, reset_bit(base)) {
            return Err(Misuse::HeldInReset);
        }
        Ok(())
    }

    pub fn read(&self, offset: u32) -> Result<u32, Refusal> {
        match offset {
            RESET => Ok(self.held),
            RESET_DONE => Ok(!self.held & ALL_PERIPHERALS),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32) -> Result<(), Refusal> {
        if offset != RESET {
            return Err(Refusal::NotModelled);
        }
        self.held = value & ALL_PERIPHERALS;
        Ok(())
    }
}
