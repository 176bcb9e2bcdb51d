//! What each cell of a fitted grid shows. Dark dots are high in the plane.

use std::array;

use super::{
    Reading, fit,
    font::{Font, Glyph},
    reading::Content,
};
use crate::{
    DOTS_ACROSS, DOTS_DOWN, Dot, DotMap, Point, Polarity, Shade,
    blur::Blur,
    dots::CellValues,
    numeric::{Line, best_by, climb, correlation, median, quantile},
    plane::Plane,
    space::{CellFrame, Layout},
};

/// Dots that stand out by less, of 255, are not read at all.
const LEAST_INK: f32 = 10.0;
/// The correlation of a character that leaves no doubt.
const CLEAR_CHARACTER: f32 = 0.9;
/// A cell holds something if it stands out by this share of the boldest cells.
const INKED: f32 = 0.4;
/// How bold a cell should be is judged by so many of the nearest that hold something.
const NEAREST_INKED: usize = 7;
/// As shares of that: the most that a dot of a blank cell stands out, and a character's least.
const MOST_IN_BLANK: f32 = 0.3;
const LEAST_IN_CHARACTER: f32 = 0.4;
/// As such a share: a flat cell that is this much clearer than those beside it is no bare glass.
const COVERED: f32 = 0.3;
/// The most that one dot of a character may be out, as a share of a whole dot.
const MOST_ERROR: f32 = 0.62;
/// The most of the way that a character may be towards any other.
const MOST_TOWARDS_RIVAL: f32 = 0.36;
/// By how much another character, a little way off, must correlate better to raise a doubt.
const CLEARLY_LIKER: f32 = 0.03;
/// A cell may be this far from its place in the grid, in dots, as through a cheap lens.
const MOST_NUDGE: f32 = 0.45;
/// In a cell that is no character, a dot between these is not known.
const UNKNOWN_DARKNESS: std::ops::Range<f32> = 0.4..0.6;
/// Of the cells that hold something, this share must be clear, or it is no display.
const LEAST_SHARE_CLEAR: f32 = 0.34;
/// A streak is this bright in the gaps, as a share of what it is in the cell, and nowhere fainter
/// than the second share.
const STREAK_IN_GAPS: f32 = 0.85;
const EVEN_STREAK: f32 = 0.6;

struct Cell {
    row: usize,
    column: usize,
    samples: CellValues,
    without_streaks: CellValues,
    /// The likeliest character if the grid were a dot out here, and its correlation.
    nearby: (char, f32),
    /// The level of a clear dot.
    background: f32,
    /// How far its darkest dots are above that.
    ink: f32,
    /// How far its dots could go before the photograph clipped them.
    headroom: f32,
}

/// Absent if the cells do not look like a display's.
pub fn read(plane: &Plane, layout: &Layout, polarity: Polarity, font: &Font) -> Option<Reading> {
    let shape = layout.shape;
    let cells = shape.cells();
    let cells: Vec<_> = cells
        .map(|cell| Cell::sample(plane, layout, cell, polarity, font))
        .collect();
    // Unlit cells may show faintly, and be all that there is besides one character.
    let characters = cells.iter().filter(|cell| cell.nearby.1 >= CLEAR_CHARACTER);
    let boldest = quantile(cells.iter().map(|cell| cell.ink), 0.98)
        .max(median(characters.map(|cell| cell.ink)));
    let inked: Vec<_> = cells
        .iter()
        .filter(|cell| cell.ink >= boldest * INKED)
        .collect();
    if boldest < LEAST_INK {
        return None;
    }

    let judge = Judge::new(&cells, &inked, font);
    let contents: Vec<_> = cells.iter().map(|cell| judge.content(cell)).collect();
    let content = |row: usize, column: usize| &contents[row * shape.columns + column];
    let clear = inked
        .iter()
        .filter(|cell| content(cell.row, cell.column).is_clear());
    if (clear.count() as f32) < inked.len() as f32 * LEAST_SHARE_CLEAR {
        return None;
    }
    let dots = DotMap::from_cells(shape, |row, column| content(row, column).shades());
    Some(Reading::new(contents, dots, *layout, polarity))
}

