//! Moving a grid onto the characters in a photograph. Dark dots are high in every plane here.

use super::font::{Font, Glyph};
use crate::{
    Point, Quad,
    numeric::{best_by, climb, deviation, quantile},
    plane::Plane,
    space::{CellFrame, Layout},
};

/// The correlation at which a cell helps to place the grid.
pub const LEAST_LIKENESS: f32 = 0.8;
/// A cell with less spread than this share of the boldest cells' is blank.
const LEAST_INK: f32 = 0.35;
/// At least one in so many of the cells that hold something must be a letter, for letters to count.
const FEWEST_CHARACTERS_IN: usize = 6;
/// How much the sharpness of a cell counts, beside the correlation of a letter.
const WEIGHT_OF_SPREAD: f32 = 0.5;
/// Perspective is fitted only to text that is so many cells wide.
const COLUMNS_FOR_PERSPECTIVE: usize = 6;
/// What a move of one dot costs, in correlation. It holds still what the characters leave open.
const COST_OF_MOVING: f32 = 0.02;
const ROW_GAPS: std::ops::RangeInclusive<f32> = 0.0..=2.5;
const COLUMN_GAPS: std::ops::RangeInclusive<f32> = 0.3..=2.0;

/// A character that has been found. Its cell may be outside the layout.
#[derive(Clone, Copy)]
pub struct Found<'a> {
    pub row: i32,
    pub column: i32,
    pub glyph: &'a Glyph,
    pub likeness: f32,
}

/// The likeliest character within so many half dots of a frame, its likeness, and its offset.
pub fn search<'a>(
    plane: &Plane,
    frame: &CellFrame,
    steps: i32,
    font: &'a Font,
) -> (&'a Glyph, f32, Point) {
    let nearest = |offset: Point| font.nearest_ascii(&plane.cell(&frame.shifted(offset)));
    let rough = best_by(Point::offsets(steps, 0.5), |offset| nearest(*offset).1);
    let rough = rough.map_or(Point::default(), |(offset, _)| offset);
    let fine = Point::offsets(1, 0.2).map(|offset| rough + offset);
    let offset = best_by(fine, |offset| nearest(*offset).1).map_or(rough, |(offset, _)| offset);
    let (glyph, likeness) = nearest(offset);
    (glyph, likeness, offset)
}

/// By its characters, and in rows that have none, by the sharpness of their dots.
pub fn to_whatever_is_shown(plane: &Plane, rough: &Layout, font: &Font) -> Layout {
    let inked = inked_cells(plane, rough);
    let mut layout = *rough;
    let mut found = Vec::new();
    for steps in [2, 1, 0] {
        found.clear();
        for &(row, column) in &inked {
            let (glyph, likeness, _) = search(plane, &layout.frame(row, column), steps, font);
            if likeness >= LEAST_LIKENESS && !glyph.is_one_stroke() {
                found.push(Found {
                    row,
                    column,
                    glyph,
                    likeness,
                });
            }
        }
        keep_rows_with_letters(&mut found);
        layout = to_characters(plane, &layout, &found);
    }
    // With few characters, those may be chance likenesses.
    if found.len() * FEWEST_CHARACTERS_IN < inked.len() {
        layout = *rough;
        found.clear();
    }

    let has_letters = |row: i32| found.iter().any(|found| found.row == row);
    let others: Vec<_> = inked.iter().filter(|(row, _)| !has_letters(*row)).collect();
    let spread = |layout: &Layout| -> f32 {
        let frames = others
            .iter()
            .map(|(row, column)| layout.frame(*row, *column));
        frames.map(|frame| deviation(&plane.cell(&frame))).sum()
    };
    let usual_spread = (spread(&layout) / others.len().max(1) as f32).max(1.0);
    improve(&layout, 0.2, |layout| {
        total_likeness(plane, layout, &found) + WEIGHT_OF_SPREAD * spread(layout) / usual_spread
    })
}

pub fn to_characters(plane: &Plane, layout: &Layout, found: &[Found<'_>]) -> Layout {
    improve(layout, 0.4, |layout| total_likeness(plane, layout, found))
}

/// The end of a bar graph is much like a bracket.
fn keep_rows_with_letters(found: &mut Vec<Found<'_>>) {
    let letters = found.iter().filter(|found| found.glyph.is_distinctive());
    let rows: Vec<i32> = letters.map(|letter| letter.row).collect();
    found.retain(|found| rows.contains(&found.row));
}

fn total_likeness(plane: &Plane, layout: &Layout, found: &[Found<'_>]) -> f32 {
    let each = found.iter().map(|found| {
        let samples = plane.cell(&layout.frame(found.row, found.column));
        found.glyph.likeness(&samples)
    });
    each.sum()
}

fn inked_cells(plane: &Plane, layout: &Layout) -> Vec<(i32, i32)> {
    let spread = |&(row, column): &(i32, i32)| deviation(&plane.cell(&layout.frame(row, column)));
    let cells = layout.shape.cells();
    let mut cells: Vec<_> = cells
        .map(|(row, column)| (row as i32, column as i32))
        .collect();
    let boldest = quantile(cells.iter().map(spread), 0.96);
    cells.retain(|cell| spread(cell) >= boldest * LEAST_INK);
    cells
}

fn improve(layout: &Layout, first_step: f32, score: impl Fn(&Layout) -> f32) -> Layout {
    let best = climb([0.0; 10], first_step, 0.04, |moves| {
        let moved = moved(layout, moves);
        if !ROW_GAPS.contains(&moved.gap.y) || !COLUMN_GAPS.contains(&moved.gap.x) {
            return f32::NEG_INFINITY;
        }
        let cost: f32 = moves.iter().map(|dots| dots * dots * COST_OF_MOVING).sum();
        score(&moved) - cost
    });
    moved(layout, &best)
}

/// The moves are in dots, and come in pairs of across and down. They are all but independent of
/// each other, so each can be tried alone.
fn moved(layout: &Layout, moves: &[f32; 10]) -> Layout {
    let pair = |index: usize| Point::new(moves[2 * index], moves[2 * index + 1]);
    let [shift, by_column, by_row, mut by_both, gap] = [0, 1, 2, 3, 4].map(pair);
    if layout.shape.columns < COLUMNS_FOR_PERSPECTIVE {
        by_both = Point::default();
    }
    let size = layout.size();
    let corners = layout.corner_places().map(|place| {
        let (x, y) = (2.0 * place.x / size.x - 1.0, 2.0 * place.y / size.y - 1.0);
        layout.at(place + shift + by_column * x + by_row * y + by_both * (x * y))
    });
    Layout {
        corners: Quad(corners),
        gap: layout.gap + gap,
        ..*layout
    }
}
