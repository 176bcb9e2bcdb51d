//! Why a board stops.

use crate::{chips::Refusal, world::SerialError};

/// The firmware did something that a real board would not survive, or that is not modelled.
#[derive(Debug, thiserror::Error)]
#[error("{reason}, at instruction {instruction:#010x}")]
pub struct Stop {
    pub reason: StopReason,
    /// The address of the last instruction that was begun.
    pub instruction: u32,
}

#[derive(Debug, thiserror::Error)]
pub enum StopReason {
    #[error("the firmware read {0}")]
    Read(RefusedAccess),
    #[error("the firmware wrote to {0}")]
    Write(RefusedAccess),
    /// A byte arrived at a UART that could not take it.
    #[error(transparent)]
    Receive(SerialError),
    #[error("an interrupt from 26 up is due, and their handlers are not modelled")]
    MissingHandler,
    #[error("the core locked up")]
    LockedUp,
}

#[derive(Debug, thiserror::Error)]
#[error("{address:#010x} ({region_name}), and {refusal}")]
pub struct RefusedAccess {
    pub address: u32,
    pub region_name: &'static str,
    pub refusal: Refusal,
}