impl Cell {
    fn sample(
        plane: &Plane,
        layout: &Layout,
        (row, column): (usize, usize),
        polarity: Polarity,
        font: &Font,
    ) -> Self {
        let frame = nudged(plane, layout.frame(row as i32, column as i32), font);
        let samples = plane.cell(&frame);
        let beside: [[f32; 2]; DOTS_DOWN] =
            array::from_fn(|y| [-1.0, DOTS_ACROSS as f32].map(|x| plane.at(frame.at(x, y as f32))));
        // A cell that is all dark has its background only beside it.
        let background = quantile(samples, 0.2).min(median(beside.concat()));
        let (nearby, nearby_likeness, _) = fit::search(plane, &frame, 2, font);
        let furthest = match polarity {
            Polarity::LightOnDark => f32::from(u8::MAX),
            Polarity::DarkOnLight => 0.0,
        };
        Self {
            row,
            column,
            samples,
            without_streaks: without_streaks(samples, &beside, background),
            nearby: (nearby.character, nearby_likeness),
            background,
            ink: quantile(samples, 0.96) - background,
            headroom: furthest - median(samples),
        }
    }
}

/// Takes out the slope of the light across a cell that should have these dots.
fn levelled(samples: &CellValues, dots: &CellValues) -> CellValues {
    let expected = Blur::USUAL.apply(dots);
    let line = Line::fit(&expected, samples);
    let rest: CellValues = array::from_fn(|at| samples[at] - line.at(expected[at]));
    let across = Dot::all_in_cell(0, 0).map(|dot| dot.x as f32);
    let down = Dot::all_in_cell(0, 0).map(|dot| dot.y as f32);
    let (by_x, by_y) = (Line::fit(&across, &rest), Line::fit(&down, &rest));
    array::from_fn(|at| samples[at] - by_x.at(across[at]) - by_y.at(down[at]))
}

/// A reflection may look like a dash, but it runs on through the gaps at both sides of the cell.
fn without_streaks(mut samples: CellValues, beside: &[[f32; 2]], background: f32) -> CellValues {
    for (row, [left, right]) in samples.chunks_mut(DOTS_ACROSS).zip(beside) {
        let in_gaps = left.midpoint(*right) - background;
        let in_row = median(row.iter().copied()) - background;
        let is_even = row
            .iter()
            .all(|sample| sample - background >= in_gaps * EVEN_STREAK);
        if in_gaps > 0.0 && in_gaps >= in_row * STREAK_IN_GAPS && is_even {
            for sample in row {
                *sample -= in_gaps.min(in_row);
            }
        }
    }
    samples
}

/// Moved onto the character that it holds, if it holds one.
fn nudged(plane: &Plane, frame: CellFrame, font: &Font) -> CellFrame {
    let at = |&[x, y]: &[f32; 2]| frame.shifted(Point::new(x, y));
    let likeness = |offset: &[f32; 2]| font.nearest_ascii(&plane.cell(&at(offset))).1;
    let best = climb([0.0; 2], 0.2, 0.05, |offset| {
        if offset.iter().any(|part| part.abs() > MOST_NUDGE) {
            return f32::NEG_INFINITY;
        }
        likeness(offset)
    });
    if likeness(&best) >= fit::LEAST_LIKENESS {
        return at(&best);
    }
    frame
}

struct Judge<'a> {
    cells: &'a [Cell],
    inked: &'a [&'a Cell],
    blur: Blur,
    /// Each glyph, with the samples that it would give.
    templates: Vec<(&'a Glyph, CellValues)>,
}

