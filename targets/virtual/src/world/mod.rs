//! What a chip's peripherals reach: time, memory, the serial wire and the pins.

mod header;
mod i2c;
mod serial;
mod time;

use hd44780_model::Spec;

pub use header::{Header, Pads, Wire, Wiring};
pub use i2c::I2cError;
pub use serial::{Serial, SerialError, UartSetup};
pub use time::{Counter, NEVER, Picos, SECOND, to_nanos, to_picos};

/// Each byte of flash, once it is erased.
pub const ERASED: u8 = 0xFF;
/// RAM is not zero at power-on.
const RAM_AT_POWER_ON: u8 = 0xA5;

/// What the chip's sensors and inputs are given.
#[derive(Debug, Clone, Copy, Default)]
pub struct Stimuli {
    pub celsius: f64,
    /// A square wave on every counter input.
    pub hertz: u32,
}

pub struct World {
    pub now: Picos,
    pub flash: Vec<u8>,
    pub ram: Vec<u8>,
    pub serial: Serial,
    pub header: Header,
    pub stimuli: Stimuli,
}

impl World {
    /// At power-on, with blank flash.
    pub fn new(flash_bytes: usize, ram_bytes: usize, spec: Spec, wiring: Wiring) -> Self {
        Self {
            now: 0,
            flash: vec![ERASED; flash_bytes],
            ram: vec![RAM_AT_POWER_ON; ram_bytes],
            serial: Serial::default(),
            header: Header::new(spec, wiring),
            stimuli: Stimuli::default(),
        }
    }

    /// Whether a byte from the host has reached the UART, and has yet to be taken in.
    pub fn is_byte_arriving(&self) -> bool {
        self.serial.next_arrival() <= self.now
    }
}
