//! Glyphs that a camera read out, as pictures.

use hd44780_model::Picture;
use hil_vision::{DOTS_DOWN, DotMap, Shade, Shape};

/// One row of cells. A glyph that is absent is left blank.
pub fn in_a_row(glyphs: &[Option<[u8; DOTS_DOWN]>]) -> Picture {
    let shape = Shape {
        columns: glyphs.len(),
        rows: 1,
    };
    let dots = DotMap::from_fn(shape, |dot| {
        Shade::in_glyph(&glyphs[dot.column].unwrap_or_default(), dot.x, dot.y)
    });
    dots.picture()
}