impl<'a> Judge<'a> {
    fn new(cells: &'a [Cell], inked: &'a [&'a Cell], font: &'a Font) -> Self {
        let mut examples = Vec::new();
        for cell in inked {
            let (glyph, likeness) = font.nearest_ascii(&cell.samples);
            if likeness >= fit::LEAST_LIKENESS {
                examples.push((glyph.dots, cell.samples));
            }
        }
        let blur = Blur::fit(&examples);
        let glyphs = font.glyphs.iter();
        Self {
            cells,
            inked,
            blur,
            templates: glyphs
                .map(|glyph| (glyph, blur.apply(&glyph.dots)))
                .collect(),
        }
    }

    fn content(&self, cell: &Cell) -> Content {
        let ink = self.ink_near(cell);
        let level = levelled(&cell.without_streaks, &[0.0; _]);
        let middle = median(level);
        let is_flat = level
            .iter()
            .all(|sample| sample - middle < ink * MOST_IN_BLANK);
        if is_flat && middle - cell.background < ink * MOST_IN_BLANK {
            // A character could hide where the light is clipped, or under a cover.
            let is_covered = self.background_beside(cell) - median(cell.samples) > ink * COVERED;
            if is_covered || cell.headroom < ink * MOST_IN_BLANK {
                return Content::Dots([Shade::Unknown; _]);
            }
            return Content::Blank;
        }
        match self.character(cell, ink) {
            Some(content) => content,
            None => Content::Dots(dots_of(cell, ink)),
        }
    }

    fn background_beside(&self, cell: &Cell) -> f32 {
        let beside = self.cells.iter().filter(|other| {
            other.row == cell.row && (1..=2).contains(&other.column.abs_diff(cell.column))
        });
        median(beside.map(|other| other.background))
    }

    fn ink_near(&self, cell: &Cell) -> f32 {
        let mut nearest = self.inked.to_vec();
        nearest
            .sort_by_key(|other| other.row.abs_diff(cell.row) + other.column.abs_diff(cell.column));
        median(nearest.iter().take(NEAREST_INKED).map(|other| other.ink))
    }

    /// Absent unless every dot suits one glyph, and no other glyph comes near.
    fn character(&self, cell: &Cell, ink: f32) -> Option<Content> {
        let ((glyph, template), likeness) = best_by(&self.templates, |(_, template)| {
            correlation(template, &cell.samples)
        })?;
        let samples = levelled(&cell.samples, &glyph.dots);
        let line = Line::fit(template, &samples);
        let errors: CellValues = array::from_fn(|at| line.undo(samples[at]) - template[at]);

        let is_bold = line.slope >= ink * LEAST_IN_CHARACTER;
        // An error counts only if it is towards the other shade.
        let towards_other = errors
            .iter()
            .zip(glyph.dots)
            .map(|(error, dot)| error * (1.0 - 2.0 * dot));
        let worst = towards_other.fold(0.0, f32::max) / self.blur.lone_dot();
        let mut rivals = self
            .templates
            .iter()
            .filter(|(rival, _)| rival.character != glyph.character);
        let has_rival =
            rivals.any(|(_, rival)| share_towards(rival, template, &errors) > MOST_TOWARDS_RIVAL);
        let (nearby, nearby_likeness) = cell.nearby;
        let may_be_misplaced = nearby != glyph.character
            && nearby_likeness > glyph.likeness(&cell.samples) + CLEARLY_LIKER;
        let fits = is_bold && likeness >= fit::LEAST_LIKENESS && worst <= MOST_ERROR;
        let is_sure = fits && !has_rival && !may_be_misplaced;
        is_sure.then_some(Content::Character {
            character: glyph.character,
            rows: glyph.rows,
            likeness,
        })
    }
}

/// How much of the way from one template to another some errors go.
fn share_towards(rival: &CellValues, template: &CellValues, errors: &CellValues) -> f32 {
    let (mut along, mut whole) = (0.0, 0.0);
    for ((rival, own), error) in rival.iter().zip(template).zip(errors) {
        along += (rival - own) * error;
        whole += (rival - own).powi(2);
    }
    along / whole
}

/// Of a cell that is no known character. `ink` is how bold its neighbours are.
fn dots_of(cell: &Cell, ink: f32) -> [Shade; DOTS_ACROSS * DOTS_DOWN] {
    cell.samples.map(|sample| {
        let darkness = (sample - cell.background) / cell.ink.max(ink * LEAST_IN_CHARACTER * 2.0);
        if UNKNOWN_DARKNESS.contains(&darkness) {
            Shade::Unknown
        } else if darkness > UNKNOWN_DARKNESS.start {
            Shade::Dark
        } else {
            Shade::Clear
        }
    })
}
