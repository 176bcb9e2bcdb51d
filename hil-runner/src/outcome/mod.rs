//! Verdicts, evidence and events, as types.

mod rig_fault;

pub use rig_fault::{Part, RigFault};
