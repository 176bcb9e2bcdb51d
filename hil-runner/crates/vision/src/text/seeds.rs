//! Blobs that are shaped like one character, at any size and any angle.

use std::f32::consts::FRAC_PI_2;

use super::{
    fit::{self, Found},
    font::Font,
};
use crate::{
    DOTS_ACROSS, DOTS_DOWN, Point, Quad, Shape, numeric::best_by, plane::Plane, region::Regions,
    space::Layout,
};

/// The longer side of a character, in a plane's pixels. Other sizes are found in other planes.
const SIZES: std::ops::Range<f32> = 11.0..44.0;
/// The background is the mean within this many pixels.
const BACKGROUND_RADIUS: usize = 12;
/// Ink stands out by this share of the most that anything does within so many pixels.
const EDGE_OF_INK: f32 = 0.3;
const INK_RADIUS: usize = 5;
const LEAST_INK: f32 = 6.0;
const ANGLES_IN_QUARTER_TURN: usize = 30;
/// The first and the number of the rows that a capital fills, and a small letter.
const LETTER_ROWS: [(f32, f32); 2] = [(0.0, 7.0), (2.0, 5.0)];
/// A dot's width, as a share of its height.
const DOT_SHAPES: std::ops::Range<f32> = 0.55..1.35;
/// The correlation before the cell has been fitted, and after.
const LEAST_ROUGH_LIKENESS: f32 = 0.68;
const LEAST_LIKENESS: f32 = 0.86;

/// One character, in a layout of one cell.
pub struct Seed<'a> {
    pub layout: Layout,
    pub found: Found<'a>,
}

/// Dark dots are high in the plane. The likeliest come first.
pub fn find<'a>(plane: &Plane, font: &'a Font) -> Vec<Seed<'a>> {
    let ink = ink(plane);
    let mut regions = Regions::of(&ink);
    let mut seeds = Vec::new();
    let reduction = plane.reduction as f32;
    let plausible_area = SIZES.start as usize * 2..(SIZES.end * SIZES.end) as usize;
    for start in 0..ink.values.len() {
        if ink.values[start] <= 0.0 {
            continue;
        }
        let pixels = regions.take(start, 0.0);
        if !plausible_area.contains(&pixels.len()) {
            continue;
        }
        let points: Vec<_> = pixels.iter().map(|pixel| plane.centre_of(*pixel)).collect();
        let bounds = tightest_bounds(&points, reduction);
        if SIZES.contains(&(bounds.size.x.max(bounds.size.y) / reduction)) {
            seeds.extend(seeds_in(bounds, plane, font));
        }
    }
    seeds.sort_by(|a, b| b.found.likeness.total_cmp(&a.found.likeness));
    seeds
}

/// Positive where there is ink.
fn ink(plane: &Plane) -> Plane {
    let background = plane.mean_within(BACKGROUND_RADIUS);
    let smooth = plane.mean_within(1);
    let above = smooth.combine(&background, |value, background| value - background);
    let most = above.most_within(INK_RADIUS);
    above.combine(&most, |above, most| {
        above - LEAST_INK.max(most * EDGE_OF_INK)
    })
}

/// A rectangle at an angle.
#[derive(Clone, Copy)]
struct Bounds {
    centre: Point,
    /// Of length 1.
    across: Point,
    size: Point,
}

impl Bounds {
    fn of(points: &[Point], across: Point, pixel: f32) -> Self {
        let extent = |direction: Point| {
            let along = || points.iter().map(|point| point.dot(direction));
            let least = along().fold(f32::INFINITY, f32::min);
            let most = along().fold(f32::NEG_INFINITY, f32::max);
            (direction * least.midpoint(most), most - least + pixel / 2.0)
        };
        let (middle_across, width) = extent(across);
        let (middle_down, height) = extent(across.turned());
        Self {
            centre: middle_across + middle_down,
            across,
            size: Point::new(width, height),
        }
    }

    fn turned(self) -> Self {
        Self {
            centre: self.centre,
            across: self.across.turned(),
            size: Point::new(self.size.y, self.size.x),
        }
    }

    /// The cell of a letter that fills these bounds, and these of its rows.
    fn cell(self, (first_row, rows): (f32, f32)) -> Option<Layout> {
        let dot = Point::new(self.size.x / DOTS_ACROSS as f32, self.size.y / rows);
        if !DOT_SHAPES.contains(&(dot.x / dot.y)) {
            return None;
        }
        let width = self.across * self.size.x;
        let down = self.across.turned() * dot.y;
        let first = self.centre - width * 0.5 - down * (first_row + rows / 2.0);
        let height = down * DOTS_DOWN as f32;
        let corners = Quad([first, first + width, first + width + height, first + height]);
        Some(Layout::new(
            Shape {
                columns: 1,
                rows: 1,
            },
            corners,
        ))
    }
}

/// Many letters are boxes, so the least rectangle round them has their angle.
fn tightest_bounds(points: &[Point], pixel: f32) -> Bounds {
    let at_each_angle = (0..ANGLES_IN_QUARTER_TURN).map(|step| {
        let angle = FRAC_PI_2 * step as f32 / ANGLES_IN_QUARTER_TURN as f32;
        Bounds::of(points, Point::heading(angle), pixel)
    });
    let tightest = best_by(at_each_angle, |bounds| -bounds.size.x * bounds.size.y);
    tightest.expect("there are angles").0
}

/// A letter such as `n` is one both ways up.
fn seeds_in<'a>(mut bounds: Bounds, plane: &Plane, font: &'a Font) -> Vec<Seed<'a>> {
    let mut seeds = Vec::new();
    for _ in 0..4 {
        let cells = LETTER_ROWS.iter().filter_map(|rows| bounds.cell(*rows));
        seeds.extend(cells.filter_map(|layout| seed_in(&layout, plane, font)));
        bounds = bounds.turned();
    }
    seeds
}

fn seed_in<'a>(rough: &Layout, plane: &Plane, font: &'a Font) -> Option<Seed<'a>> {
    let nearest = |layout: &Layout| {
        let (glyph, likeness) = font.nearest_ascii(&plane.cell(&layout.frame(0, 0)));
        Found {
            row: 0,
            column: 0,
            glyph,
            likeness,
        }
    };
    let found = nearest(rough);
    if found.likeness < LEAST_ROUGH_LIKENESS || !found.glyph.is_distinctive() {
        return None;
    }
    let layout = fit::to_characters(plane, rough, &[found]);
    let found = nearest(&layout);
    let is_letter = found.likeness >= LEAST_LIKENESS && found.glyph.is_distinctive();
    is_letter.then_some(Seed { layout, found })
}
