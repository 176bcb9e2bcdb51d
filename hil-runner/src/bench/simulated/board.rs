//! The agent's `Board`, on a simulation's pins and clock.

use hd44780_model::{Lines, Nanos};
use hil_agent::{Board, Capabilities, Failure, Power};

use super::{BOARD_NAME, Simulation};
use crate::bench::PowerPin;

/// One clock of a 100 kHz I2C bus.
const I2C_CLOCK_NS: u64 = 10_000;
/// A start or a stop condition.
const CONDITION_CLOCKS: u64 = 1;
/// Eight bits and the acknowledgement.
const BYTE_CLOCKS: u64 = 9;

#[derive(Debug, Clone)]
pub struct SimulatedBoard {
    simulation: Simulation,
    power_pin: PowerPin,
}

impl SimulatedBoard {
    pub fn new(simulation: &Simulation, power_pin: PowerPin) -> Self {
        Self {
            simulation: simulation.clone(),
            power_pin,
        }
    }

    fn wait_i2c_clocks(&self, clocks: u64) {
        self.simulation.wait(Nanos(clocks * I2C_CLOCK_NS));
    }

    fn start_transaction(&self, address: u8) -> Result<(), Failure> {
        self.wait_i2c_clocks(CONDITION_CLOCKS + BYTE_CLOCKS);
        if !self.simulation.i2c_answers(address) {
            return Err(Failure::NoAcknowledge);
        }
        Ok(())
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
            power_pin: self.power_pin == PowerPin::Present,
            short_times: true,
            tick_ns: 1,
            clock_ppm: 0,
        }
    }

    #[inline]
    fn drive(&mut self, lines: u16, high: u16) -> Result<(), Failure> {
        self.simulation.change_pins(lines.count_ones(), |pins| {
            pins.drive(Lines(lines), Lines(high))
        });
        Ok(())
    }

    fn release(&mut self, lines: u16) -> Result<(), Failure> {
        self.simulation
            .change_pins(lines.count_ones(), |pins| pins.release(Lines(lines)));
        Ok(())
    }

    fn sense(&mut self, lines: u16) -> Result<u16, Failure> {
        let high = self.simulation.sample(lines.count_ones());
        Ok(high.0 & lines)
    }

    fn i2c_write(&mut self, address: u8, bytes: &[u8]) -> Result<(), Failure> {
        self.start_transaction(address)?;
        for (index, byte) in bytes.iter().enumerate() {
            let is_first = index == 0;
            self.wait_i2c_clocks(BYTE_CLOCKS);
            self.simulation.i2c_write(*byte, is_first);
        }
        self.wait_i2c_clocks(CONDITION_CLOCKS);
        Ok(())
    }

    fn i2c_read(&mut self, address: u8) -> Result<u8, Failure> {
        self.start_transaction(address)?;
        let byte = self.simulation.i2c_read();
        self.wait_i2c_clocks(BYTE_CLOCKS + CONDITION_CLOCKS);
        Ok(byte)
    }

    fn set_power(&mut self, power: Power) -> Result<(), Failure> {
        if self.power_pin == PowerPin::Present {
            self.simulation.set_power(power == Power::On);
        }
        Ok(())
    }

    #[inline]
    fn delay_ns(&mut self, ns: u32) {
        self.simulation.wait(Nanos(ns.into()));
    }

    fn stamp(&mut self) -> u32 {
        self.simulation.now().0 as u32
    }
}
