//! Where a bench's agent is: the `serial` key of a rack file.

use std::{fmt, path::PathBuf, str::FromStr};

use hd44780_model::ParseError;

use super::{Link, Part, RigFault, serial, socket, telnet::Telnet};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Address {
    Device(PathBuf),
    Usb {
        vendor: u16,
        product: u16,
        interface: Option<u8>,
        serial: Option<String>,
    },
    Tcp(String),
    Rfc2217(String),
    /// A command whose standard input and output are the link, and the folder to run it in.
    Exec(Vec<String>, PathBuf),
    /// The serial port of the bench's labgrid place.
    Labgrid,
}

impl Address {
    /// Opens the link. A USB port is looked up afresh each time, since its device name may have changed.
    pub fn open(&self, baud: u32) -> Result<Box<dyn Link>, RigFault> {
        Ok(match self {
            Self::Device(path) => Box::new(serial::open(path, baud)?),
            Self::Usb { .. } => Box::new(serial::open(
                &serial::find(self, &serial::usb_ports())?,
                baud,
            )?),
            Self::Tcp(host) => Box::new(socket::connect(host)?),
            Self::Rfc2217(host) => Box::new(Telnet::new(socket::connect(host)?, baud)),
            Self::Exec(command, folder) => Box::new(socket::spawn(command, folder)?),
            Self::Labgrid => {
                return Err(RigFault::new(
                    Part::Other,
                    "the bench names no labgrid place",
                ));
            }
        })
    }

    /// The same for every name of one port, as far as that can be told.
    pub fn identity(&self) -> String {
        let real = |path: &PathBuf| {
            path.canonicalize()
                .unwrap_or_else(|_| path.clone())
                .display()
                .to_string()
        };
        match self {
            Self::Device(path) => real(path),
            Self::Usb { .. } => serial::find(self, &serial::usb_ports())
                .map_or_else(|_| self.to_string(), |path| real(&path)),
            Self::Tcp(host) | Self::Rfc2217(host) => {
                host.to_lowercase().replace("localhost:", "127.0.0.1:")
            }
            _ => self.to_string(),
        }
    }
}

impl FromStr for Address {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = text.trim();
        let forms = "give a device path, usb:VID:PID:SERIAL, tcp://host:port, rfc2217://host:port, exec:COMMAND or labgrid";
        let bad = || ParseError::new(format!("`{text}` is not a serial link"), forms);
        let host = |rest: &str| {
            let host = rest
                .strip_prefix("//")
                .map(|host| host.trim_end_matches('/'));
            let port = |host: &&str| {
                host.rsplit_once(':')
                    .is_some_and(|(name, port)| !name.is_empty() && port.parse::<u16>().is_ok())
            };
            host.filter(port).map(String::from).ok_or_else(bad)
        };
        let (scheme, rest) = text.split_once(':').unwrap_or((text, ""));
        match scheme.to_lowercase().as_str() {
            "tcp" => host(rest).map(Self::Tcp),
            "rfc2217" => host(rest).map(Self::Rfc2217),
            "labgrid" if rest.is_empty() => Ok(Self::Labgrid),
            "exec" => shlex::split(rest)
                .filter(|words| !words.is_empty())
                .map(|words| Self::Exec(words, PathBuf::new()))
                .ok_or_else(bad),
            "usb" => {
                let selector: probe_rs::probe::DebugProbeSelector =
                    rest.parse().map_err(|_| bad())?;
                let (vendor, product) = (selector.vendor_id, selector.product_id);
                Ok(Self::Usb {
                    vendor,
                    product,
                    interface: selector.interface,
                    serial: selector.serial_number,
                })
            }
            _ if text.is_empty() || rest.starts_with("//") => Err(bad()),
            _ => Ok(Self::Device(text.into())),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Device(path) => path.display().fmt(f),
            Self::Usb {
                vendor,
                product,
                interface,
                serial,
            } => {
                write!(f, "usb:{vendor:04x}:{product:04x}")?;
                interface.map_or(Ok(()), |interface| write!(f, "-{interface}"))?;
                serial
                    .as_ref()
                    .map_or(Ok(()), |serial| write!(f, ":{serial}"))
            }
            Self::Tcp(host) => write!(f, "tcp://{host}"),
            Self::Rfc2217(host) => write!(f, "rfc2217://{host}"),
            Self::Exec(command, _) => write!(f, "exec:{}", command.join(" ")),
            Self::Labgrid => f.write_str("labgrid"),
        }
    }
}
