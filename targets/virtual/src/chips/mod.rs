//! The chips: everything on their buses but the core, the flash and the RAM.

mod nrf51;
mod rp2040;
mod stm32g0;

use std::collections::BTreeMap;

use hil_boards::Board;

use crate::world::{NEVER, Picos, World};

pub const RAM_START: u32 = 0x2000_0000;

/// Why an access cannot be made.
#[derive(Debug, PartialEq, Eq)]
pub enum Refusal {
    NotModelled,
    Because(String),
}

impl<T: Into<String>> From<T> for Refusal {
    fn from(reason: T) -> Self {
        Self::Because(reason.into())
    }
}

/// What the peripherals want of the core.
#[derive(Debug)]
pub struct Signals {
    /// The interrupt lines that are up.
    pub interrupts: u32,
    /// When they may next change by themselves.
    pub next: Picos,
    /// The firmware has asked to be woken by the UART.
    pub listening: bool,
    /// When the watchdog will reset the chip.
    pub watchdog: Picos,
}

impl Default for Signals {
    fn default() -> Self {
        Self {
            interrupts: 0,
            next: NEVER,
            listening: false,
            watchdog: NEVER,
        }
    }
}

/// Peripherals, from reset. Addresses are of whole words.
pub trait Chip {
    fn core_hz(&self) -> u32;

    fn read(&mut self, address: u32, world: &mut World) -> Result<u32, Refusal>;

    /// Writes to flash come here too.
    fn write(&mut self, address: u32, value: u32, world: &mut World) -> Result<(), Refusal>;

    /// Brings timers and the UART up to the present. It is called at `next`, and round every write.
    fn advance(&mut self, world: &mut World) -> Result<Signals, Refusal>;
}

/// A kind of board.
pub struct Kind {
    pub board: &'static Board,
    pub new: fn() -> Box<dyn Chip>,
    pub ram_bytes: usize,
    pub flash_also_at_zero: bool,
    /// The pad number of pin 0 of the board table's port.
    pub first_pad: u8,
    /// From the chip's own name for a pin.
    pub pad: fn(&str) -> Option<u8>,
    /// Where each peripheral begins, in order, for messages.
    pub peripherals: &'static [(u32, &'static str)],
    /// It has two cores and a rescue port on one SWD bus.
    pub multidrop: bool,
}

pub const KINDS: [&Kind; 3] = [&stm32g0::NUCLEO, &rp2040::PICO, &nrf51::MICROBIT];

impl Kind {
    pub fn find(name: &str) -> Result<&'static Self, hd44780_model::ParseError> {
        let found = KINDS
            .into_iter()
            .find(|kind| kind.board.name.eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| {
            hd44780_model::ParseError::unknown("board", name, &KINDS.map(|kind| kind.board.name))
        })
    }

    pub fn peripheral_at(&self, address: u32) -> &'static str {
        let before = self
            .peripherals
            .iter()
            .rev()
            .find(|(start, _)| *start <= address);
        match before.filter(|(start, _)| address - start < 0x8000) {
            _ if address >> 20 == 0xE00 => "the core's own registers",
            Some((_, name)) => name,
            None => "no peripheral",
        }
    }
}

/// Registers that hold what is written to them. Only those that are listed exist.
#[derive(Debug, Clone)]
pub struct Registers(BTreeMap<u32, u32>);

impl Registers {
    /// From each address and its value after reset.
    pub fn new(list: impl IntoIterator<Item = (u32, u32)>) -> Self {
        Self(list.into_iter().collect())
    }

    pub fn read(&self, address: u32) -> Result<u32, Refusal> {
        self.0.get(&address).copied().ok_or(Refusal::NotModelled)
    }

    pub fn write(&mut self, address: u32, value: u32) -> Result<(), Refusal> {
        self.0
            .get_mut(&address)
            .map(|register| *register = value)
            .ok_or(Refusal::NotModelled)
    }

    /// Some bits of a register that is listed.
    pub fn field(&self, address: u32, lowest: u32, width: u32) -> u32 {
        self[address] >> lowest & ((1 << width) - 1)
    }

    pub fn bit(&self, address: u32, bit: u32) -> bool {
        self.field(address, bit, 1) == 1
    }
}

impl std::ops::Index<u32> for Registers {
    type Output = u32;

    fn index(&self, address: u32) -> &u32 {
        &self.0[&address]
    }
}

/// Registers that are 0 after reset, at some offsets from a base.
fn zeros(base: u32, offsets: impl IntoIterator<Item = u32>) -> impl Iterator<Item = (u32, u32)> {
    offsets.into_iter().map(move |offset| (base + offset, 0))
}

fn erase(flash: &mut [u8], start: u32, length: u32) -> Result<(), Refusal> {
    flash
        .get_mut(start as usize..start as usize + length as usize)
        .map(|bytes| bytes.fill(0xFF))
        .ok_or("an erase is outside the flash".into())
}

/// Programming can only clear bits.
fn program(flash: &mut [u8], start: u32, bytes: &[u8]) -> Result<(), Refusal> {
    let cells = flash
        .get_mut(start as usize..start as usize + bytes.len())
        .ok_or("a write is outside the flash")?;
    cells
        .iter_mut()
        .zip(bytes)
        .for_each(|(cell, byte)| *cell &= byte);
    Ok(())
}

#[cfg(test)]
mod tests;
