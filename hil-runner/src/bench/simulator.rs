//! A board made of the model, for the reference and for simulated benches alike.

use hd44780_model::{Bench, Lines, Nanos};
use hil_agent::{Board, Capabilities, Failure};

/// The name of a simulated board, in greetings and rack files.
pub const BOARD_NAME: &str = "sim";

/// One clock of a 100 kHz I2C bus.
const I2C_CLOCK: u64 = 10_000;

#[derive(Debug, Clone)]
pub struct SimulatedBoard {
    pub bench: Bench,
    pub power_pin: bool,
}

impl SimulatedBoard {
    /// Start, address and acknowledge.
    fn address(&self, address: u8) -> Result<(), Failure> {
        self.bench.wait(Nanos(10 * I2C_CLOCK));
        if self.bench.i2c_answers(address) {
            Ok(())
        } else {
            Err(Failure::NoAcknowledge)
        }
    }
}

impl Board for SimulatedBoard {
    fn name(&self) -> &'static str {
        BOARD_NAME
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            lines: Lines::ALL.0,
            i2c: true,
            power_pin: self.power_pin,
            short_times: true,
            tick_ns: 1,
            clock_ppm: 0,
        }
    }

    #[inline]
    fn drive(&mut self, lines: u16, high: u16) -> Result<(), Failure> {
        self.bench.change_pins(lines.count_ones(), |pins| {
            pins.drive(Lines(lines), Lines(high))
        });
        Ok(())
    }

    fn release(&mut self, lines: u16) -> Result<(), Failure> {
        self.bench
            .change_pins(lines.count_ones(), |pins| pins.release(Lines(lines)));
        Ok(())
    }

    fn sense(&mut self, lines: u16) -> Result<u16, Failure> {
        Ok(self.bench.sample(lines.count_ones()).0 & lines)
    }

    fn i2c_write(&mut self, address: u8, bytes: &[u8]) -> Result<(), Failure> {
        self.address(address)?;
        for (index, byte) in bytes.iter().enumerate() {
            self.bench.wait(Nanos(9 * I2C_CLOCK));
            self.bench.i2c_write(*byte, index == 0);
        }
        self.bench.wait(Nanos(I2C_CLOCK));
        Ok(())
    }

    fn i2c_read(&mut self, address: u8) -> Result<u8, Failure> {
        self.address(address)?;
        let byte = self.bench.i2c_read();
        self.bench.wait(Nanos(10 * I2C_CLOCK));
        Ok(byte)
    }

    fn set_power(&mut self, on: bool) -> Result<(), Failure> {
        if self.power_pin {
            self.bench.set_power(on);
        }
        Ok(())
    }

    #[inline]
    fn delay_ns(&mut self, ns: u32) {
        self.bench.wait(Nanos(ns.into()));
    }

    fn stamp(&mut self) -> u32 {
        self.bench.now().0 as u32
    }
}
