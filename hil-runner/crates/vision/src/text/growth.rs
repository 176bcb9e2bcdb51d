//! Spreading a grid from one character to those that are in line with it.

use std::collections::BTreeSet;

use super::{
    fit::{self, Found, LEAST_LIKENESS},
    font::Font,
    seeds::{self, Seed},
};
use crate::{
    Photo, Point, Polarity, Shape,
    numeric::deviation,
    plane::{Channel, Plane},
    space::Layout,
};

/// Each is at most twice the last, so every size of character suits one of them.
const REDUCTIONS: [usize; 9] = [1, 2, 3, 4, 6, 9, 14, 22, 34];
/// A larger plane would take seconds.
const MOST_PIXELS: usize = 5_000_000;
const MOST_SEEDS_IN_PLANE: usize = 120;
/// Text has at least so many different letters and digits.
const FEWEST_DIFFERENT: usize = 3;
/// A character has from this share of the seed's contrast.
const LEAST_INK: f32 = 0.35;
/// With room to move, other things reach a higher correlation by chance.
const LEAST_LIKENESS_TO_JOIN: f32 = 0.85;
/// The grid is followed across this many blank columns, and more as the text gets wider.
const LEAST_REACH: i32 = 2;

/// Characters in a grid. The layout is the least that holds them all.
struct Text<'a> {
    layout: Layout,
    found: Vec<Found<'a>>,
}

/// The cells that hold the most text, of at most this shape.
pub fn largest_text(photo: &Photo, most: Shape, font: &Font) -> Option<Layout> {
    let mut best: Option<Text<'_>> = None;
    for reduction in REDUCTIONS {
        if photo.width() * photo.height() / reduction.pow(2) > MOST_PIXELS {
            continue;
        }
        for polarity in Polarity::BOTH {
            let plane = Plane::new(photo, Channel::LUMA.for_polarity(polarity), reduction);
            for text in texts_in(&plane, most, font) {
                if best.as_ref().is_none_or(|best| text.merit() > best.merit()) {
                    best = Some(text);
                }
            }
        }
    }
    best.map(|text| text.layout)
}

fn texts_in<'a>(plane: &Plane, most: Shape, font: &'a Font) -> Vec<Text<'a>> {
    let mut texts: Vec<Text<'_>> = Vec::new();
    for seed in seeds::find(plane, font).iter().take(MOST_SEEDS_IN_PLANE) {
        // A second seed in the same text is grown too, in case the first went astray.
        if texts.iter().filter(|text| text.has(seed)).count() >= 2 {
            continue;
        }
        let text = Text::grow(seed, plane, most, font);
        let letters = text
            .found
            .iter()
            .filter(|found| found.glyph.is_distinctive());
        let different: BTreeSet<_> = letters.map(|found| found.glyph.character).collect();
        if different.len() >= FEWEST_DIFFERENT {
            texts.push(text);
        }
    }
    texts
}

impl<'a> Text<'a> {
    fn grow(seed: &Seed<'a>, plane: &Plane, most: Shape, font: &'a Font) -> Self {
        let mut text = Self {
            layout: seed.layout,
            found: vec![seed.found],
        };
        let least_ink = deviation(&plane.cell(&seed.layout.frame(0, 0))) * LEAST_INK;
        let character_at = |layout: &Layout, (row, column): (i32, i32)| {
            let frame = layout.frame(row, column);
            if deviation(&plane.cell(&frame)) < least_ink {
                return None;
            }
            let (glyph, likeness, _) = fit::search(plane, &frame, 2, font);
            let found = Found {
                row,
                column,
                glyph,
                likeness,
            };
            // The end of a bar graph is much like a bracket.
            let is_in_known_row = (0..layout.shape.rows as i32).contains(&row);
            let is_telling = glyph.is_distinctive() || is_in_known_row && !glyph.is_one_stroke();
            (likeness >= LEAST_LIKENESS_TO_JOIN && is_telling).then_some(found)
        };
        while let Some(found) = text
            .free_cells(most)
            .into_iter()
            .find_map(|cell| character_at(&text.layout, cell))
        {
            text.add(found);
            text.layout = fit::to_characters(plane, &text.layout, &text.found);
        }
        text.measure_again(plane);
        text
    }

    /// Those that the text could spread to, the nearest first.
    fn free_cells(&self, most: Shape) -> Vec<(i32, i32)> {
        let (rows, columns) = (
            self.layout.shape.rows as i32,
            self.layout.shape.columns as i32,
        );
        let spare_rows = (most.rows as i32 - rows).min(columns / 2);
        let spare_columns = (most.columns as i32 - columns).min(LEAST_REACH.max(columns + 2));
        let mut cells = Vec::new();
        for row in -spare_rows..rows + spare_rows {
            for column in -spare_columns..columns + spare_columns {
                let distances = self
                    .found
                    .iter()
                    .map(|found| 2 * (found.row - row).abs() + (found.column - column).abs());
                cells.push((distances.min().unwrap_or(0), row, column));
            }
        }
        cells.retain(|(distance, ..)| *distance > 0);
        cells.sort_unstable();
        cells
            .iter()
            .map(|(_, row, column)| (*row, *column))
            .collect()
    }

    fn add(&mut self, new: Found<'a>) {
        let (first_row, first_column) = (new.row.min(0), new.column.min(0));
        let shape = Shape {
            rows: ((self.layout.shape.rows as i32).max(new.row + 1) - first_row) as usize,
            columns: ((self.layout.shape.columns as i32).max(new.column + 1) - first_column)
                as usize,
        };
        self.layout = self.layout.spanning(first_row, first_column, shape);
        self.found.push(new);
        for found in &mut self.found {
            found.row -= first_row;
            found.column -= first_column;
        }
    }

    /// Each character was found with room to move. In a true grid it needs none.
    fn measure_again(&mut self, plane: &Plane) {
        for found in &mut self.found {
            let frame = self.layout.frame(found.row, found.column);
            found.likeness = found.glyph.likeness(&plane.cell(&frame));
        }
        self.found.retain(|found| found.likeness >= LEAST_LIKENESS);
    }

    fn merit(&self) -> f32 {
        let letters = self
            .found
            .iter()
            .filter(|found| found.glyph.is_distinctive());
        letters.map(|found| found.likeness - LEAST_LIKENESS).sum()
    }

    /// Whether a seed is in it, and the same way up.
    fn has(&self, seed: &Seed<'_>) -> bool {
        let frame = seed.layout.frame(0, 0);
        let Point { x, y } = self.layout.corners.projection().undo(frame.centre);
        let is_inside = (0.0..1.0).contains(&x) && (0.0..1.0).contains(&y);
        is_inside && frame.across.dot(self.layout.frame(0, 0).across) > 0.0
    }
}
