//! A module that cannot be talked to, or that a board cannot serve.

use hd44780_model::{Bus, Line, Lines};

use crate::outcome::LikelyCauses;

/// A fault of the module or its wiring that keeps it from being tested at all.
#[derive(Debug, Clone, thiserror::Error)]
pub enum ModuleFault {
    #[error("the busy flag stayed set; `hil-runner doctor` can say why")]
    StayedBusy,
    #[error("the backpack did not acknowledge; `hil-runner doctor` can say why")]
    NoAcknowledge,
    #[error(
        "the module fell out of step while it was being measured; \
         look for noise or a loose contact on E"
    )]
    FellOutOfStep,
    #[error(
        "the module cannot be read back, because its bus is write-only; \
         `hil-runner qualify` offers a look at the glass"
    )]
    WriteOnly,
    /// With the doctor's likely causes.
    #[error("the module cannot be read back {0}")]
    Unreadable(LikelyCauses),
}

/// Why a board cannot serve a module, however healthy both are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Unservable {
    #[error("the board cannot reach a {0} backpack")]
    BackpackOutOfReach(Bus),
    #[error("the board has no pins for {}", names(*.0))]
    MissingPins(Lines),
}

fn names(lines: Lines) -> String {
    let names: Vec<_> = lines.iter().map(Line::name).collect();
    names.join(", ")
}
