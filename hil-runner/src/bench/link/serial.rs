//! A link over a local serial port.

use std::{
    io::{self, Read, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use serialport::{ErrorKind, SerialPort, TTYPort};

use super::{Link, SEND_DEADLINE, timeout_as_silence};
use crate::outcome::rig_fault::PortFault;

pub(super) fn open(path: &Path, baud: u32) -> Result<TTYPort, PortFault> {
    let mut port = serialport::new(path.to_string_lossy(), baud)
        .open_native()
        .map_err(|error| open_fault(path.into(), error))?;
    // Some USB bridges send nothing until DTR is up. A pseudo-terminal has no such line.
    let _ = port.write_data_terminal_ready(true);
    Ok(port)
}

fn open_fault(path: PathBuf, error: serialport::Error) -> PortFault {
    match error.kind() {
        ErrorKind::Io(io::ErrorKind::NotFound) => PortFault::Missing(path),
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => PortFault::NoPermission(path),
        // This is how serialport reports a lock.
        ErrorKind::NoDevice => PortFault::Busy(path),
        _ => PortFault::CannotOpen { path, error },
    }
}

impl Link for TTYPort {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.set_timeout(SEND_DEADLINE)?;
        self.write_all(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        self.set_timeout(timeout)?;
        timeout_as_silence(self.read(buffer))
    }
}
