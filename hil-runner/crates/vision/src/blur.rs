//! How much of a dot spills into its neighbours. The gaps keep cells apart, so each is done alone.

use std::array;

use crate::{
    DOTS_ACROSS, DOTS_DOWN,
    dots::CellValues,
    numeric::{climb, correlation},
};

/// Past this, a checkerboard has next to no contrast left.
const MOST_SPILL: f32 = 0.42;
const SHARPENING_ROUNDS: usize = 10;

/// What each neighbour adds to a dot's sample, as a share of what the dot itself does.
#[derive(Debug, Clone, Copy)]
pub struct Blur {
    across: f32,
    down: f32,
}

impl Blur {
    /// For when it has not been measured.
    pub const USUAL: Self = Self::even(0.2);

    pub const fn even(spill: f32) -> Self {
        Self {
            across: spill,
            down: spill,
        }
    }

    /// The one that best explains some cells, each given as its dots and its samples.
    pub fn fit(cells: &[(CellValues, CellValues)]) -> Self {
        let of = |spills: &[f32; 2]| Self {
            across: spills[0].clamp(0.0, MOST_SPILL),
            down: spills[1].clamp(0.0, MOST_SPILL),
        };
        let best = climb([Self::USUAL.across; 2], 0.08, 0.01, |spills| {
            let fits = cells
                .iter()
                .map(|(dots, samples)| correlation(&of(spills).apply(dots), samples));
            fits.sum()
        });
        of(&best)
    }

    /// The sample of a dark dot with no dark neighbour. Amid dark dots it is 1.
    pub fn lone_dot(self) -> f32 {
        1.0 / ((1.0 + 2.0 * self.across) * (1.0 + 2.0 * self.down))
    }

    /// The samples that these dots would give.
    pub fn apply(self, dots: &CellValues) -> CellValues {
        array::from_fn(|index| (dots[index] + self.spill_into(index, dots)) * self.lone_dot())
    }

    /// The dots that would give these samples. Neighbours are taken to be between clear and dark,
    /// which keeps noise from growing.
    pub fn undo(self, samples: &CellValues) -> CellValues {
        let mut dots = *samples;
        let mut bounded = samples.map(|sample| sample.clamp(0.0, 1.0));
        for _ in 0..SHARPENING_ROUNDS {
            for index in 0..dots.len() {
                dots[index] = samples[index] / self.lone_dot() - self.spill_into(index, &bounded);
                bounded[index] = dots[index].clamp(0.0, 1.0);
            }
        }
        dots
    }

    fn spill_into(self, index: usize, dots: &CellValues) -> f32 {
        let (x, y) = (index % DOTS_ACROSS, index / DOTS_ACROSS);
        let beside = |index: usize| {
            let left = if x > 0 { dots[index - 1] } else { 0.0 };
            let right = if x + 1 < DOTS_ACROSS {
                dots[index + 1]
            } else {
                0.0
            };
            self.across * (left + right)
        };
        let whole_row = |index: usize| dots[index] + beside(index);
        let mut spill = beside(index);
        if y > 0 {
            spill += self.down * whole_row(index - DOTS_ACROSS);
        }
        if y + 1 < DOTS_DOWN {
            spill += self.down * whole_row(index + DOTS_ACROSS);
        }
        spill
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dots::glyph_values;

    #[test]
    fn a_lone_dot_spills_into_its_eight_neighbours() {
        let samples = Blur::even(0.25).apply(&glyph_values(&[0, 0x08, 0, 0, 0, 0, 0, 0]));

        let in_36ths = samples.map(|sample| (sample * 36.0).round() as u8);
        assert_eq!(
            in_36ths[..15],
            [1, 4, 1, 0, 0, 4, 16, 4, 0, 0, 1, 4, 1, 0, 0]
        );
    }

    #[test]
    fn a_blurred_checkerboard_is_measured_and_made_sharp_again() {
        let dots = glyph_values(&[0x15, 0x0A, 0x15, 0x0A, 0x1F, 0x1B, 0x1F, 0x04]);
        let samples = Blur::even(0.33).apply(&dots);

        let sharp = Blur::fit(&[(dots, samples)]).undo(&samples);

        for (found, dot) in sharp.iter().zip(dots) {
            assert!((found - dot).abs() < 0.15, "{sharp:?}");
        }
    }
}
