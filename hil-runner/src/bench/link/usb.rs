//! Finding serial ports by their USB identity, which outlasts their device names.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use probe_rs::probe::DebugProbeSelector;
use serialport::{SerialPortInfo, SerialPortType};

use crate::outcome::rig_fault::PortFault;

/// A serial port on USB.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UsbPort {
    pub path: PathBuf,
    pub vendor: u16,
    pub product: u16,
    pub interface: Option<u8>,
    pub serial: Option<String>,
}

/// A `usb:` address. A part that is left out matches any port.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UsbAddress {
    vendor: u16,
    product: u16,
    interface: Option<u8>,
    serial: Option<String>,
}

/// The USB serial ports of this host.
pub fn usb_ports() -> Vec<UsbPort> {
    // serialport panics where there is no sysfs, as in some containers.
    if cfg!(target_os = "linux") && !Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    let ports = serialport::available_ports().unwrap_or_default();
    without_dial_in_twins(ports.into_iter().filter_map(UsbPort::from_info).collect())
}

/// macOS lists each port as `cu.NAME` and as `tty.NAME`. The second waits for a modem's carrier.
fn without_dial_in_twins(mut ports: Vec<UsbPort>) -> Vec<UsbPort> {
    let mut twins = Vec::new();
    for port in &ports {
        if let Some(name) = port.path.to_string_lossy().strip_prefix("/dev/cu.") {
            twins.push(PathBuf::from(format!("/dev/tty.{name}")));
        }
    }
    ports.retain(|port| !twins.contains(&port.path));
    ports
}

impl UsbPort {
    fn from_info(port: SerialPortInfo) -> Option<Self> {
        let SerialPortType::UsbPort(usb) = port.port_type else {
            return None;
        };
        Some(Self {
            path: port.port_name.into(),
            vendor: usb.vid,
            product: usb.pid,
            interface: usb.interface,
            serial: usb.serial_number,
        })
    }

    /// Its fullest address.
    pub fn address(&self) -> UsbAddress {
        UsbAddress {
            vendor: self.vendor,
            product: self.product,
            interface: self.interface,
            serial: self.serial.clone(),
        }
    }
}

impl UsbAddress {
    /// Takes what follows `usb:`, which is written like a probe's selector.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let selector: DebugProbeSelector = text.parse().ok()?;
        Some(Self {
            vendor: selector.vendor_id,
            product: selector.product_id,
            interface: selector.interface,
            serial: selector.serial_number,
        })
    }

    /// The path of the one port that it matches.
    pub(super) fn find(&self, ports: &[UsbPort]) -> Result<PathBuf, PortFault> {
        let matching: Vec<_> = ports.iter().filter(|port| self.matches(port)).collect();
        let address = self.to_string();
        match matching.as_slice() {
            [port] => Ok(port.path.clone()),
            [] => Err(PortFault::NoUsbMatch { address }),
            many => Err(PortFault::Ambiguous {
                address,
                matches: many.len(),
            }),
        }
    }

    fn matches(&self, port: &UsbPort) -> bool {
        let same_model = self.vendor == port.vendor && self.product == port.product;
        let same_interface = self.interface.is_none() || self.interface == port.interface;
        let same_serial = match &self.serial {
            Some(serial) => serial.eq_ignore_ascii_case(port.serial.as_deref().unwrap_or_default()),
            None => true,
        };
        same_model && same_interface && same_serial
    }
}

impl fmt::Display for UsbAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "usb:{:04x}:{:04x}", self.vendor, self.product)?;
        if let Some(interface) = self.interface {
            write!(f, "-{interface}")?;
        }
        if let Some(serial) = &self.serial {
            write!(f, ":{serial}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;
    use crate::bench::link::Address;

    fn port(path: &str, interface: u8, serial: &str) -> UsbPort {
        UsbPort {
            path: path.into(),
            vendor: 0x0483,
            product: 0x374B,
            interface: Some(interface),
            serial: Some(serial.into()),
        }
    }

    /// Looks among two devices, the second of which has two ports.
    fn find(address: &str) -> Result<PathBuf, PortFault> {
        let Ok(Address::Usb(address)) = address.parse() else {
            panic!("{address} is not a USB address");
        };
        address.find(&[
            port("/dev/a", 2, "AA"),
            port("/dev/b", 2, "BB"),
            port("/dev/c", 4, "BB"),
        ])
    }

    #[test]
    fn a_port_that_macos_lists_twice_counts_once() {
        let listed = vec![
            port("/dev/tty.usbmodem1103", 2, "AA"),
            port("/dev/cu.usbmodem1103", 2, "AA"),
            port("/dev/ttyACM0", 2, "BB"),
        ];

        let ports = without_dial_in_twins(listed);

        let paths: Vec<_> = ports.iter().map(|port| port.path.as_path()).collect();
        assert_eq!(paths, ["/dev/cu.usbmodem1103", "/dev/ttyACM0"]);
    }

    #[rstest]
    #[case("usb:0483:374b:AA", "/dev/a")]
    #[case("USB:0483:374B-4:bb", "/dev/c")]
    fn an_address_that_matches_one_port_finds_it(#[case] address: &str, #[case] path: &str) {
        assert_eq!(find(address).unwrap(), Path::new(path));
    }

    #[rstest]
    #[case("usb:0483:374b:BB", "ambiguous")]
    #[case("usb:0483:374b", "matches 3")]
    #[case("usb:0483:374b:CC", "no serial port")]
    fn an_address_that_matches_several_ports_or_none_is_refused(
        #[case] address: &str,
        #[case] words: &str,
    ) {
        let message = find(address).unwrap_err().to_string();

        assert!(message.contains(words), "{message}");
    }
}
