//! Whether a module replaces the first, in words.

use hil_console::terminal::printable;
use serde::Serialize;

use crate::{
    outcome::{Doubt, Incompatibility, Quantity, Record, Replacement},
    report::qualify::words::{title, trial},
};

#[derive(Debug, Serialize)]
pub struct DropInAnswer {
    module: String,
    pub drop_in: DropIn,
    reasons: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum DropIn {
    Yes,
    No,
    Unknown,
}

serde_plain::derive_display_from_serialize!(DropIn);

impl DropInAnswer {
    pub fn new(old: &Record, new: &Record, replacement: &Replacement) -> Self {
        let (drop_in, reasons) = match replacement {
            Replacement::DropIn => (DropIn::Yes, Vec::new()),
            Replacement::NotDropIn(found) => {
                (DropIn::No, found.iter().map(incompatibility).collect())
            }
            Replacement::Unknown(doubts) => {
                let reasons = doubts.iter().map(|found| doubt(found, old, new));
                (DropIn::Unknown, reasons.collect())
            }
        };
        Self {
            module: printable(&title(new)),
            drop_in,
            reasons: reasons.iter().map(|reason| printable(reason)).collect(),
        }
    }

    pub fn sentence(&self, first: &str) -> String {
        let verb = match self.drop_in {
            DropIn::Yes => "is",
            DropIn::No => "is not",
            DropIn::Unknown => "may or may not be",
        };
        let grounds = match self.drop_in {
            DropIn::Yes => "as far as read-back can tell".into(),
            DropIn::No | DropIn::Unknown => format!("because {}", self.reasons.join("; ")),
        };
        let module = &self.module;
        format!("{module} {verb} a drop-in replacement for {first}, {grounds}.")
    }
}

fn incompatibility(incompatibility: &Incompatibility) -> String {
    match incompatibility {
        Incompatibility::Geometry { old, new } => format!("its geometry is {new}, not {old}"),
        Incompatibility::Rom { old, new } => format!("its ROM is {new}, not {old}"),
        Incompatibility::Supply { old, new } => format!("its supply is {new}, not {old}"),
        Incompatibility::Rejected => "it was rejected".into(),
        Incompatibility::Profile { old, new } => format!("it needs the {new} profile, not {old}"),
        Incompatibility::PowerOnWait(nanos) => {
            format!(
                "its profile needs {} ms after power-on",
                *nanos as f64 / 1e6
            )
        }
        Incompatibility::Slower { old, new } => format!(
            "it is slower in {} ({} against {}, where the limit was {})",
            labels(&[new.quantity]),
            new.value_text(),
            old.value_text(),
            old.limit_text()
        ),
        Incompatibility::UnsafeHabit(habit) => {
            format!("a fixed delay of {habit} is not safe on it")
        }
        Incompatibility::Fingerprint(key) => format!("it differs in {}", trial(key)),
    }
}

fn doubt(doubt: &Doubt, old: &Record, new: &Record) -> String {
    match doubt {
        Doubt::UnjudgedHabit(habit) => format!("a fixed delay of {habit} may not be safe on it"),
        Doubt::NotMeasured(quantities) => {
            format!("these were not measured: {}", labels(quantities))
        }
        Doubt::MayBeSlower(quantities) => format!("it may be slower in {}", labels(quantities)),
        Doubt::UnknownProfile(name) => {
            format!("a record does not say what the {name} profile holds, so qualify that again")
        }
        Doubt::PartialFingerprint => "a fingerprint is missing or incomplete".into(),
        Doubt::OldUntested => format!("{} was not tested", title(old)),
        Doubt::NewUntested => format!("{} was not tested", title(new)),
    }
}

fn labels(quantities: &[Quantity]) -> String {
    let labels: Vec<_> = quantities.iter().map(|quantity| quantity.label()).collect();
    labels.join(", ")
}
