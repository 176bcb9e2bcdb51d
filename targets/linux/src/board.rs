//! The GPIO character device and i2c-dev as the agent's board. Nothing is opened until it is needed.

use std::{
    cell::RefCell,
    error::Error,
    path::PathBuf,
    rc::Rc,
    time::{Duration, Instant},
};

use clap::Args;
use embedded_hal::{
    delay::DelayNs,
    digital::{InputPin, OutputPin},
    i2c::I2c,
};
use hil_agent::{Board, Capabilities, Failure};
use hil_boards::{LINE_NAMES, LINUX};
use linux_embedded_hal::{
    CdevPin, Delay, I2cdev,
    gpio_cdev::{Chip, LineRequestFlags},
};

/// A sleep overshoots by about this much, so shorter waits spin.
const SHORTEST_SLEEP: Duration = Duration::from_micros(100);
/// The power line's place after the module's twelve.
const POWER: usize = LINE_NAMES.len();
/// ENXIO, ENODEV, EREMOTEIO and EIO: I2C adapters differ in which they give when nothing acknowledges.
const NO_ACKNOWLEDGE: [i32; 4] = [6, 19, 121, 5];

#[derive(Debug, Args)]
pub struct Wiring {
    /// The GPIO chip
    #[arg(long, value_name = "DEVICE", default_value = "/dev/gpiochip0")]
    chip: PathBuf,
    /// Line numbers that differ from the wiring page's, such as RS=4,E=18
    #[arg(long, value_name = "LINE=NUMBER", value_delimiter = ',', value_parser = parse_line)]
    lines: Vec<(usize, u32)>,
    /// A line switches the module's supply: the wiring page's, or this one
    #[arg(long, value_name = "NUMBER")]
    power: Option<Option<u32>>,
    /// The I2C bus, which must run at 100 kHz or less
    #[arg(long, value_name = "DEVICE", default_value = "/dev/i2c-1")]
    i2c: PathBuf,
}

fn parse_line(text: &str) -> Result<(usize, u32), String> {
    let pair = text.split_once('=').and_then(|(name, number)| {
        LINE_NAMES
            .iter()
            .position(|it| it.eq_ignore_ascii_case(name))
            .zip(number.parse().ok())
    });
    pair.ok_or_else(|| format!("write LINE=NUMBER, with one of {}", LINE_NAMES.join(", ")))
}

struct Hardware {
    wiring: Wiring,
    /// Each line that is held, and whether it is an output.
    pins: [Option<(CdevPin, bool)>; POWER + 1],
    chip: Option<Chip>,
    i2c: Option<I2cdev>,
    trouble: String,
}

#[derive(Clone)]
pub struct Linux {
    hardware: Rc<RefCell<Hardware>>,
    started: Instant,
}

impl Linux {
    pub fn new(wiring: Wiring) -> Self {
        let hardware = Hardware {
            wiring,
            pins: Default::default(),
            chip: None,
            i2c: None,
            trouble: String::new(),
        };
        Self {
            hardware: Rc::new(RefCell::new(hardware)),
            started: Instant::now(),
        }
    }

    fn each(
        &self,
        lines: u16,
        mut work: impl FnMut(&mut Hardware, usize) -> Result<(), Box<dyn Error>>,
    ) -> Result<(), Failure> {
        let hardware = &mut *self.hardware.borrow_mut();
        (0..=POWER)
            .filter(|line| lines >> line & 1 == 1)
            .try_for_each(|line| {
                work(hardware, line).map_err(|error| {
                    let (name, chip) = (
                        LINE_NAMES.get(line).unwrap_or(&"power"),
                        hardware.wiring.chip.display(),
                    );
                    let cause = error.to_string();
                    hardware.trouble = format!(
                        "{name}, GPIO line {} of {chip}: {}",
                        hardware.number(line),
                        cause.rsplit(": ").next().unwrap_or_default()
                    );
                    Failure::Board
                })
            })
    }

    fn on_i2c(
        &self,
        work: impl FnOnce(&mut I2cdev) -> Result<(), linux_embedded_hal::I2CError>,
    ) -> Result<(), Failure> {
        let hardware = &mut *self.hardware.borrow_mut();
        let (error, opened) = match hardware
            .i2c
            .take()
            .map_or_else(|| I2cdev::new(&hardware.wiring.i2c), Ok)
        {
            Ok(bus) => match work(hardware.i2c.insert(bus)) {
                Ok(()) => return Ok(()),
                Err(error) => (os_error(error.inner()), true),
            },
            Err(error) => (os_error(&error), false),
        };
        if opened
            && error
                .raw_os_error()
                .is_some_and(|code| NO_ACKNOWLEDGE.contains(&code))
        {
            return Err(Failure::NoAcknowledge);
        }
        hardware.trouble = format!("the I2C bus {}: {error}", hardware.wiring.i2c.display());
        Err(Failure::Board)
    }
}

