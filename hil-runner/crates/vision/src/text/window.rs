//! Where some text is in its glass. Blank cells may not show at all, so it goes by the bezel, in
//! whose window the cells are centred.

use crate::{
    Photo, Point, Shape,
    numeric::{best_by, median, quantile},
    space::Layout,
};

/// All lengths here are in dots.
const STEP: f32 = 0.25;
/// Between the cells and the bezel.
const NARROWEST_MARGIN: f32 = 0.5;
const WIDEST_MARGIN: f32 = 10.0;
/// How much two margins may differ, since the bezel stands above the glass. It is half a cell.
const MOST_LOPSIDED: f32 = 6.0;
/// An edge is measured by the colours this far to each side.
const STEP_SAMPLES: [f32; 3] = [0.75, 1.75, 2.75];
/// An edge runs along this share of the text.
const ALONG_EDGE: f32 = 0.7;
const LEAST_FIT: f32 = 0.4;
const MOST_ABOVE_OLED: f32 = 30.0;
/// In its brightest colour.
const LIT_GLASS: f32 = 80.0;

/// The whole grid round some text. Absent if its place is open to doubt.
pub fn place(photo: &Photo, text: &Layout, shape: Shape) -> Option<Layout> {
    let size = text.size();
    let glass = colour_of_glass(photo, text);
    let bezel = Bezel::round(glass);
    let ceiling = bezel.ceiling;
    let colour = |x: f32, y: f32| {
        let colour = photo.colour_at(text.at(Point::new(x, y)));
        [0, 1, 2].map(|part| colour[part].min(ceiling[part]))
    };
    let columns = Axis {
        bezel,
        spare_cells: shape.columns - text.shape.columns,
        pitch: text.pitch().x,
        length: size.x,
    };
    let columns_before = columns.cells_before(size.y, colour)?;
    let rows = Axis {
        bezel,
        spare_cells: shape.rows - text.shape.rows,
        pitch: text.pitch().y,
        length: size.y,
    };
    let rows_before = rows.cells_before(size.x, |y, x| colour(x, y))?;
    Some(text.spanning(-(rows_before as i32), -(columns_before as i32), shape))
}

/// Most dots of a character are clear.
fn colour_of_glass(photo: &Photo, text: &Layout) -> [f32; 3] {
    let size = text.size();
    let mut colours = Vec::new();
    for y in 0..size.y as usize {
        for x in 0..size.x as usize {
            colours.push(photo.colour_at(text.at(Point::new(x as f32 + 0.5, y as f32 + 0.5))));
        }
    }
    [0, 1, 2].map(|part| quantile(colours.iter().map(|colour| colour[part]), 0.4))
}

/// What to expect of the bezel's edge. Edges are measured as differences in colour.
#[derive(Clone, Copy)]
struct Bezel {
    /// Colours are cut off at this.
    ceiling: [f32; 3],
    /// An edge that is as clear as it need be.
    clear_edge: f32,
    /// An edge inside the window that is this share of the bezel's own does little harm.
    harmless_share: f32,
    /// The likeliest place must beat the next by this factor.
    least_lead: f32,
}

impl Bezel {
    fn round(glass: [f32; 3]) -> Self {
        if glass.iter().any(|level| *level >= LIT_GLASS) {
            // It is darker than lit glass, so whatever is brighter is a bar graph or the backlight.
            return Self {
                ceiling: glass,
                clear_edge: 60.0,
                harmless_share: 0.3,
                least_lead: 1.5,
            };
        }
        // It is only a little greyer than an OLED, and its outer edge is far clearer.
        Self {
            ceiling: glass.map(|level| level + MOST_ABOVE_OLED),
            clear_edge: 18.0,
            harmless_share: 0.0,
            least_lead: 4.0,
        }
    }

    /// From 0 to 1.
    fn fit(&self, edge: f32, strongest_inside: f32) -> f32 {
        let harmless = (self.clear_edge / 3.0).max(edge * self.harmless_share);
        (edge / self.clear_edge).min(1.0) / (1.0 + (strongest_inside / harmless).powi(2))
    }
}

/// The text, along its rows or its columns.
struct Axis {
    bezel: Bezel,
    spare_cells: usize,
    pitch: f32,
    length: f32,
}

