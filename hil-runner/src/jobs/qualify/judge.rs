//! How a measurement stands against its limit.

use crate::outcome::{
    Interval, Limit, LimitSide, LimitSource, Measured, Measurement, Obstacle, Quantity, Reading,
    ReadingKind, Status,
};

/// An uncertainty beyond this fraction of the limit is wide, unless the marginal band is wider.
const WIDE: f64 = 0.1;

/// Where some bounds lie, against the limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Position {
    Inside,
    /// The true value may be on either side.
    Across,
    /// Beyond all uncertainty.
    Past,
}

/// `band` is the width of the marginal band, as a fraction of the limit.
pub fn judge(
    quantity: Quantity,
    found: Result<Interval, Obstacle>,
    limit: Limit,
    band: f64,
) -> Measurement {
    let (reading, status) = match found {
        Ok(bounds) if is_informative(quantity, bounds, limit, band) => {
            let reading = Reading {
                measured: Measured::spanning(bounds),
                margin: margin(bounds, limit),
            };
            (Ok(reading), status(bounds, limit, band))
        }
        Ok(_) => (Err(Obstacle::BenchTooSlow.into()), Status::NotMeasured),
        Err(obstacle) => (Err(obstacle.into()), Status::NotMeasured),
    };
    Measurement {
        quantity,
        limit,
        kind: found.map_or(ReadingKind::Bracketed, kind_of),
        reading,
        status,
    }
}

fn kind_of(bounds: Interval) -> ReadingKind {
    if bounds.low == 0.0 && bounds.high.is_finite() {
        ReadingKind::UpperBound
    } else {
        ReadingKind::Bracketed
    }
}

fn position(bounds: Interval, limit: Limit) -> Position {
    let low_is_past = limit.margin_of(bounds.low) < 0.0;
    let high_is_past = limit.margin_of(bounds.high) < 0.0;
    match (low_is_past, high_is_past) {
        (false, false) => Position::Inside,
        (true, true) => Position::Past,
        (true, false) | (false, true) => Position::Across,
    }
}

/// Bounds that are far apart, or wide and on both sides of the limit, tell nothing.
fn is_informative(quantity: Quantity, bounds: Interval, limit: Limit, band: f64) -> bool {
    if !bounds.high.is_finite() {
        return false;
    }
    // A pulse that was missed is the module's doing, however coarsely the bench times it.
    if quantity == Quantity::EnablePulse && kind_of(bounds) == ReadingKind::Bracketed {
        return true;
    }
    let has_estimate = bounds.estimate().is_some();
    let is_wide = match limit.side {
        LimitSide::Maximum => bounds.uncertainty() > band.max(WIDE) * limit.value,
        // A coarse figure for the oscillator is all that a backpack gives.
        LimitSide::Minimum => false,
    };
    match (position(bounds, limit), kind_of(bounds)) {
        (Position::Past, _) => true,
        (Position::Inside, ReadingKind::UpperBound) => true,
        (Position::Inside, ReadingKind::Bracketed) => has_estimate,
        (Position::Across, ReadingKind::UpperBound) => false,
        (Position::Across, ReadingKind::Bracketed) => has_estimate && !is_wide,
    }
}

fn margin(bounds: Interval, limit: Limit) -> f64 {
    match kind_of(bounds) {
        ReadingKind::Bracketed => limit.margin_of(bounds.middle()),
        ReadingKind::UpperBound => limit.margin_of(bounds.high),
    }
}

/// Only a value that is past a confirmed limit, beyond all uncertainty, fails.
fn status(bounds: Interval, limit: Limit, band: f64) -> Status {
    let position = position(bounds, limit);
    if position == Position::Past && limit.source != LimitSource::Guess {
        return Status::Fail;
    }
    // An upper bound that is near the limit shows the bench's speed, and not the module's.
    if kind_of(bounds) == ReadingKind::UpperBound {
        return Status::Ok;
    }
    if position != Position::Inside || margin(bounds, limit) < band {
        return Status::Marginal;
    }
    Status::Ok
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    const BAND: f64 = 0.05;
    const AT_MOST_100: Limit = Limit {
        side: LimitSide::Maximum,
        value: 100.0,
        marginal_from: 95.0,
        source: LimitSource::Profile,
    };

    fn status_of(low: f64, high: f64, limit: Limit) -> Status {
        judge(Quantity::Clear, Ok(Interval { low, high }), limit, BAND).status
    }

    #[rstest]
    #[case::well_inside(80.0, 82.0, Status::Ok)]
    #[case::in_the_band(96.0, 98.0, Status::Marginal)]
    #[case::on_the_limit(100.0, 100.0, Status::Marginal)]
    #[case::narrowly_across(85.0, 101.0, Status::Marginal)]
    #[case::across_and_not_quite_wide(85.0, 105.0, Status::Marginal)]
    #[case::widely_across(80.0, 110.0, Status::NotMeasured)]
    #[case::inside_and_far_apart(10.0, 90.0, Status::NotMeasured)]
    #[case::just_past(100.1, 100.2, Status::Fail)]
    #[case::past_and_far_apart(101.0, 900.0, Status::Fail)]
    #[case::upper_bound_inside(0.0, 99.0, Status::Ok)]
    #[case::upper_bound_past(0.0, 101.0, Status::NotMeasured)]
    #[case::unbounded(150.0, f64::INFINITY, Status::NotMeasured)]
    fn bounds_are_judged_against_a_maximum(
        #[case] low: f64,
        #[case] high: f64,
        #[case] expected: Status,
    ) {
        assert_eq!(status_of(low, high, AT_MOST_100), expected);
    }

    #[rstest]
    #[case::well_above(120.0, 122.0, Status::Ok)]
    #[case::in_the_band(101.0, 103.0, Status::Marginal)]
    #[case::widely_across(90.0, 150.0, Status::Marginal)]
    #[case::just_below(99.0, 99.9, Status::Fail)]
    fn bounds_are_judged_against_a_minimum(
        #[case] low: f64,
        #[case] high: f64,
        #[case] expected: Status,
    ) {
        let at_least_100 = Limit {
            side: LimitSide::Minimum,
            marginal_from: 105.0,
            ..AT_MOST_100
        };
        assert_eq!(status_of(low, high, at_least_100), expected);
    }

    #[test]
    fn a_value_past_a_guessed_limit_is_only_marginal() {
        let guessed = Limit {
            source: LimitSource::Guess,
            ..AT_MOST_100
        };
        assert_eq!(status_of(200.0, 201.0, guessed), Status::Marginal);
    }
}
