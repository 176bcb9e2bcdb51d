//! Faults of a debug probe, or of flashing through it.

use std::{fmt, io, sync::Arc, time::Duration};

use super::{Part, UDEV_CURE};

/// Why a job on a probe was not done. Any text is probe-rs's own.
#[derive(Debug, Clone, thiserror::Error)]
pub enum ProbeFault {
    #[error("{0}")]
    HelperNotStarted(Arc<io::Error>),
    #[error("no such probe is attached; `hil-runner discover` lists them")]
    NotAttached,
    #[error("that is only the start of a serial number; give all of it, such as {0}")]
    PartOfSerial(String),
    #[error("the selector is ambiguous: it matches {matches} probes; add the serial number")]
    Ambiguous { matches: usize },
    #[error("{0}; {UDEV_CURE}")]
    NoPermission(String),
    #[error("{0}")]
    Failed(String),
    #[error("probe-rs crashed while {stage}: {last_line}")]
    Crashed {
        stage: ProbeStage,
        last_line: String,
    },
    #[error("no answer in {} s while {stage}", limit.as_secs())]
    Overdue { stage: ProbeStage, limit: Duration },
}

impl ProbeFault {
    pub(super) fn part(&self) -> Part {
        match self {
            Self::NotAttached | Self::Failed(_) | Self::Crashed { .. } | Self::Overdue { .. } => {
                Part::Probe
            }
            Self::HelperNotStarted(_)
            | Self::PartOfSerial(_)
            | Self::Ambiguous { .. }
            | Self::NoPermission(_) => Part::Other,
        }
    }
}

/// How far a job on a probe had come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ProbeStage {
    Attaching,
    Flashing,
}

impl fmt::Display for ProbeStage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Attaching => "attaching",
            Self::Flashing => "flashing",
        })
    }
}
