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

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;
    use crate::outcome::{Limit, Measured, Quantity, Reading, ReadingKind, Status};

    /// To within 1%, against a limit of 200.
    fn measured(value: f64, side: LimitSide) -> Measurement {
        let bounds = Interval {
            low: value * 0.99,
            high: value * 1.01,
        };
        Measurement {
            quantity: Quantity::Clear,
            limit: Limit {
                side,
                value: 200.0,
                marginal_from: 200.0,
                source: LimitSource::Profile,
            },
            kind: ReadingKind::Bracketed,
            reading: Ok(Reading {
                measured: Measured::spanning(bounds),
                margin: 0.0,
            }),
            status: Status::Ok,
        }
    }

    #[rstest]
    #[case::within_the_limit(100.0, 190.0, LimitSide::Maximum, Pace::KeepsUp)]
    #[case::across_the_limit(100.0, 200.0, LimitSide::Maximum, Pace::MayBeSlower)]
    #[case::past_the_limit(100.0, 210.0, LimitSide::Maximum, Pace::Slower)]
    #[case::as_slow_as_the_old(300.0, 305.0, LimitSide::Maximum, Pace::KeepsUp)]
    #[case::about_5_percent_slower(300.0, 315.0, LimitSide::Maximum, Pace::MayBeSlower)]
    #[case::surely_slower(300.0, 330.0, LimitSide::Maximum, Pace::Slower)]
    #[case::frequency_within(270.0, 210.0, LimitSide::Minimum, Pace::KeepsUp)]
    #[case::frequency_past(270.0, 190.0, LimitSide::Minimum, Pace::Slower)]
    fn a_new_module_is_held_to_the_limit_or_to_what_the_old_one_needed(
        #[case] old: f64,
        #[case] new: f64,
        #[case] side: LimitSide,
        #[case] expected: Pace,
    ) {
        assert_eq!(pace(&measured(old, side), &measured(new, side)), expected);
    }
}