impl Axis {
    /// `colour` takes a place along this axis, and then one across it, from 0 to `breadth`.
    fn cells_before(&self, breadth: f32, colour: impl Fn(f32, f32) -> [f32; 3]) -> Option<usize> {
        if self.spare_cells == 0 {
            return Some(0);
        }
        let reach = self.spare_cells as f32 * self.pitch + WIDEST_MARGIN;
        let outward = |start: f32, sign: f32| -> Vec<f32> {
            let places = (0..=steps(reach)).map(|step| start + sign * step as f32 * STEP);
            places
                .map(|place| edge_at(place, breadth, &colour))
                .collect()
        };
        let before = outward(0.0, -1.0);
        let after = outward(self.length, 1.0);

        let fit = |cells_before: usize| {
            let blank_before = steps(cells_before as f32 * self.pitch);
            let blank_after = steps((self.spare_cells - cells_before) as f32 * self.pitch);
            window_fit(
                &margins(&before, blank_before, self.bezel),
                &margins(&after, blank_after, self.bezel),
            )
        };
        let (best, best_fit) = best_by(0..=self.spare_cells, |cells| fit(*cells))?;
        let others = (0..=self.spare_cells).filter(|cells| *cells != best);
        let (_, next_fit) = best_by(others, |cells| fit(*cells))?;
        (best_fit >= LEAST_FIT && best_fit >= next_fit * self.bezel.least_lead).then_some(best)
    }
}

fn steps(length: f32) -> usize {
    (length / STEP) as usize
}

/// How much the colour steps, nearly all along a line. A character's stroke is no step, since the
/// colour comes back within a dot or two.
fn edge_at(place: f32, breadth: f32, colour: impl Fn(f32, f32) -> [f32; 3]) -> f32 {
    let mut sharp = Vec::new();
    let mut lasting = Vec::new();
    for across in 0..=breadth as usize {
        let side = |sign: f32| STEP_SAMPLES.map(|away| colour(place + sign * away, across as f32));
        let (before, after) = (side(-1.0), side(1.0));
        let usual = |side: [[f32; 3]; 3], part: usize| median(side.map(|colour| colour[part]));
        sharp.push([0, 1, 2].map(|part| after[0][part] - before[0][part]));
        lasting.push([0, 1, 2].map(|part| usual(after, part) - usual(before, part)));
    }
    common_change(&sharp).min(common_change(&lasting))
}

/// The change that most of some have, summed over the three colours.
fn common_change(changes: &[[f32; 3]]) -> f32 {
    let in_each_colour = [0, 1, 2].map(|part| {
        let at = |share: f32| quantile(changes.iter().map(|change| change[part]), share);
        at(1.0 - ALONG_EDGE).max(-at(ALONG_EDGE)).max(0.0)
    });
    in_each_colour.iter().sum()
}

/// Each width that the margin beyond so many steps of blank cells may have, with how well it suits:
/// the edge there, less any that would lie inside the window.
fn margins(edges: &[f32], blank: usize, bezel: Bezel) -> Vec<(f32, f32)> {
    let mut margins = Vec::new();
    for margin in steps(NARROWEST_MARGIN)..=steps(WIDEST_MARGIN) {
        let at = blank + margin;
        let inside = edges.iter().take(at.saturating_sub(steps(STEP_SAMPLES[2])));
        // The text's own edge is left out.
        let strongest_inside = inside
            .skip(steps(STEP_SAMPLES[0]))
            .fold(0.0, |a, b| b.max(a));
        let edge = edges.get(at).copied().unwrap_or(0.0);
        margins.push((margin as f32 * STEP, bezel.fit(edge, strongest_inside)));
    }
    margins
}

fn window_fit(before: &[(f32, f32)], after: &[(f32, f32)]) -> f32 {
    let mut best = 0.0_f32;
    for (margin_before, fit_before) in before {
        for (margin_after, fit_after) in after {
            let evenness = 1.0 - ((margin_before - margin_after) / MOST_LOPSIDED).powi(2);
            best = best.max((fit_before * fit_after).sqrt() * evenness);
        }
    }
    best
}
