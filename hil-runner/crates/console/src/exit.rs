//! Exit codes.

use std::process::ExitCode;

/// How a command ends. The greater of two wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    /// 0.
    Passed,
    /// 3: a fault of the rig.
    CouldNotTest,
    /// 1: a check failed.
    Failed,
    /// 2: bad input or usage.
    BadInput,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        let code = match exit {
            Exit::Passed => 0,
            Exit::Failed => 1,
            Exit::BadInput => 2,
            Exit::CouldNotTest => 3,
        };
        Self::from(code)
    }
}
