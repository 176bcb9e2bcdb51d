//! Whether a new module keeps up with firmware that was written for an old one.
//!
//! Such firmware gives a module as much time as the old one's limit allows, or as the old one
//! needed if that is more.

use crate::outcome::{Interval, LEAST_DIFFERENCE, LimitSide, LimitSource, Measurement};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    KeepsUp,
    /// Beyond all uncertainty.
    Slower,
    MayBeSlower,
    NotMeasured,
}

/// Both are of one quantity.
pub fn pace(old: &Measurement, new: &Measurement) -> Pace {
    let Some(needs) = time_needed(new) else {
        return Pace::NotMeasured;
    };
    let needed = time_needed(old).unwrap_or(Interval::UNKNOWN);
    let needed_at_least = needed.low * (1.0 + LEAST_DIFFERENCE);
    let needed_at_most = needed.high * (1.0 + LEAST_DIFFERENCE);
    let limit = as_time(old.limit.value, old.limit.side);

    let is_within_limit = match old.limit.source {
        LimitSource::Profile | LimitSource::User => needs.high <= limit,
        // Nobody's firmware was written to a guess of ours, so the two must also measure alike.
        LimitSource::Guess => {
            needs.high <= limit && needed.high.is_finite() && needs.high <= needed_at_most
        }
    };
    if is_within_limit || needs.high <= needed_at_least {
        return Pace::KeepsUp;
    }
    if needs.low > limit && needs.low > needed_at_most {
        return Pace::Slower;
    }
    Pace::MayBeSlower
}

fn time_needed(measurement: &Measurement) -> Option<Interval> {
    let bounds = measurement.measured()?.bounds();
    let one_end = as_time(bounds.low, measurement.limit.side);
    let other_end = as_time(bounds.high, measurement.limit.side);
    Some(Interval {
        low: one_end.min(other_end),
        high: one_end.max(other_end),
    })
}

/// A frequency is weighed by its period.
fn as_time(value: f64, side: LimitSide) -> f64 {
    match side {
        LimitSide::Maximum => value,
        LimitSide::Minimum => 1.0 / value,
    }
}
