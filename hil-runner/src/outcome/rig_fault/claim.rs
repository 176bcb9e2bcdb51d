//! Faults in taking a bench for this process.

use std::{fmt, io, sync::Arc};

use hil_console::Problem;

/// Why a bench could not be claimed.
#[derive(Debug, Clone, thiserror::Error)]
pub enum ClaimFault {
    #[error("{0} is busy: another hil-runner has it locked")]
    Locked(Resource),
    #[error("cannot lock {resource}: {error}")]
    CannotLock {
        resource: Resource,
        error: Arc<io::Error>,
    },
    /// The firmware image is missing or unfit.
    #[error("{}", .0.with_cure())]
    NoImage(Arc<Problem>),
    #[error("cannot acquire labgrid place {place}: {cause}")]
    PlaceNotAcquired {
        place: String,
        cause: AcquireFailure,
    },
}

/// What only one runner may use at a time.
#[derive(Debug, Clone)]
pub enum Resource {
    /// By the identity of its address.
    SerialPort(String),
    /// By its selector, in lower case.
    Probe(String),
}

/// The lock file's name is a hash of these words, so runners of every release must agree on them.
impl fmt::Display for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SerialPort(identity) => write!(f, "the serial port {identity}"),
            Self::Probe(selector) => write!(f, "the probe {selector}"),
        }
    }
}

/// Why the helper process did not acquire a labgrid place.
#[derive(Debug, Clone, thiserror::Error)]
pub enum AcquireFailure {
    #[error("{0}")]
    HelperNotStarted(Arc<io::Error>),
    /// In the helper's words.
    #[error("{0}")]
    Refused(String),
    #[error("no answer")]
    NoAnswer,
}
