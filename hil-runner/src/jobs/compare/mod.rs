//! Whether one qualified module can take another's place.

mod timing;

use hd44780_model::Profile;
use timing::Pace;

use crate::outcome::{
    Decision, Doubt, Habit, Incompatibility, ModuleRecord, ProfileRecord, Quantity, Record,
    Replacement, Safety,
};

/// What speaks against a replacement, and what is left open.
struct Objections {
    against: Vec<Incompatibility>,
    doubts: Vec<Doubt>,
}

/// Whether firmware that works with `old` can be trusted to work with `new`.
pub fn replacement(old: &Record, new: &Record) -> Replacement {
    let mut objections = Objections {
        against: plain_differences(&module_as_seen(old), &module_as_seen(new)),
        doubts: Vec::new(),
    };
    objections.weigh_verdicts(old, new);
    objections.weigh_profiles(old, new);
    objections.weigh_habits(old, new);
    objections.weigh_measurements(old, new);
    objections.weigh_fingerprints(old, new);

    if !objections.against.is_empty() {
        return Replacement::NotDropIn(objections.against);
    }
    if !objections.doubts.is_empty() {
        return Replacement::Unknown(objections.doubts);
    }
    Replacement::DropIn
}

impl Objections {
    fn weigh_verdicts(&mut self, old: &Record, new: &Record) {
        if old.verdict() == Decision::Untested {
            self.doubts.push(Doubt::OldUntested);
        }
        match new.verdict() {
            Decision::Reject => self.against.push(Incompatibility::Rejected),
            Decision::Untested => self.doubts.push(Doubt::NewUntested),
            Decision::Accept | Decision::Marginal => {}
        }
    }

    fn weigh_profiles(&mut self, old: &Record, new: &Record) {
        let old_profile = self.profile_of(old);
        let new_profile = self.profile_of(new);
        let (Some(old_profile), Some(new_profile)) = (old_profile, new_profile) else {
            return;
        };
        if old_profile.dialect != new_profile.dialect {
            self.against.push(Incompatibility::Profile {
                old: fitting_name(old),
                new: fitting_name(new),
            });
        }
        // Where the old profile only guesses, its firmware may wait as little as an HD44780U asks.
        let least_ns = Profile::default().power_on_wait(old.bench.module.supply).0;
        if let Some(needed_ns) = new_profile.power_on_wait_ns
            && needed_ns > old_profile.power_on_wait_ns.unwrap_or(least_ns)
        {
            self.against.push(Incompatibility::PowerOnWait(needed_ns));
        }
    }

    /// A record that is older than its `profile` key has only the name. That counts only if the
    /// module answered well enough to be measured, since the rack file may be wrong.
    fn profile_of(&mut self, record: &Record) -> Option<ProfileRecord> {
        if record.profile.is_some() || record.measurements.is_empty() {
            return record.profile.clone();
        }
        let module = &record.bench.module;
        let Ok(profile) = module.controller.parse() else {
            let name = module.controller.clone();
            self.doubts.push(Doubt::UnknownProfile(name));
            return None;
        };
        Some(ProfileRecord::new(&profile, module.supply))
    }

    fn weigh_habits(&mut self, old: &Record, new: &Record) {
        for habit in [Habit::AfterClear, Habit::AfterByte] {
            let safety = |record: &Record| record.habits.get(&habit).copied();
            match (safety(old), safety(new)) {
                (Some(Safety::NotSafe), _) | (_, Some(Safety::Safe)) => {}
                (Some(Safety::Safe), Some(Safety::NotSafe)) => {
                    self.against.push(Incompatibility::UnsafeHabit(habit));
                }
                (Some(Safety::CannotTell) | None, _) | (_, Some(Safety::CannotTell) | None) => {
                    self.doubts.push(Doubt::UnjudgedHabit(habit));
                }
            }
        }
    }

    fn weigh_measurements(&mut self, old: &Record, new: &Record) {
        let mut not_measured = Vec::new();
        let mut may_be_slower = Vec::new();
        let mut has_slower_oscillator = false;
        for quantity in Quantity::ALL {
            let (Some(before), Some(now)) = (old.measurement(quantity), new.measurement(quantity))
            else {
                not_measured.push(quantity);
                continue;
            };
            match timing::pace(before, now) {
                Pace::KeepsUp => {}
                Pace::NotMeasured => not_measured.push(quantity),
                Pace::MayBeSlower => may_be_slower.push(quantity),
                // Every busy time follows from that.
                Pace::Slower if has_slower_oscillator && quantity.is_busy_time() => {}
                Pace::Slower => {
                    has_slower_oscillator |= quantity == Quantity::Oscillator;
                    self.against.push(Incompatibility::Slower {
                        old: Box::new(before.clone()),
                        new: Box::new(now.clone()),
                    });
                }
            }
        }
        not_measured.retain(|quantity| !quantity.repeats_another());
        if !not_measured.is_empty() {
            self.doubts.push(Doubt::NotMeasured(not_measured));
        }
        if !may_be_slower.is_empty() {
            self.doubts.push(Doubt::MayBeSlower(may_be_slower));
        }
    }

    fn weigh_fingerprints(&mut self, old: &Record, new: &Record) {
        for (trial, before) in &old.fingerprint {
            if new.fingerprint.get(trial).is_some_and(|now| now != before) {
                self.against
                    .push(Incompatibility::Fingerprint(trial.clone()));
            }
        }
        let has_same_trials = old.fingerprint.keys().eq(new.fingerprint.keys());
        if !has_same_trials || old.fingerprint.is_empty() {
            self.doubts.push(Doubt::PartialFingerprint);
        }
    }
}

/// The profile that a module was tested as, unless that was named and does not fit.
fn fitting_name(record: &Record) -> String {
    let tested_as = &record.bench.module.controller;
    match record.answers_like.first() {
        Some(first) if !record.answers_like.contains(tested_as) => first.clone(),
        Some(_) | None => tested_as.clone(),
    }
}

/// As it was declared, unless a camera saw otherwise.
fn module_as_seen(record: &Record) -> ModuleRecord {
    let declared = &record.bench.module;
    let geometry_seen = record
        .camera
        .as_ref()
        .and_then(|camera| camera.geometry_seen);
    ModuleRecord {
        geometry: geometry_seen.unwrap_or(declared.geometry),
        rom: record.rom_seen.unwrap_or(declared.rom),
        ..declared.clone()
    }
}

fn plain_differences(old: &ModuleRecord, new: &ModuleRecord) -> Vec<Incompatibility> {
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
