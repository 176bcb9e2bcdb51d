//! Verdicts, evidence and events, as types.

mod label;
mod recovery;
mod restriction;
pub mod rig_fault;

pub use label::Label;
pub use recovery::Rung;
pub use restriction::{Family, Restriction};
pub use rig_fault::{ModuleFault, Part, RigFault, Unservable};
