//! Outcomes as serde writes and reads them. Their JSON keys are a promise: add, but never rename.
//!
//! A reason is stored as a sentence, so the sentences are here too. Reports quote them, and no
//! decision reads them.

mod advice;
pub mod base64;
mod case;
mod glass;
pub mod measurements;
mod record;
mod sentence;

use std::fmt;

pub use case::StoredCase;
use hd44780_model::Memory;
pub use record::{StoredLook, goes_to};
pub use sentence::Sentence;
use serde::{Deserialize, Serialize};
use serde_plain::derive_display_from_serialize;

use super::{
    Answer, Behaviour, ByteSource, Decision, Ending, FileKind, GlassChecker, Habit, LimitKey,
    Measured, MismatchKind, ModuleRecord, Pattern, Quantity, Safety, Shard, Standing, Unit,
    Verdict,
};

/// The version of every JSON document and journal that is written.
pub const FORMAT_VERSION: u32 = 1;

// Reports spell these as JSON does.
derive_display_from_serialize!(Answer);
derive_display_from_serialize!(Behaviour);
derive_display_from_serialize!(ByteSource);
derive_display_from_serialize!(Decision);
derive_display_from_serialize!(Ending);
derive_display_from_serialize!(FileKind);
derive_display_from_serialize!(GlassChecker);
derive_display_from_serialize!(Habit);
derive_display_from_serialize!(LimitKey);
derive_display_from_serialize!(Pattern);
derive_display_from_serialize!(Quantity);
derive_display_from_serialize!(Safety);
derive_display_from_serialize!(Standing);
derive_display_from_serialize!(Unit);
derive_display_from_serialize!(Verdict);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Memory", rename_all = "UPPERCASE")]
pub enum StoredMemory {
    Ddram,
    Cgram,
}

/// Stored as `module_differs`.
impl From<MismatchKind> for bool {
    fn from(kind: MismatchKind) -> Self {
        kind == MismatchKind::ModuleDiffers
    }
}

impl From<bool> for MismatchKind {
    fn from(module_differs: bool) -> Self {
        if module_differs {
            Self::ModuleDiffers
        } else {
            Self::ExpectationUnmet
        }
    }
}

impl From<Shard> for (u32, u32) {
    fn from(shard: Shard) -> Self {
        (shard.part, shard.count)
    }
}

impl From<(u32, u32)> for Shard {
    fn from((part, count): (u32, u32)) -> Self {
        Self { part, count }
    }
}

impl fmt::Display for Measured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The uncertainty is rounded up, so that it still holds.
        if self.uncertainty < 5.0 {
            let uncertainty = (self.uncertainty * 10.0).ceil() / 10.0;
            write!(f, "{:.1} ± {uncertainty:.1}", self.value)
        } else {
            write!(f, "{:.0} ± {:.0}", self.value, self.uncertainty.ceil())
        }
    }
}

/// The history tells one module from the next by this.
impl fmt::Display for ModuleRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{} {} {}", self.label, self.geometry, self.controller);
        f.write_str(text.trim_start())
    }
}
