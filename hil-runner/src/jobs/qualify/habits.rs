//! What the busy times mean for a driver: which habitual delays are safe, and which waits to use.

use hd44780_model::Nanos;

use super::readings::Readings;
use crate::{
    bench::Target,
    outcome::{Behaviour, DriverSetting, DriverWaits, Habit, Interval, Quantity, Record, Safety},
};

/// A wait is this many times what was measured.
const SAFETY_FACTOR: f64 = 1.2;

/// The record must have its measurements and its fingerprint.
pub fn add_advice(record: &mut Record, target: &Target, busy: &Readings) {
    for (habit, busy_us) in [
        (Habit::AfterByte, busy.quick_us),
        (Habit::AfterClear, busy.slow_us),
    ] {
        record.habits.insert(habit, safety(habit, busy_us));
    }

    let waits = driver_waits(record, target, busy);
    let ours = DriverSetting::Ours {
        geometry: target.spec.geometry,
        rom: target.spec.rom,
        family: target.spec.profile.family.clone(),
        waits,
    };
    let mut behaviours = record.fingerprint.values();
    let others = DriverSetting::Others {
        waits,
        needs_home_after_clear: behaviours.any(|seen| *seen == Behaviour::ClearKeepsAddress),
    };
    record.driver_settings = vec![ours.into(), others.into()];
}

fn safety(habit: Habit, busy_us: Interval) -> Safety {
    if busy_us.high <= habit.delay_us() {
        Safety::Safe
    } else if busy_us.low > habit.delay_us() {
        Safety::NotSafe
    } else {
        Safety::CannotTell
    }
}

fn driver_waits(record: &Record, target: &Target, busy: &Readings) -> DriverWaits {
    let profile = &target.spec.profile;
    let power_on_wait = profile.power_on_wait_3v.max(profile.power_on_wait_5v);
    DriverWaits {
        power_on_us: wait_us(power_on_wait, measured_power_on_us(record)),
        instruction_us: wait_us(target.short_wait(), busy.quick_us.estimate()),
        clear_us: wait_us(target.long_wait(), busy.slow_us.estimate()),
    }
}

fn measured_power_on_us(record: &Record) -> Option<f64> {
    let power_on_ms = record.measurement(Quantity::PowerOn)?.measured()?;
    Some(power_on_ms.value * 1e3)
}

/// A measurement can lengthen the datasheet's wait. One sample never shortens it.
fn wait_us(in_datasheet: Nanos, measured_us: Option<f64>) -> f64 {
    let datasheet_us = in_datasheet.0 as f64 / 1e3;
    let needed_us = measured_us.unwrap_or(0.0) * SAFETY_FACTOR;
    datasheet_us.max(needed_us).ceil()
}
