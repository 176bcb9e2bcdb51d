//! Whether one qualified module can take another's place.

use hd44780_model::{Profile, Quirk};

use crate::outcome::{Decision, Doubt, Incompatibility, ModuleRecord, Record, Replacement, Safety};

/// Whether firmware that works with `old` can be trusted to work with `new`.
pub fn replacement(old: &Record, new: &Record) -> Replacement {
    let mut against = declared_differences(&old.bench.module, &new.bench.module);
    let mut doubts = Vec::new();

    if new.verdict() == Decision::Reject {
        against.push(Incompatibility::Rejected);
    }
    if let Some(other_profile) = profile_difference(&old.bench.module, &new.bench.module) {
        against.push(other_profile);
    }
    for (habit, safety) in &old.habits {
        if *safety != Safety::Safe {
            continue;
        }
        match new.habits.get(habit) {
            Some(Safety::Safe) => {}
            Some(Safety::NotSafe) => against.push(Incompatibility::UnsafeHabit(*habit)),
            Some(Safety::CannotTell) | None => doubts.push(Doubt::UnjudgedHabit(*habit)),
        }
    }
    for (trial, before) in &old.fingerprint {
        if new.fingerprint.get(trial).is_some_and(|now| now != before) {
            against.push(Incompatibility::Fingerprint(trial.clone()));
        }
    }
    if old.verdict() == Decision::Untested {
        doubts.push(Doubt::OldUntested);
    }
    if new.verdict() == Decision::Untested {
        doubts.push(Doubt::NewUntested);
    }

    if !against.is_empty() {
        return Replacement::NotDropIn(against);
    }
    if !doubts.is_empty() {
        return Replacement::Unknown(doubts);
    }
    Replacement::DropIn
}

fn declared_differences(old: &ModuleRecord, new: &ModuleRecord) -> Vec<Incompatibility> {
    let mut differences = Vec::new();
    if old.geometry != new.geometry {
        differences.push(Incompatibility::Geometry {
            old: old.geometry,
            new: new.geometry,
        });
    }
    if old.rom != new.rom {
        differences.push(Incompatibility::Rom {
            old: old.rom,
            new: new.rom,
        });
    }
    if old.supply != new.supply {
        differences.push(Incompatibility::Supply {
            old: old.supply,
            new: new.supply,
        });
    }
    differences
}

fn profile_difference(old: &ModuleRecord, new: &ModuleRecord) -> Option<Incompatibility> {
    if Dialect::of(old) == Dialect::of(new) {
        return None;
    }
    Some(Incompatibility::Profile {
        old: old.controller.clone(),
        new: new.controller.clone(),
    })
}

/// What in a profile calls for another start-up sequence, or other row addresses. The default is
/// Hitachi's.
#[derive(Debug, Default, PartialEq)]
struct Dialect {
    quirks: Vec<Quirk>,
    extension_bit: Option<u8>,
}

impl Dialect {
    /// A record holds only its profile's name, so a user's own profile counts as Hitachi's.
    fn of(module: &ModuleRecord) -> Self {
        let Ok(profile) = module.controller.parse::<Profile>() else {
            return Self::default();
        };
        Self {
            quirks: profile.quirks,
            extension_bit: profile.extension_bit,
        }
    }
}
