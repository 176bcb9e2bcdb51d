//! The chips: everything on their buses but the core, the flash and the RAM.

mod flash_cells;
pub mod nrf51;
mod refusal;
mod registers;
pub mod rp2040;
mod signals;
pub mod stm32g0;

use std::ops::Range;

pub use refusal::Refusal;
use registers::Registers;
pub use signals::Signals;
use signals::{TimerSignals, UartSignals};

use crate::world::{SerialError, World};

pub const RAM_START: u32 = 0x2000_0000;
/// The private peripheral bus, which every Cortex-M has.
const CORE_REGISTERS: Range<u32> = 0xE000_0000..0xE010_0000;
/// An address that is further than this from the start of a region is not blamed on it.
const LARGEST_REGION_BYTES: u32 = 0x8000;

/// A type of microcontroller.
#[derive(Debug)]
pub struct Chip {
    pub peripherals_after_reset: fn() -> Box<dyn Peripherals>,
    pub ram_bytes: usize,
    pub flash_also_at_zero: bool,
    /// The pad number, from the chip's own name for a pin.
    pub pad_named: fn(&str) -> Option<u8>,
    /// In order of address.
    pub regions: &'static [Region],
    /// It has two cores and a rescue port on one SWD bus.
    pub multidrop: bool,
}

impl Chip {
    /// What is at an address, for a message.
    pub fn region_name(&self, address: u32) -> &'static str {
        if CORE_REGISTERS.contains(&address) {
            return "the core's own registers";
        }
        let nearest = self.regions.iter().rfind(|region| region.start <= address);
        match nearest {
            Some(region) if address - region.start < LARGEST_REGION_BYTES => region.name,
            _ => "no peripheral",
        }
    }
}

/// Where a peripheral begins, whether it is modelled or not.
#[derive(Debug)]
pub struct Region {
    start: u32,
    name: &'static str,
}

const fn region(start: u32, name: &'static str) -> Region {
    Region { start, name }
}

/// The peripherals of one running chip. Addresses are of whole words.
pub trait Peripherals {
    fn core_hz(&self) -> u32;

    fn read(&mut self, address: u32, world: &mut World) -> Result<u32, Refusal>;

    /// Writes to flash come here too.
    fn write(&mut self, address: u32, value: u32, world: &mut World) -> Result<(), Refusal>;

    /// Brings timers and the UART up to the present.
    /// It is called at [`Signals::next_change`], and after every write.
    fn advance(&mut self, world: &mut World) -> Result<Signals, SerialError>;
}

#[cfg(test)]
mod tests;
