//! Each of these gives 0 where there is too little to go by.

/// Keeps a division by the spread of equal values finite.
const TINY: f32 = 1e-6;

pub fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len().max(1) as f32
}

/// The standard deviation.
pub fn deviation(values: &[f32]) -> f32 {
    covariance(values, values).sqrt()
}

pub fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    quantile(values, 0.5)
}

/// The value that this share of the values is below.
pub fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values = Vec::from_iter(values);
    let Some(last) = values.len().checked_sub(1) else {
        return 0.0;
    };
    let rank = (last as f32 * share).round() as usize;
    *values.select_nth_unstable_by(rank, f32::total_cmp).1
}

/// From -1 to 1, whatever the gain and offset between the two.
pub fn correlation(a: &[f32], b: &[f32]) -> f32 {
    covariance(a, b) / (deviation(a) * deviation(b) + TINY)
}

pub fn covariance(a: &[f32], b: &[f32]) -> f32 {
    let (mean_a, mean_b) = (mean(a), mean(b));
    let products = a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b));
    products.sum::<f32>() / a.len().max(1) as f32
}

/// `y = slope * x + offset`.
#[derive(Debug, Clone, Copy)]
pub struct Line {
    pub slope: f32,
    pub offset: f32,
}

impl Line {
    /// By least squares.
    pub fn fit(x: &[f32], y: &[f32]) -> Self {
        let slope = covariance(x, y) / (covariance(x, x) + TINY);
        Self {
            slope,
            offset: mean(y) - slope * mean(x),
        }
    }

    pub fn at(self, x: f32) -> f32 {
        self.slope * x + self.offset
    }

    /// The `x` that gives this `y`.
    pub fn undo(self, y: f32) -> f32 {
        (y - self.offset) / self.slope
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_figures_of_a_few_values_are_as_worked_by_hand() {
        let values = [2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0];
        let falling = values.map(|value| 10.0 - 3.0 * value);

        assert_eq!(mean(&values), 5.0);
        assert_eq!(deviation(&values), 2.0);
        assert_eq!(quantile(values, 0.85), 7.0);
        assert!((correlation(&values, &falling) + 1.0).abs() < 1e-4);
        assert!((Line::fit(&values, &falling).at(20.0) + 50.0).abs() < 1e-3);
    }

    #[test]
    fn nothing_correlates_with_a_flat_patch() {
        assert_eq!(correlation(&[1.0, 1.0], &[0.0, 5.0]), 0.0);
        assert_eq!(median([]), 0.0);
    }
}
