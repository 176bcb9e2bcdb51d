//! The model behind the traits of the `lcd` crate, and behind those of embedded-hal 0.2.

use std::convert::Infallible;

use embedded_hal::{
    delay::DelayNs,
    digital::{InputPin, OutputPin},
    i2c::{ErrorKind, I2c},
};
use embedded_hal_02::{blocking, digital};
use hd44780_model::{Bench, Line, Lines};

use crate::trial::DATA_LINES;

/// How the `lcd` crate learns that the controller is ready.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pacing {
    Polling,
    Timed,
}

/// A 4-bit bus for the `lcd` crate.
pub struct LcdHardware {
    pub bench: Bench,
    pub pacing: Pacing,
}

impl LcdHardware {
    fn set(&self, line: Line, high: bool) {
        let Ok(()) = self.bench.pin(line).set_state(high.into());
    }
}

impl lcd::Hardware for LcdHardware {
    fn rs(&mut self, high: bool) {
        self.set(Line::Rs, high);
    }

    fn enable(&mut self, high: bool) {
        self.set(Line::E, high);
    }

    fn data(&mut self, nibble: u8) {
        for (bit, line) in DATA_LINES.into_iter().enumerate() {
            self.set(line, nibble & (1 << bit) != 0);
        }
    }

    fn can_read(&self) -> bool {
        self.pacing == Pacing::Polling
    }

    fn rw(&mut self, read: bool) {
        if read {
            let accesses = DATA_LINES.len() as u32;
            self.bench
                .change_pins(accesses, |pins| pins.release(Lines::DATA));
        }
        self.set(Line::Rw, read);
    }

    fn read_data(&mut self) -> u8 {
        let mut nibble = 0;
        for (bit, line) in DATA_LINES.into_iter().enumerate() {
            if self.bench.pin(line).is_high() == Ok(true) {
                nibble |= 1 << bit;
            }
        }
        nibble
    }
}

impl lcd::Delay for LcdHardware {
    fn delay_us(&mut self, us: u32) {
        self.bench.delay().delay_us(us);
    }
}

/// One of the model's pins, delays or I2C buses, for embedded-hal 0.2.
pub struct Hal02<T>(pub T);

impl digital::v2::OutputPin for Hal02<hd44780_model::Pin> {
    type Error = Infallible;

    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.set_low()
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.set_high()
    }
}

impl blocking::delay::DelayUs<u16> for Hal02<hd44780_model::Delay> {
    fn delay_us(&mut self, us: u16) {
        self.0.delay_us(us.into());
    }
}

impl blocking::delay::DelayMs<u8> for Hal02<hd44780_model::Delay> {
    fn delay_ms(&mut self, ms: u8) {
        self.0.delay_ms(ms.into());
    }
}

impl blocking::i2c::Write for Hal02<hd44780_model::I2c> {
    type Error = ErrorKind;

    fn write(&mut self, address: u8, bytes: &[u8]) -> Result<(), ErrorKind> {
        self.0.write(address, bytes)
    }
}
