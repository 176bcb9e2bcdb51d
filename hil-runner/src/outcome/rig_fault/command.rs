//! Failures of the programs that the runner starts.

use std::{io, process::ExitStatus, sync::Arc, time::Duration};

/// A command that did not run to a good end.
#[derive(Debug, Clone, thiserror::Error)]
#[error("`{program}` failed ({cause})")]
pub struct CommandFailure {
    pub program: String,
    pub cause: ProcessFailure,
}

/// How a child process failed.
#[derive(Debug, Clone, thiserror::Error)]
pub enum ProcessFailure {
    #[error("{0}")]
    NotStarted(Arc<io::Error>),
    #[error("{status}: {last_line}")]
    Exited {
        status: ExitStatus,
        last_line: String,
    },
    #[error("interrupted")]
    Interrupted,
    #[error("no end after {} s", .0.as_secs())]
    Overdue(Duration),
}
