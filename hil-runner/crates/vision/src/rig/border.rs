//! Whether the cells that were found are the whole glass.

use super::{Placement, Unseen};
use crate::{
    DOTS_ACROSS, DOTS_DOWN, DotMap, Photo, Point, Shade,
    blur::Blur,
    numeric::{Line, mean},
    plane::Plane,
    space::Grid,
};

/// From the centre of an outer dot, in dots. Another cell would have begun by here.
const MARGIN: f32 = 1.6;
/// How far beyond that the bezel may be, in half dots.
const BEZEL_STEPS: usize = 24;
/// As shares of the change in a dot: how like a clear dot bare glass is, and how unlike it a bezel.
const LIKE_GLASS: f32 = 0.45;
const UNLIKE_GLASS: f32 = 0.2;
/// This level, just past the margin, is more likely glare than a bezel.
const DAZZLING: f32 = 245.0;

/// What is seen past the cells, from the least to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Border {
    /// A cover or the picture's edge comes at once, and may hide more cells.
    Hidden,
    BareGlass,
    BareGlassAndBezel,
}

/// A larger glass shows the same first cells, so its others would be on one of these sides.
#[derive(Clone, Copy)]
enum FarSide {
    Right,
    Bottom,
}

impl Placement {
    /// The lesser of those on the right and at the bottom. The photograph shows `pattern`.
    pub fn border(&self, photo: &Photo, pattern: &DotMap<Shade>) -> Result<Border, Unseen> {
        let scene = Scene {
            photo,
            luma: self.luma(photo)?,
            grid: self.sample(photo)?.grid,
            blur: self.blur,
            pattern,
        };
        Ok(scene
            .border(FarSide::Right)
            .min(scene.border(FarSide::Bottom)))
    }
}

struct Scene<'a> {
    photo: &'a Photo,
    luma: Plane,
    grid: Grid,
    blur: Blur,
    pattern: &'a DotMap<Shade>,
}

impl Scene<'_> {
    fn border(&self, side: FarSide) -> Border {
        let Self {
            photo,
            luma,
            pattern,
            ..
        } = self;
        let shape = self.grid.shape;
        let is_on_side = |row: usize, column: usize| match side {
            FarSide::Right => column + 1 == shape.columns,
            FarSide::Bottom => row + 1 == shape.rows,
        };
        let level_at = |distance: f32| {
            let (last_x, last_y) = ((DOTS_ACROSS - 1) as f32, (DOTS_DOWN - 1) as f32);
            let (x, y) = match side {
                FarSide::Right => (last_x + distance, last_y / 2.0),
                FarSide::Bottom => (last_x / 2.0, last_y + distance),
            };
            let cells = shape
                .cells()
                .filter(|(row, column)| is_on_side(*row, *column));
            let points: Vec<Point> = cells
                .map(|(row, column)| self.grid.frame(row, column).at(x, y))
                .collect();
            let is_in_view = points.iter().all(|point| photo.contains(*point));
            let levels: Vec<f32> = points.iter().map(|point| luma.at(*point)).collect();
            is_in_view.then(|| mean(&levels))
        };

        let (mut darkness, mut levels) = (Vec::new(), Vec::new());
        for (row, column) in shape
            .cells()
            .filter(|(row, column)| is_on_side(*row, *column))
        {
            darkness.extend(
                self.blur
                    .apply(&pattern.cell(row, column).map(Shade::darkness)),
            );
            levels.extend(luma.cell(self.grid.frame(row, column)));
        }
        let slope = Line::fit(&darkness, &levels).slope;
        // The light may change quickly near a backlight, so only the outermost dots say what is
        // clear.
        let is_outermost = |index: &usize| match side {
            FarSide::Right => index % DOTS_ACROSS == DOTS_ACROSS - 1,
            FarSide::Bottom => index / DOTS_ACROSS % DOTS_DOWN == DOTS_DOWN - 1,
        };
        let outermost = (0..levels.len()).filter(is_outermost);
        let clear = mean(&Vec::from_iter(
            outermost.map(|index| levels[index] - slope * darkness[index]),
        ));
        let change = slope.abs();
        let Some(margin) =
            level_at(MARGIN).filter(|level| (level - clear).abs() < change * LIKE_GLASS)
        else {
            return Border::Hidden;
        };
        let mut beyond = (1..BEZEL_STEPS).filter_map(|step| level_at(MARGIN + step as f32 / 2.0));
        let bezel = beyond.find(|level| (level - margin).abs() > change * UNLIKE_GLASS);
        let is_dazzled = level_at(MARGIN + 2.0).is_some_and(|level| level >= DAZZLING);
        if bezel.is_some() && !is_dazzled {
            Border::BareGlassAndBezel
        } else {
            Border::BareGlass
        }
    }
}
