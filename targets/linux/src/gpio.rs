//! Lines of the GPIO character device. Nothing is opened until it is needed.

use std::{collections::BTreeMap, path::PathBuf};

use embedded_hal::digital::{InputPin, OutputPin, PinState};
use linux_embedded_hal::{
    CdevPin, CdevPinError,
    gpio_cdev::{Chip, LineRequestFlags},
};

use crate::wiring::{Signal, Wiring};

/// What the kernel lists as the holder of our lines.
const CONSUMER: &str = "hil-agent";

#[derive(Debug, thiserror::Error)]
#[error("{}, GPIO line {number} of {}: {}", signal.name(), chip.display(), reason(cause))]
pub struct GpioError {
    signal: Signal,
    number: u32,
    chip: PathBuf,
    cause: CdevPinError,
}

/// gpio-cdev keeps the kind of an error private, and ends its words with the kernel's reason.
fn reason(error: &CdevPinError) -> String {
    let words = error.to_string();
    match words.rsplit_once(": ") {
        Some((_, reason)) => reason.into(),
        None => words,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Input,
    Output,
}

struct HeldLine {
    pin: CdevPin,
    direction: Direction,
}

pub struct Gpio {
    wiring: Wiring,
    chip: Option<Chip>,
    held: BTreeMap<Signal, HeldLine>,
}

impl Gpio {
    pub fn new(wiring: Wiring) -> Self {
        Self {
            wiring,
            chip: None,
            held: BTreeMap::new(),
        }
    }

    pub fn drive(&mut self, signal: Signal, level: PinState) -> Result<(), GpioError> {
        let pin = self.hold(signal, Direction::Output, level)?;
        pin.set_state(level)
            .map_err(|cause| self.error(signal, cause))
    }

    pub fn release(&mut self, signal: Signal) -> Result<(), GpioError> {
        self.hold(signal, Direction::Input, PinState::Low)?;
        Ok(())
    }

    /// An output is read as it stands.
    pub fn is_high(&mut self, signal: Signal) -> Result<bool, GpioError> {
        let direction = match self.held.get(&signal) {
            Some(line) => line.direction,
            None => Direction::Input,
        };
        let pin = self.hold(signal, direction, PinState::Low)?;
        pin.is_high().map_err(|cause| self.error(signal, cause))
    }

    /// The signal's line, in this direction. One that has to become an output starts at `level`.
    fn hold(
        &mut self,
        signal: Signal,
        direction: Direction,
        level: PinState,
    ) -> Result<&mut CdevPin, GpioError> {
        // Changing direction means giving the line up, and only then asking for it again.
        let kept = self
            .held
            .remove(&signal)
            .filter(|line| line.direction == direction);
        let line = match kept {
            Some(line) => line,
            None => self
                .request(signal, direction, level)
                .map_err(|cause| self.error(signal, cause))?,
        };
        Ok(&mut self.held.entry(signal).or_insert(line).pin)
    }

    fn request(
        &mut self,
        signal: Signal,
        direction: Direction,
        level: PinState,
    ) -> Result<HeldLine, CdevPinError> {
        let flags = match direction {
            Direction::Input => LineRequestFlags::INPUT,
            Direction::Output => LineRequestFlags::OUTPUT,
        };
        let value = u8::from(level == PinState::High);
        let number = self.wiring.number(signal);
        let line = self.open_chip()?.get_line(number)?;
        let handle = line.request(flags, value, CONSUMER)?;
        Ok(HeldLine {
            pin: CdevPin::new(handle)?,
            direction,
        })
    }

    fn open_chip(&mut self) -> Result<&mut Chip, CdevPinError> {
        let chip = match self.chip.take() {
            Some(chip) => chip,
            None => Chip::new(&self.wiring.chip)?,
        };
        Ok(self.chip.insert(chip))
    }

    fn error(&self, signal: Signal, cause: CdevPinError) -> GpioError {
        GpioError {
            signal,
            number: self.wiring.number(signal),
            chip: self.wiring.chip.clone(),
            cause,
        }
    }
}
