//! A picture as SVG.

use std::fmt::Write;

use super::{
    Picture,
    face::{BEZEL_WIDTH, COLUMN_PITCH, Face, MARGIN, Surface},
};

const PIXELS_PER_DOT: usize = 4;

impl Picture {
    /// A standalone SVG image, with a red frame round each (row, column) in `marked`.
    pub fn svg(&self, marked: &[(usize, usize)]) -> String {
        let face = Face::of(self);
        let Face { width, height, .. } = face;
        let pixel_width = width * PIXELS_PER_DOT;
        let background = background(&face);
        let dots_off = dots(&face, Surface::DotOff);
        let dots_on = dots(&face, Surface::DotOn(self.contrast));
        let frames = frames(&face, marked);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" \
             width=\"{pixel_width}\" role=\"img\">\
             {background}\
             <g stroke-width=\".86\" stroke-dasharray=\".86 .14\">{dots_off}{dots_on}</g>\
             {frames}\
             </svg>"
        )
    }
}

/// The bezel, and the glass inside it.
fn background(face: &Face<'_>) -> String {
    let Face { width, height, .. } = face;
    let glass_width = width - 2 * BEZEL_WIDTH;
    let glass_height = height - 2 * BEZEL_WIDTH;
    let bezel = hex_colour(Surface::Bezel);
    let glass = hex_colour(Surface::Glass);
    format!(
        "<rect width=\"{width}\" height=\"{height}\" rx=\"1.5\" fill=\"{bezel}\"/>\
         <rect x=\"{BEZEL_WIDTH}\" y=\"{BEZEL_WIDTH}\" \
         width=\"{glass_width}\" height=\"{glass_height}\" fill=\"{glass}\"/>"
    )
}

/// All the dots of one kind. Each run of them is one dashed stroke, which keeps a page of many
/// pictures small.
fn dots(face: &Face<'_>, kind: Surface) -> String {
    let mut path = String::new();
    for y in 0..face.height {
        let row: Vec<Surface> = (0..face.width).map(|x| face.surface(x, y)).collect();
        let mut x = 0;
        for run in row.chunk_by(|a, b| a == b) {
            if run[0] == kind {
                let _ = write!(path, "M{x} {y}.5h{}", run.len());
            }
            x += run.len();
        }
    }
    let colour = hex_colour(kind);
    format!("<path stroke=\"{colour}\" d=\"{path}\"/>")
}

/// A red frame in the gap round each marked cell.
fn frames(face: &Face<'_>, marked: &[(usize, usize)]) -> String {
    let row_pitch = face.row_pitch;
    let mut path = String::new();
    for (row, column) in marked {
        let left = MARGIN + column * COLUMN_PITCH - 1;
        let top = MARGIN + row * row_pitch - 1;
        let _ = write!(
            path,
            "M{left}.4 {top}.4h{COLUMN_PITCH}v{row_pitch}h-{COLUMN_PITCH}z"
        );
    }
    format!("<path fill=\"none\" stroke=\"#d11\" stroke-width=\".7\" d=\"{path}\"/>")
}

fn hex_colour(surface: Surface) -> String {
    let [red, green, blue] = surface.rgb();
    format!("#{red:02x}{green:02x}{blue:02x}")
}
