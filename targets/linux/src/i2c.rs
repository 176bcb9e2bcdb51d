//! A bus of i2c-dev, which is not opened until it is needed.

use std::{io, path::PathBuf};

use embedded_hal::i2c::I2c;
use linux_embedded_hal::{I2CError, I2cdev, i2cdev::linux::LinuxI2CError};

const EIO: i32 = 5;
const ENXIO: i32 = 6;
const ENODEV: i32 = 19;
const EREMOTEIO: i32 = 121;
/// Adapters differ in which of these they give when nothing acknowledges.
const NO_ACKNOWLEDGE: [i32; 4] = [EIO, ENXIO, ENODEV, EREMOTEIO];

#[derive(Debug, thiserror::Error)]
pub enum BusError {
    #[error("nothing acknowledged")]
    NoAcknowledge,
    #[error("the I2C bus {}: {cause}", path.display())]
    Device { path: PathBuf, cause: io::Error },
}

pub struct Bus {
    path: PathBuf,
    device: Option<I2cdev>,
}

impl Bus {
    pub fn new(path: PathBuf) -> Self {
        Self { path, device: None }
    }

    pub fn write(&mut self, address: u8, bytes: &[u8]) -> Result<(), BusError> {
        self.open()?
            .write(address, bytes)
            .map_err(|error| self.transfer_error(&error))
    }

    pub fn read(&mut self, address: u8) -> Result<u8, BusError> {
        let mut byte = [0];
        self.open()?
            .read(address, &mut byte)
            .map_err(|error| self.transfer_error(&error))?;
        Ok(byte[0])
    }

    fn open(&mut self) -> Result<&mut I2cdev, BusError> {
        let device = match self.device.take() {
            Some(device) => device,
            None => I2cdev::new(&self.path).map_err(|error| self.device_error(os_error(&error)))?,
        };
        Ok(self.device.insert(device))
    }

    fn transfer_error(&self, error: &I2CError) -> BusError {
        let cause = os_error(error.inner());
        match cause.raw_os_error() {
            Some(code) if NO_ACKNOWLEDGE.contains(&code) => BusError::NoAcknowledge,
            _ => self.device_error(cause),
        }
    }

    fn device_error(&self, cause: io::Error) -> BusError {
        BusError::Device {
            path: self.path.clone(),
            cause,
        }
    }
}

fn os_error(error: &LinuxI2CError) -> io::Error {
    match error {
        LinuxI2CError::Errno(code) => io::Error::from_raw_os_error(*code),
        LinuxI2CError::Io(error) => match error.raw_os_error() {
            Some(code) => io::Error::from_raw_os_error(code),
            None => error.kind().into(),
        },
    }
}
