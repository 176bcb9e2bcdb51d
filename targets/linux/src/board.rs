//! This host's GPIO, I2C and clock as the agent's board.

use std::{
    cell::RefCell,
    fmt::Display,
    rc::Rc,
    time::{Duration, Instant},
};

use embedded_hal::{delay::DelayNs, digital::PinState};
use hil_agent::{Board, Capabilities, Failure, Power};
use hil_boards::{ALL_LINES, LINE_NAMES, LINUX};
use linux_embedded_hal::Delay;

use crate::{
    gpio::Gpio,
    i2c::{Bus, BusError},
    wiring::{Signal, Wiring},
};

/// A sleep overshoots by about this much, so shorter waits spin.
const SHORTEST_SLEEP: Duration = Duration::from_micros(100);

#[derive(Clone)]
pub struct Linux {
    gpio: Rc<RefCell<Gpio>>,
    i2c: Rc<RefCell<Bus>>,
    /// The words for the latest [`Failure::Board`].
    failure_detail: Rc<RefCell<String>>,
    switches_power: bool,
    started: Instant,
}

impl Linux {
    pub fn new(wiring: Wiring) -> Self {
        Self {
            switches_power: wiring.switches_power(),
            i2c: Rc::new(RefCell::new(Bus::new(wiring.i2c.clone()))),
            gpio: Rc::new(RefCell::new(Gpio::new(wiring))),
            failure_detail: Rc::default(),
            started: Instant::now(),
        }
    }

    /// Keeps the error's words, for the agent to send with the failure.
    fn board_failure(&self, error: impl Display) -> Failure {
        self.failure_detail.replace(error.to_string());
        Failure::Board
    }

    fn i2c_failure(&self, error: BusError) -> Failure {
        match error {
            BusError::NoAcknowledge => Failure::NoAcknowledge,
            BusError::Device { .. } => self.board_failure(error),
        }
    }
}

fn has_line(mask: u16, line: usize) -> bool {
    mask & (1 << line) != 0
}

fn lines_in(mask: u16) -> impl Iterator<Item = usize> {
    (0..LINE_NAMES.len()).filter(move |&line| has_line(mask, line))
}

impl Board for Linux {
    fn name(&self) -> &'static str {
        LINUX.name
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            lines: ALL_LINES,
            i2c: true,
            power_pin: self.switches_power,
            short_times: false,
            tick_ns: 1_000,
            clock_ppm: 500,
        }
    }

    fn drive(&mut self, lines: u16, high: u16) -> Result<(), Failure> {
        let mut gpio = self.gpio.borrow_mut();
        for line in lines_in(lines) {
            let level = PinState::from(has_line(high, line));
            gpio.drive(Signal::Module(line), level)
                .map_err(|error| self.board_failure(error))?;
        }
        Ok(())
    }

    fn release(&mut self, lines: u16) -> Result<(), Failure> {
        let mut gpio = self.gpio.borrow_mut();
        for line in lines_in(lines) {
            gpio.release(Signal::Module(line))
                .map_err(|error| self.board_failure(error))?;
        }
        Ok(())
    }

    fn sense(&mut self, lines: u16) -> Result<u16, Failure> {
        let mut gpio = self.gpio.borrow_mut();
        let mut levels = 0;
        for line in lines_in(lines) {
            let is_high = gpio
                .is_high(Signal::Module(line))
                .map_err(|error| self.board_failure(error))?;
            if is_high {
                levels |= 1 << line;
            }
        }
        Ok(levels)
    }

    fn i2c_write(&mut self, address: u8, bytes: &[u8]) -> Result<(), Failure> {
        let mut bus = self.i2c.borrow_mut();
        bus.write(address, bytes)
            .map_err(|error| self.i2c_failure(error))
    }

    fn i2c_read(&mut self, address: u8) -> Result<u8, Failure> {
        let mut bus = self.i2c.borrow_mut();
        bus.read(address).map_err(|error| self.i2c_failure(error))
    }

    fn set_power(&mut self, power: Power) -> Result<(), Failure> {
        if !self.switches_power {
            return Ok(());
        }
        let mut gpio = self.gpio.borrow_mut();
        gpio.drive(Signal::Power, PinState::from(power == Power::On))
            .map_err(|error| self.board_failure(error))
    }

    fn delay_ns(&mut self, ns: u32) {
        let began = Instant::now();
        let time = Duration::from_nanos(ns.into());
        if time >= SHORTEST_SLEEP {
            Delay.delay_ns(ns);
        }
        while began.elapsed() < time {}
    }

    fn stamp(&mut self) -> u32 {
        self.started.elapsed().as_nanos() as u32
    }

    fn take_failure_detail(&mut self, read: impl FnOnce(&str)) {
        read(&self.failure_detail.take());
    }
}
