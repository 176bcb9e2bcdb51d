//! Quantities that are known only within bounds. The name of each one gives its unit.

use serde::{Deserialize, Serialize};

/// Bounds that are further apart than this, relative to their sum, are no measurement.
const WIDEST: f64 = 0.4;
/// Two values differ once they are this fraction apart, and beyond their uncertainties.
pub const LEAST_DIFFERENCE: f64 = 0.05;

/// Bounds on a quantity.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ZERO: Self = Self {
        low: 0.0,
        high: 0.0,
    };
    pub const UNKNOWN: Self = Self {
        low: 0.0,
        high: f64::INFINITY,
    };

    pub fn middle(self) -> f64 {
        self.low.midpoint(self.high)
    }

    /// The middle, if the bounds are close enough to mean something.
    pub fn estimate(self) -> Option<f64> {
        let width = self.high - self.low;
        let is_narrow = self.high.is_finite() && width <= WIDEST * (self.high + self.low);
        is_narrow.then(|| self.middle())
    }

    pub fn uncertainty(self) -> f64 {
        (self.high - self.low) / 2.0
    }

    /// What both allow, if they agree.
    pub fn intersection(self, other: Self) -> Option<Self> {
        let low = self.low.max(other.low);
        let high = self.high.min(other.high);
        (low <= high).then_some(Self { low, high })
    }

    /// Bounds on the greater of two quantities.
    pub fn greater(self, other: Self) -> Self {
        Self {
            low: self.low.max(other.low),
            high: self.high.max(other.high),
        }
    }
}

/// An interval as it is stored and shown.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Measured {
    pub value: f64,
    /// The true value is no further away than this.
    pub uncertainty: f64,
}

impl Measured {
    /// Absent if the bounds are too far apart to mean something.
    pub fn if_narrow(interval: Interval) -> Option<Self> {
        interval.estimate()?;
        Some(Self::spanning(interval))
    }

    /// Rounds to hundredths, and so that the interval only grows.
    pub fn spanning(interval: Interval) -> Self {
        Self {
            value: (interval.middle() * 100.0).round() / 100.0,
            uncertainty: (interval.uncertainty() * 100.0 + 0.5).ceil() / 100.0,
        }
    }

    pub fn bounds(self) -> Interval {
        Interval {
            low: (self.value - self.uncertainty).max(0.0),
            high: self.value + self.uncertainty,
        }
    }

    /// Whether it is surely not `baseline`, and by enough to matter.
    pub fn differs_from(self, baseline: Self) -> bool {
        let distance = (self.value - baseline.value).abs();
        let beyond_uncertainty = distance > self.uncertainty + baseline.uncertainty;
        let fraction = (self.value / baseline.value - 1.0).abs();
        beyond_uncertainty && fraction > LEAST_DIFFERENCE
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    fn measured(value: f64, uncertainty: f64) -> Measured {
        Measured { value, uncertainty }
    }

    #[test]
    fn rounding_only_widens_an_interval() {
        let interval = Interval {
            low: 36.003,
            high: 38.003,
        };

        let rounded = Measured::spanning(interval);

        assert_eq!(rounded, measured(37.0, 1.01));
        assert_eq!(Measured::if_narrow(interval), Some(rounded));
    }

    #[rstest]
    #[case(measured(40.0, 2.0), 38.0, 42.0)]
    #[case(measured(1.0, 1.5), 0.0, 2.5)]
    fn bounds_lie_either_side_and_never_below_zero(
        #[case] measured: Measured,
        #[case] low: f64,
        #[case] high: f64,
    ) {
        assert_eq!(measured.bounds(), Interval { low, high });
    }

    #[rstest]
    #[case::far_above(measured(120.0, 3.0), true)]
    #[case::far_below(measured(80.0, 3.0), true)]
    #[case::by_too_little(measured(104.5, 0.1), false)]
    #[case::within_both_uncertainties(measured(110.0, 7.0), false)]
    #[case::just_beyond_both(measured(112.0, 7.0), true)]
    fn a_value_differs_beyond_both_uncertainties_and_five_percent(
        #[case] value: Measured,
        #[case] differs: bool,
    ) {
        assert_eq!(value.differs_from(measured(100.0, 4.0)), differs);
    }
}
