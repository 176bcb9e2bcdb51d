//! The phrases that a record's reports share.

use crate::{
    outcome::{Habit, Look, Measurement, Record, Status},
    report::words::totals,
};

pub const SIMULATED: &str =
    "This bench is simulated, so the record says nothing of a physical module.";

/// Who made the module or, failing that, the bench's name.
pub fn title(record: &Record) -> String {
    let label = record.bench.module.label.to_string();
    if label.is_empty() {
        return format!("bench {}", record.bench.name);
    }
    label
}

/// What follows the title in the verdict's own line.
pub fn glass_remark(record: &Record) -> &'static str {
    match record.glass_checked_by {
        Some(_) => "",
        None => " (the glass was not checked)",
    }
}

/// Absent unless a camera got as far as finding the glass.
pub fn camera(record: &Record) -> Option<String> {
    let camera = record.camera.as_ref()?;
    let mut facts = vec![format!("a {} glass", camera.geometry_seen?)];
    facts.extend(record.rom_seen.map(|rom| format!("the {rom} ROM")));
    facts.extend(
        camera
            .contrast
            .map(|contrast| format!("a contrast of {contrast:.2}")),
    );
    facts.extend(
        camera
            .pixels_per_dot
            .map(|size| format!("{size:.1} pixels a dot")),
    );
    Some(format!(
        "In {} pictures the camera saw {}.",
        camera.pictures,
        facts.join(", ")
    ))
}

pub fn scenario_totals(record: &Record) -> String {
    totals(|standing| record.cases(standing).count())
}

/// What the verdict does not cover. Absent if everything was measured, or nothing.
pub fn not_measured(record: &Record) -> Option<String> {
    let mut labels = Vec::new();
    for measurement in &record.measurements {
        if measurement.status == Status::NotMeasured {
            labels.push(measurement.quantity.label());
        }
    }
    (!labels.is_empty()).then(|| format!("Not measured: {}.", labels.join(", ")))
}

/// Absent if the busy times were not measured.
pub fn habits(record: &Record) -> Option<String> {
    let after_byte = record.habits.get(&Habit::AfterByte)?;
    let after_clear = record.habits.get(&Habit::AfterClear)?;
    Some(format!(
        "The habitual 40 µs after a byte: {after_byte}. \
         The habitual 2 ms after clear: {after_clear}."
    ))
}

pub fn status(status: Status) -> &'static str {
    match status {
        Status::Ok => "ok",
        Status::Marginal => "marginal",
        Status::Fail => "fail",
        Status::NotMeasured => "not measured",
    }
}

/// Its status, or why it was not measured.
pub fn remark(measurement: &Measurement) -> String {
    match &measurement.reading {
        Ok(_) => status(measurement.status).into(),
        Err(obstacle) => obstacle.to_string(),
    }
}

pub fn look(look: &Look) -> String {
    format!("{}: {}", look.pattern, look.answer)
}

/// A fingerprint's key, for people.
pub fn trial(key: &str) -> String {
    key.replace('_', " ")
}
