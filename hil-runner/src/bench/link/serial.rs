//! Local serial ports.

use std::{
    io::{self, Read, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use serialport::{ErrorKind, SerialPort, SerialPortType, TTYPort};

use super::{Address, Link, Part, RigFault, SEND_DEADLINE, UDEV_CURE, silence_is_fine};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UsbPort {
    pub path: PathBuf,
    pub vendor: u16,
    pub product: u16,
    pub interface: Option<u8>,
    pub serial: Option<String>,
}

pub fn usb_ports() -> Vec<UsbPort> {
    // serialport panics where there is no sysfs, as in some containers.
    if cfg!(target_os = "linux") && !Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    let usb = |port: serialport::SerialPortInfo| match port.port_type {
        SerialPortType::UsbPort(usb) => Some(UsbPort {
            path: port.port_name.into(),
            vendor: usb.vid,
            product: usb.pid,
            interface: usb.interface,
            serial: usb.serial_number,
        }),
        _ => None,
    };
    serialport::available_ports()
        .unwrap_or_default()
        .into_iter()
        .filter_map(usb)
        .collect()
}

/// The one port that a `usb:` address matches.
pub(super) fn find(address: &Address, ports: &[UsbPort]) -> Result<PathBuf, RigFault> {
    let matches = |port: &&UsbPort| {
        matches!(address, Address::Usb { vendor, product, interface, serial }
            if (*vendor, *product) == (port.vendor, port.product)
                && interface.is_none_or(|it| port.interface == Some(it))
                && serial.as_ref().is_none_or(|it| it.eq_ignore_ascii_case(port.serial.as_deref().unwrap_or_default())))
    };
    match ports.iter().filter(matches).collect::<Vec<_>>()[..] {
        [port] => Ok(port.path.clone()),
        [] => Err(RigFault::new(
            Part::Port,
            format!("no serial port matches {address}; `hil-runner discover` lists them"),
        )),
        ref many => Err(RigFault::new(
            Part::Other,
            format!(
                "{address} is ambiguous: it matches {} serial ports; add the interface or serial number",
                many.len()
            ),
        )),
    }
}

pub(super) fn open(path: &Path, baud: u32) -> Result<TTYPort, RigFault> {
    let name = path.display();
    let mut port = serialport::new(path.to_string_lossy(), baud)
        .open_native()
        .map_err(|error| match error.kind() {
            ErrorKind::Io(io::ErrorKind::NotFound) => {
                RigFault::new(Part::Port, format!("the serial port {name} does not exist"))
            }
            ErrorKind::Io(io::ErrorKind::PermissionDenied) => RigFault::new(
                Part::Other,
                format!("no permission to open {name}; {UDEV_CURE}"),
            ),
            // This is how serialport reports a lock. The board may be someone else's, so it must not be reset.
            ErrorKind::NoDevice => RigFault::new(
                Part::Other,
                format!("the serial port {name} is busy: another program has it open"),
            ),
            _ => RigFault::new(
                Part::Port,
                format!("the serial port {name} cannot be opened: {error}"),
            ),
        })?;
    // Some USB bridges send nothing until DTR is up. A pseudo-terminal has no such line.
    let _ = port.write_data_terminal_ready(true);
    Ok(port)
}

impl Link for TTYPort {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.set_timeout(SEND_DEADLINE)?;
        self.write_all(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        self.set_timeout(timeout)?;
        silence_is_fine(self.read(buffer))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case("usb:0483:374b:AA", Ok("/dev/a"))]
    #[case("USB:0483:374B-4:bb", Ok("/dev/c"))]
    #[case("usb:0483:374b:BB", Err("ambiguous"))]
    #[case("usb:0483:374b", Err("matches 3"))]
    #[case("usb:0483:374b:CC", Err("no serial port"))]
    fn a_usb_address_must_match_exactly_one_port(
        #[case] address: &str,
        #[case] expected: Result<&str, &str>,
    ) {
        let port = |(path, interface, serial): (&str, u8, &str)| UsbPort {
            path: path.into(),
            vendor: 0x0483,
            product: 0x374B,
            interface: Some(interface),
            serial: Some(serial.into()),
        };
        let ports = [
            ("/dev/a", 2, "AA"),
            ("/dev/b", 2, "BB"),
            ("/dev/c", 4, "BB"),
        ]
        .map(port);
        match (find(&address.parse().unwrap(), &ports), expected) {
            (Ok(path), Ok(expected)) => assert_eq!(path, Path::new(expected)),
            (Err(fault), Err(words)) => assert!(fault.message.contains(words), "{fault}"),
            (found, _) => panic!("{found:?}"),
        }
    }
}
