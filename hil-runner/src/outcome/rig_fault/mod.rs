//! The ways in which a bench can keep a module from being tested.
//!
//! Errors that cannot be cloned are held in an `Arc`, since one fault may go into several events.

mod board;
mod camera;
mod claim;
mod command;
mod module;
mod port;
mod probe;

use std::sync::Arc;

pub use board::{Awaited, BoardFault};
pub use camera::CameraFault;
pub use claim::{AcquireFailure, ClaimFault, Resource};
pub use command::{CommandFailure, ProcessFailure};
use hil_console::Problem;
pub use module::{Unservable, Untestable};
pub use port::PortFault;
pub use probe::{ProbeFault, ProbeStage};

/// The cure for a permission error on a probe or port.
pub const UDEV_CURE: &str =
    "install ci/69-hil-runner.rules in /etc/udev/rules.d, and join the plugdev group";

/// The cure for a fault that comes and goes.
pub const LOOK_AT_E: &str = "look for noise or a loose contact on E";

/// What part of the rig failed, which decides what may mend it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// The probe, or flashing through it.
    Probe,
    /// The port is missing, or has closed.
    Port,
    /// The board is silent, has restarted, or runs the wrong build.
    Board,
    /// The module or its wiring. This is never retried, since that could hide an intermittent
    /// module.
    Module,
    /// Something that only a person can mend, or an interruption.
    Other,
}

/// A reason why a bench could not be tested.
#[derive(Debug, Clone, thiserror::Error)]
pub enum RigFault {
    #[error(transparent)]
    Claim(#[from] ClaimFault),
    #[error("probe {selector}: {fault}")]
    Probe { selector: String, fault: ProbeFault },
    #[error(transparent)]
    Port(#[from] PortFault),
    #[error(transparent)]
    Board(#[from] BoardFault),
    #[error(transparent)]
    Module(#[from] Untestable),
    #[error(transparent)]
    Unservable(#[from] Unservable),
    #[error(transparent)]
    Camera(#[from] CameraFault),
    #[error("{}", .0.with_cure())]
    FileNotWritten(Arc<Problem>),
    #[error("hil-runner itself crashed on this bench")]
    RunnerCrashedOnBench,
    #[error("hil-runner itself crashed")]
    RunnerCrashed,
    #[error("the run was interrupted")]
    Interrupted,
}

impl RigFault {
    pub fn part(&self) -> Part {
        match self {
            Self::Probe { fault, .. } => fault.part(),
            Self::Port(fault) => fault.part(),
            Self::Board(fault) => fault.part(),
            Self::Module(_) => Part::Module,
            Self::Claim(_)
            | Self::Unservable(_)
            | Self::Camera(_)
            | Self::FileNotWritten(_)
            | Self::RunnerCrashedOnBench
            | Self::RunnerCrashed
            | Self::Interrupted => Part::Other,
        }
    }

    /// Fails once Ctrl-C or SIGTERM has come.
    pub fn unless_stopped() -> Result<(), Self> {
        if hil_console::stop::requested() {
            return Err(Self::Interrupted);
        }
        Ok(())
    }
}
