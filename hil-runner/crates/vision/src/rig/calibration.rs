//! All that it takes to read a photograph dot by dot.

use super::{
    Defects, Placement, Unseen, View, contrast,
    levels::{Levels, sharpened},
    surround::Shake,
};
use crate::{
    DotMap, Photo,
    numeric::{Line, climb, mean, median},
    plane::Plane,
    space::Grid,
};

/// How far the dots themselves may move the grid, in dots. At a whole dot, a wrong place fits too.
const FINE_SHAKE: f32 = 0.3;
const FINE_SHAKE_WITH_NO_SURROUND: f32 = 0.9;
/// Fewer dark dots than this say nothing of the grid's place or of the exposure.
const FEWEST_DARK_DOTS: usize = 12;
/// How far the dots may correct the exposure that the surround gave, in darkness.
const MOST_CORRECTION: f32 = 0.3;

#[derive(Debug, Clone)]
pub struct Calibration {
    pub placement: Placement,
    pub defects: Defects,
    levels: Levels,
}

impl Placement {
    /// See [`LEAST_CONTRAST`](super::LEAST_CONTRAST). The photographs have all dots off and on.
    pub fn contrast(&self, off: &Photo, on: &Photo) -> Result<f32, Unseen> {
        let off_levels = self.sample(off)?.levels;
        let on_levels = self.sample(on)?.levels;
        contrast::measure(&off_levels, &on_levels, self.polarity, on)
    }

    /// Where dots are smallest.
    pub fn pixels_per_dot(&self) -> f32 {
        self.pixels_per_dot
    }

    fn mean_levels(&self, photos: &[Photo]) -> Result<DotMap<f32>, Unseen> {
        let mut all = Vec::new();
        for photo in photos {
            all.push(self.sample(photo)?.levels);
        }
        Ok(DotMap::from_fn(self.grid.shape, |dot| {
            mean(&Vec::from_iter(all.iter().map(|levels| levels[dot])))
        }))
    }
}

impl Calibration {
    /// From some photographs with all dots off, and some with all dots on.
    pub fn new(placement: Placement, off: &[Photo], on: &[Photo]) -> Result<Self, Unseen> {
        let off = placement.mean_levels(off)?;
        let on = placement.mean_levels(on)?;
        let (levels, defects) = Levels::learn(&off, &on, placement.blur, placement.polarity)?;
        Ok(Self {
            placement,
            defects,
            levels,
        })
    }

    pub fn read(&self, photo: &Photo) -> Result<View, Unseen> {
        let placement = &self.placement;
        let luma = placement.luma(photo)?;
        let (grid, exposure) = placement.surround.follow(&luma, &placement.grid)?;
        let grid = self.settle_on_dots(grid, &luma, exposure);
        let darkness = self.corrected(self.darkness(&grid, &luma, exposure));
        Ok(View {
            darkness: sharpened(&darkness, placement.blur),
            is_burnt_out: self.levels.burn_out_at(exposure),
        })
    }

    fn darkness(&self, grid: &Grid, luma: &Plane, exposure: Line) -> DotMap<f32> {
        self.levels.darkness_at(&grid.sample(luma), exposure)
    }

    /// Dark dots are darkest when they are sampled in their middles.
    fn settle_on_dots(&self, grid: Grid, luma: &Plane, exposure: Line) -> Grid {
        let before = self.darkness(&grid, luma, exposure);
        let dark_dots = before.values().iter().filter(|darkness| **darkness > 0.4);
        if dark_dots.count() < FEWEST_DARK_DOTS {
            return grid;
        }
        let furthest = if self.placement.surround.has_features() {
            FINE_SHAKE
        } else {
            FINE_SHAKE_WITH_NO_SURROUND
        };
        let moved = |&[x, y]: &[f32; 2]| Shake::new(&grid, [x, y, 0.0, 0.0]).of_grid(&grid);
        moved(&climb([0.0; 2], furthest / 2.0, 0.04, |shift| {
            if shift.iter().any(|part| part.abs() > furthest) {
                return f32::NEG_INFINITY;
            }
            let darkness = self.darkness(&moved(shift), luma, exposure);
            let squares = darkness.values().iter().map(|value| value.max(0.0).powi(2));
            squares.sum()
        }))
    }

    /// A camera's response is not quite a straight line, so the exposure that the surround gave is
    /// corrected by the dots, and then cell by cell for light that has shifted.
    fn corrected(&self, darkness: DotMap<f32>) -> DotMap<f32> {
        let shape = darkness.shape();
        let blur = self.placement.blur;
        let rounded = sharpened(&darkness, blur).map(|value| f32::from(value > 0.5));
        let ideal = DotMap::from_cells(shape, |row, column| blur.apply(rounded.cell(row, column)));

        let dark_dots = rounded.values().iter().sum::<f32>() as usize;
        let clear_dots = rounded.values().len() - dark_dots;
        let mut gain = 1.0;
        if dark_dots.min(clear_dots) >= FEWEST_DARK_DOTS {
            let slope = Line::fit(ideal.values(), darkness.values()).slope;
            gain = slope.clamp(1.0 - MOST_CORRECTION, 1.0 + MOST_CORRECTION);
        }
        DotMap::from_cells(shape, |row, column| {
            let cell = darkness.cell(row, column).map(|value| value / gain);
            let errors = cell.iter().zip(ideal.cell(row, column));
            let offset = median(errors.map(|(value, ideal)| value - ideal));
            cell.map(|value| value - offset.clamp(-MOST_CORRECTION, MOST_CORRECTION))
        })
    }
}
