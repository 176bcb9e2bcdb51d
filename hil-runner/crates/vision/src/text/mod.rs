//! Reading one photograph, with no help from the module.
//!
//! With no corners, `seeds` finds blobs that are shaped like characters, `growth` spreads a grid
//! from each, and `window` sets the text in the glass by the bezel. Either way `fit` then moves the
//! grid onto the characters, and `cells` decides what each one is.

mod cells;
mod fit;
mod font;
mod growth;
mod reading;
mod seeds;
mod window;

use font::Font;
use hd44780_model::Rom;
pub use reading::{Agreement, Reading, UNSURE};

use crate::{
    Photo, Polarity, Quad, Shape,
    numeric::best_by,
    plane::{Channel, Crop, Plane},
    space::Layout,
};

/// One photograph has less to show than a calibration, which needs 3.
const LEAST_PIXELS_PER_DOT: f32 = 2.0;
/// In dots, which leaves the grid room to move.
const CROP_MARGIN: f32 = 8.0;

/// Why a photograph could not be read.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum Unread {
    #[error("no text in a 5x8 font was found")]
    NoText,
    #[error("text was found, but not the edges of a glass of that geometry round it")]
    NoWindow,
    #[error("a dot has only {0:.1} pixels, and needs {LEAST_PIXELS_PER_DOT}")]
    TooSmall(f32),
    #[error("there are no clear dots inside those corners")]
    NoDots,
}

/// Finds the glass, and reads it.
pub fn find_and_read(photo: &Photo, shape: Shape, rom: Rom) -> Result<Reading, Unread> {
    let font = Font::new(rom);
    let text = growth::largest_text(photo, shape, &font).ok_or(Unread::NoText)?;
    let layout = window::place(photo, &text, shape).ok_or(Unread::NoWindow)?;
    read_layout(photo, &layout, &font)
}

/// The corners may be out by about a dot.
pub fn read(photo: &Photo, shape: Shape, corners: Quad, rom: Rom) -> Result<Reading, Unread> {
    read_layout(photo, &Layout::new(shape, corners), &Font::new(rom))
}

fn read_layout(photo: &Photo, rough: &Layout, font: &Font) -> Result<Reading, Unread> {
    let pixels_per_dot = rough.pixels_per_dot();
    if pixels_per_dot < LEAST_PIXELS_PER_DOT {
        return Err(Unread::TooSmall(pixels_per_dot));
    }
    let crop = Crop::round(&rough.corners, pixels_per_dot * CROP_MARGIN, photo);
    let mut readings = Vec::new();
    for polarity in Polarity::BOTH {
        let plane = |channel: Channel| {
            Plane::for_dots(photo, &crop, channel.for_polarity(polarity), pixels_per_dot)
        };
        let luma = plane(Channel::LUMA);
        let layout = fit::to_whatever_is_shown(&luma, rough, font);
        // A coloured reflection may be all but absent from one colour.
        for plane in [luma].into_iter().chain(Channel::COLOURS.map(plane)) {
            readings.extend(cells::read(&plane, &layout, polarity, font));
        }
    }
    let (best, _) = best_by(&readings, |reading| reading.merit()).ok_or(Unread::NoDots)?;
    Ok(best.less_what_others_dispute(&readings))
}
