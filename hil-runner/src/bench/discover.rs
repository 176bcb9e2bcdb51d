//! Pairing probes with serial ports, by the USB identity that they share.

use std::fmt::Write;

use crate::bench::link::{Address, UsbPort};

#[derive(Debug, Clone)]
pub struct Probe {
    pub name: String,
    pub vendor: u16,
    pub product: u16,
    pub serial: Option<String>,
    pub accessible: bool,
}

pub fn probes() -> Vec<Probe> {
    let probe = |found: probe_rs::probe::list::ProbeListItem| {
        let (info, accessible) = (
            found.info,
            matches!(
                found.accessibility,
                probe_rs::probe::list::Accessibility::Accessible
            ),
        );
        Probe {
            name: info.identifier,
            vendor: info.vendor_id,
            product: info.product_id,
            serial: info.serial_number,
            accessible,
        }
    };
    probe_rs::probe::list::Lister::new()
        .list_all_with_access()
        .into_iter()
        .map(probe)
        .collect()
}

impl Probe {
    pub fn selector(&self) -> String {
        let serial = self
            .serial
            .as_ref()
            .map_or(String::new(), |serial| format!(":{serial}"));
        format!("{:04x}:{:04x}{serial}", self.vendor, self.product)
    }

    /// The board that usually comes with this probe.
    fn board(&self) -> &'static str {
        match self.vendor {
            0x0D28 => hil_boards::MICROBIT.name,
            0x2E8A => hil_boards::RP_PICO.name,
            _ => hil_boards::NUCLEO_G071RB.name,
        }
    }

    fn owns(&self, port: &UsbPort) -> bool {
        let serial = |serial: &Option<String>| serial.as_ref().map(|serial| serial.to_uppercase());
        (self.vendor, self.product, serial(&self.serial))
            == (port.vendor, port.product, serial(&port.serial))
    }
}

pub fn address(port: &UsbPort) -> Address {
    Address::Usb {
        vendor: port.vendor,
        product: port.product,
        interface: port.interface,
        serial: port.serial.clone(),
    }
}

/// A rack file to start from. What cannot be paired is left as a comment.
pub fn rack_file(probes: &[Probe], ports: &[UsbPort]) -> String {
    let mut text = format!(
        "format-version = {}\n# Check each board, bus and geometry: USB cannot tell them.\n",
        super::file::FORMAT_VERSION
    );
    let quoted = |text: String| toml::Value::from(hil_console::terminal::printable(&text));
    for (index, probe) in probes.iter().enumerate() {
        let selector = quoted(probe.selector());
        let twins = probes
            .iter()
            .filter(|other| other.selector() == probe.selector())
            .count()
            > 1;
        let _ = match ports
            .iter()
            .filter(|port| probe.owns(port))
            .min_by_key(|port| port.interface)
        {
            _ if twins => {
                writeln!(
                    text,
                    "\n# The probe {selector} cannot be told from another, so attach only one of them."
                )
            }
            None => {
                writeln!(
                    text,
                    "\n# The probe {selector} has no serial port of its own, so write its bench by hand."
                )
            }
            Some(port) => writeln!(
                text,
                "\n[[bench]]\nname = \"b{}\"\nboard = \"{}\"\nprobe = {selector}\nserial = {}\nbus = \"4bit\"\nmodule = {{ geometry = \"16x2\" }}",
                index + 1,
                probe.board(),
                quoted(address(port).to_string()),
            ),
        };
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probes_are_paired_by_identity_and_twins_are_refused() {
        let probe = |(vendor, serial): (u16, Option<&str>)| Probe {
            name: String::new(),
            accessible: true,
            vendor,
            product: 1,
            serial: serial.map(Into::into),
        };
        let port = |(vendor, serial): (u16, Option<&str>)| UsbPort {
            path: "/dev/x".into(),
            vendor,
            product: 1,
            interface: Some(2),
            serial: serial.map(Into::into),
        };
        let probes = [
            (0x0483, Some("AA")),
            (0x0D28, Some("B\"B")),
            (0x2E8A, Some("CC")),
            (0x1111, None),
            (0x1111, None),
        ]
        .map(probe);
        let text = rack_file(
            &probes,
            &[(0x0D28, Some("B\"B")), (0x0483, Some("aa")), (0x1111, None)].map(port),
        );
        insta::assert_snapshot!(text);
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), text).unwrap();
        assert_eq!(crate::bench::load(file.path()).unwrap().len(), 2);
    }
}
