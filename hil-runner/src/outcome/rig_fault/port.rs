//! Faults in finding, opening and keeping the link to a board.

use std::{io, path::PathBuf, sync::Arc};

use super::{CommandFailure, Part, UDEV_CURE};

/// Why there is no link to a board.
#[derive(Debug, Clone, thiserror::Error)]
pub enum PortFault {
    #[error("no serial port matches {address}; `hil-runner discover` lists them")]
    NoUsbMatch { address: String },
    #[error(
        "{address} is ambiguous: it matches {matches} serial ports; \
         add the interface or serial number"
    )]
    Ambiguous { address: String, matches: usize },
    #[error("the serial port {0} does not exist")]
    Missing(PathBuf),
    #[error("no permission to open {0}; {UDEV_CURE}")]
    NoPermission(PathBuf),
    #[error("the serial port {0} is busy: another program has it open")]
    Busy(PathBuf),
    #[error("the serial port {path} cannot be opened: {error}")]
    CannotOpen {
        path: PathBuf,
        error: serialport::Error,
    },
    #[error("cannot connect to {host}: {error}")]
    CannotConnect { host: String, error: Arc<io::Error> },
    #[error("cannot start `{program}`: {error}")]
    CannotStart {
        program: String,
        error: Arc<io::Error>,
    },
    #[error("the bench names no labgrid place")]
    NoPlace,
    #[error("labgrid place {place}: {failure}")]
    PlaceNotDescribed {
        place: String,
        failure: CommandFailure,
    },
    #[error("labgrid place {place}: it has no serial port")]
    PlaceHasNoPort { place: String },
    #[error("the serial link was lost: {0}")]
    Lost(Arc<io::Error>),
}

impl PortFault {
    pub(super) fn part(&self) -> Part {
        match self {
            Self::NoUsbMatch { .. }
            | Self::Missing(_)
            | Self::CannotOpen { .. }
            | Self::CannotConnect { .. }
            | Self::PlaceNotDescribed { .. }
            | Self::PlaceHasNoPort { .. }
            | Self::Lost(_) => Part::Port,
            // The board may be someone else's, so it must not be reset.
            Self::Busy(_) => Part::Other,
            Self::Ambiguous { .. }
            | Self::NoPermission(_)
            | Self::CannotStart { .. }
            | Self::NoPlace => Part::Other,
        }
    }
}
