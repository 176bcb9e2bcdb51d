//! Verdicts, evidence and events, as types.

mod restriction;
mod rig_fault;

pub use restriction::{Family, Restriction};
pub use rig_fault::{Part, RigFault};
