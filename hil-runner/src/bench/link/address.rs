//! Where a bench's agent is: the `serial` key of a rack file.

use std::{
    fmt,
    path::{Path, PathBuf},
    str::FromStr,
};

use hd44780_model::ParseError;

use super::{Link, serial, socket, telnet::Telnet, usb::UsbAddress, usb_ports};
use crate::{bench::child::CommandLine, outcome::rig_fault::PortFault};

const FORMS: &str = "give a device path, usb:VID:PID:SERIAL, tcp://host:port, \
                     rfc2217://host:port, exec:COMMAND or labgrid";

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Address {
    Device(PathBuf),
    Usb(UsbAddress),
    /// `host:port`.
    Tcp(String),
    /// `host:port`.
    Rfc2217(String),
    /// A command whose standard input and output are the link.
    Exec(CommandLine),
    /// The serial port of the bench's labgrid place.
    Labgrid,
}

impl Address {
    /// The same address, with a path or a command starting from `folder`.
    pub fn relative_to(self, folder: &Path) -> Self {
        match self {
            Self::Device(path) => Self::Device(folder.join(path)),
            Self::Exec(command) => Self::Exec(command.in_folder(folder)),
            Self::Usb(_) | Self::Tcp(_) | Self::Rfc2217(_) | Self::Labgrid => self,
        }
    }

    /// Opens the link. A USB port is looked up afresh each time, since its device name may have
    /// changed.
    pub fn open(&self, baud: u32) -> Result<Box<dyn Link>, PortFault> {
        Ok(match self {
            Self::Device(path) => Box::new(serial::open(path, baud)?),
            Self::Usb(usb) => {
                let path = usb.find(&usb_ports())?;
                Box::new(serial::open(&path, baud)?)
            }
            Self::Tcp(host) => Box::new(socket::connect(host)?),
            Self::Rfc2217(host) => Box::new(Telnet::new(socket::connect(host)?, baud)),
            Self::Exec(command) => Box::new(socket::spawn(command)?),
            Self::Labgrid => return Err(PortFault::NoPlace),
        })
    }

    /// Opens a TCP address from another host, through `ssh`. Others are opened as they are.
    pub fn open_through(&self, proxy: &str, baud: u32) -> Result<Box<dyn Link>, PortFault> {
        match self {
            Self::Tcp(host) => Ok(Box::new(socket::tunnel(proxy, host)?)),
            Self::Rfc2217(host) => Ok(Box::new(Telnet::new(socket::tunnel(proxy, host)?, baud))),
            Self::Device(_) | Self::Usb(_) | Self::Exec(_) | Self::Labgrid => self.open(baud),
        }
    }

    /// Keeps a local port from other programs while its board is flashed or reset. It fails only if
    /// one has the port already: a board with no firmware may have no port yet.
    pub fn hold(&self, baud: u32) -> Result<Option<Box<dyn Link>>, PortFault> {
        match self {
            Self::Device(_) | Self::Usb(_) => match self.open(baud) {
                Err(busy @ PortFault::Busy(_)) => Err(busy),
                opened => Ok(opened.ok()),
            },
            Self::Tcp(_) | Self::Rfc2217(_) | Self::Exec(_) | Self::Labgrid => Ok(None),
        }
    }

    /// The same for every name of one port, as far as that can be told.
    pub fn identity(&self) -> String {
        match self {
            Self::Device(path) => real_path(path),
            Self::Usb(usb) => match usb.find(&usb_ports()) {
                Ok(path) => real_path(&path),
                Err(_) => self.to_string(),
            },
            Self::Tcp(host) | Self::Rfc2217(host) => {
                host.to_lowercase().replace("localhost:", "127.0.0.1:")
            }
            Self::Exec(_) | Self::Labgrid => self.to_string(),
        }
    }
}

/// The path with its links followed, if it exists.
fn real_path(path: &Path) -> String {
    let real = path.canonicalize().unwrap_or_else(|_| path.into());
    real.display().to_string()
}

impl FromStr for Address {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = text.trim();
        parse(text).ok_or_else(|| ParseError::new(format!("`{text}` is not a serial link"), FORMS))
    }
}

fn parse(text: &str) -> Option<Address> {
    let (scheme, rest) = text.split_once(':').unwrap_or((text, ""));
    match scheme.to_lowercase().as_str() {
        "tcp" => parse_host(rest).map(Address::Tcp),
        "rfc2217" => parse_host(rest).map(Address::Rfc2217),
        "labgrid" if rest.is_empty() => Some(Address::Labgrid),
        "exec" => CommandLine::from_words(&shlex::split(rest)?).map(Address::Exec),
        "usb" => UsbAddress::parse(rest).map(Address::Usb),
        // A URL of some other kind is no path.
        _ if text.is_empty() || rest.starts_with("//") => None,
        _ => Some(Address::Device(text.into())),
    }
}

/// From `//host:port` to `host:port`.
fn parse_host(text: &str) -> Option<String> {
    let host = text.strip_prefix("//")?.trim_end_matches('/');
    let (name, port) = host.rsplit_once(':')?;
    if name.is_empty() || port.parse::<u16>().is_err() {
        return None;
    }
    Some(host.into())
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Device(path) => path.display().fmt(f),
            Self::Usb(usb) => usb.fmt(f),
            Self::Tcp(host) => write!(f, "tcp://{host}"),
            Self::Rfc2217(host) => write!(f, "rfc2217://{host}"),
            Self::Exec(command) => write!(f, "exec:{command}"),
            Self::Labgrid => f.write_str("labgrid"),
        }
    }
}
