//! The bench's embedded-hal 1.0 pins and delay.

use std::convert::Infallible;

use embedded_hal::{delay::DelayNs, digital};

use super::Bench;
use crate::{Line, Lines, Nanos};

/// A GPIO pin on one of the module's lines.
#[derive(Debug, Clone)]
pub struct Pin {
    pub(super) bench: Bench,
    pub(super) line: Line,
    pub(super) output: Output,
}

/// How a pin makes its line high.
#[derive(Debug, Clone, Copy)]
pub(super) enum Output {
    PushPull,
    OpenDrain,
}

impl digital::ErrorType for Pin {
    type Error = Infallible;
}

impl digital::OutputPin for Pin {
    #[inline]
    fn set_low(&mut self) -> Result<(), Infallible> {
        let line = Lines::from(self.line);
        self.bench
            .change_pins(1, |pins| pins.drive(line, Lines::NONE));
        Ok(())
    }

    #[inline]
    fn set_high(&mut self) -> Result<(), Infallible> {
        let line = Lines::from(self.line);
        self.bench.change_pins(1, |pins| match self.output {
            Output::PushPull => pins.drive(line, line),
            Output::OpenDrain => pins.pull_up(line),
        });
        Ok(())
    }
}

impl digital::StatefulOutputPin for Pin {
    fn is_set_high(&mut self) -> Result<bool, Infallible> {
        let pins = self.bench.module(|module| module.pins());
        Ok(pins.high.has(self.line))
    }

    fn is_set_low(&mut self) -> Result<bool, Infallible> {
        Ok(!self.is_set_high()?)
    }
}

impl digital::InputPin for Pin {
    #[inline]
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.bench.sample(1).has(self.line))
    }

    #[inline]
    fn is_low(&mut self) -> Result<bool, Infallible> {
        Ok(!self.is_high()?)
    }
}

/// A delay that takes exactly as long as it is asked to.
#[derive(Debug, Clone)]
pub struct Delay(pub(super) Bench);

impl DelayNs for Delay {
    #[inline]
    fn delay_ns(&mut self, ns: u32) {
        self.0.wait(Nanos(ns.into()));
    }
}