fn os_error(error: &linux_embedded_hal::i2cdev::linux::LinuxI2CError) -> std::io::Error {
    use linux_embedded_hal::i2cdev::linux::LinuxI2CError::{Errno, Io};
    match error {
        Errno(code) => std::io::Error::from_raw_os_error(*code),
        Io(error) => error
            .raw_os_error()
            .map_or_else(|| error.kind().into(), std::io::Error::from_raw_os_error),
    }
}

impl Hardware {
    fn number(&self, line: usize) -> u32 {
        let given = if line == POWER {
            self.wiring.power.flatten()
        } else {
            self.wiring
                .lines
                .iter()
                .rfind(|it| it.0 == line)
                .map(|it| it.1)
        };
        given.unwrap_or(
            LINUX
                .lines
                .get(line)
                .copied()
                .flatten()
                .unwrap_or(LINUX.power)
                .number
                .into(),
        )
    }

    /// The line as an output at `level`, or else as an input. Changing direction means giving it up and asking again.
    fn pin(&mut self, line: usize, level: Option<bool>) -> Result<&mut CdevPin, Box<dyn Error>> {
        let held = match self.pins[line]
            .take()
            .filter(|(_, output)| *output == level.is_some())
        {
            Some(held) => held,
            None => {
                let (number, chip) = (
                    self.number(line),
                    self.chip
                        .take()
                        .map_or_else(|| Chip::new(&self.wiring.chip), Ok)?,
                );
                let flags = if level.is_some() {
                    LineRequestFlags::OUTPUT
                } else {
                    LineRequestFlags::INPUT
                };
                let handle = self.chip.insert(chip).get_line(number)?.request(
                    flags,
                    level.unwrap_or(false).into(),
                    "hil-agent",
                )?;
                (CdevPin::new(handle)?, level.is_some())
            }
        };
        Ok(&mut self.pins[line].insert(held).0)
    }
}

impl Board for Linux {
    fn name(&self) -> &'static str {
        LINUX.name
    }

    fn capabilities(&self) -> Capabilities {
        let power_pin = self.hardware.borrow().wiring.power.is_some();
        Capabilities {
            lines: 0x0FFF,
            i2c: true,
            power_pin,
            short_times: false,
            tick_ns: 1_000,
            clock_ppm: 500,
        }
    }

    fn drive(&mut self, lines: u16, high: u16) -> Result<(), Failure> {
        self.each(lines, |hardware, line| {
            let level = high >> line & 1 == 1;
            Ok(hardware.pin(line, Some(level))?.set_state(level.into())?)
        })
    }

    fn release(&mut self, lines: u16) -> Result<(), Failure> {
        self.each(lines, |hardware, line| hardware.pin(line, None).map(drop))
    }

    fn sense(&mut self, lines: u16) -> Result<u16, Failure> {
        let mut levels = 0;
        self.each(lines, |hardware, line| {
            let direction = hardware.pins[line]
                .as_ref()
                .is_some_and(|held| held.1)
                .then_some(false);
            levels |= u16::from(hardware.pin(line, direction)?.is_high()?) << line;
            Ok(())
        })?;
        Ok(levels)
    }

    fn i2c_write(&mut self, address: u8, bytes: &[u8]) -> Result<(), Failure> {
        self.on_i2c(|bus| bus.write(address, bytes))
    }

    fn i2c_read(&mut self, address: u8) -> Result<u8, Failure> {
        let mut byte = [0];
        self.on_i2c(|bus| bus.read(address, &mut byte))
            .map(|()| byte[0])
    }

    fn set_power(&mut self, on: bool) -> Result<(), Failure> {
        if self.capabilities().power_pin {
            self.drive(1 << POWER, u16::from(on) << POWER)
        } else {
            Ok(())
        }
    }

    fn delay_ns(&mut self, ns: u32) {
        let (began, time) = (Instant::now(), Duration::from_nanos(ns.into()));
        if time >= SHORTEST_SLEEP {
            Delay.delay_ns(ns);
        }
        while began.elapsed() < time {}
    }

    fn stamp(&mut self) -> u32 {
        self.started.elapsed().as_nanos() as u32
    }

    fn trouble(&mut self, tell: impl FnOnce(&str)) {
        tell(&std::mem::take(&mut self.hardware.borrow_mut().trouble));
    }
}
