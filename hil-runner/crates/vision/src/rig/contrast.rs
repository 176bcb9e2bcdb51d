//! How well dark dots stand out.

use super::Unseen;
use crate::{
    DotMap, Photo, Polarity,
    numeric::{median, quantile},
    plane::{Channel, Plane},
};

/// The change in a dot, as a share of the brighter of its two levels. No datasheet gives a limit
/// that a camera could be held to, so this is our own.
pub const LEAST_CONTRAST: f32 = 0.25;
/// Glare lowers the contrast of some cells, so the better ones count.
const BETTER_CELLS: f32 = 0.8;
/// Light dots on black have a fine ratio however dim they are, so they are held against this level,
/// if anything in the picture is as bright.
const MID_GREY: f32 = 128.0;
/// A picture whose own range is less than this many times the change in a dot has no contrast to
/// spare, so the fault may be the camera's.
const LEAST_RANGE: f32 = 3.5;
/// A picture's range is measured at this width, so that noise does not add to it.
const WIDTH_FOR_RANGE: usize = 300;

/// A low contrast is given only if the camera is not its cause.
pub fn measure(
    off: &DotMap<f32>,
    on: &DotMap<f32>,
    polarity: Polarity,
    photo: &Photo,
) -> Result<f32, Unseen> {
    let whole = Plane::new(
        photo,
        Channel::LUMA,
        photo.width().div_ceil(WIDTH_FOR_RANGE),
    );
    let some_pixels = || whole.values.iter().copied();
    let darkest = quantile(some_pixels(), 0.002);
    let brightest = quantile(some_pixels(), 0.998);

    let mut changes = Vec::new();
    let mut contrasts = Vec::new();
    for (row, column) in off.shape().cells() {
        let off = median(*off.cell(row, column));
        let on = median(*on.cell(row, column));
        let brighter = match polarity {
            Polarity::DarkOnLight => off,
            Polarity::LightOnDark => on.max(brightest.min(MID_GREY)),
        };
        changes.push((on - off).abs());
        contrasts.push((on - off).abs() / brighter.max(1.0));
    }
    let contrast = quantile(contrasts, BETTER_CELLS);
    let change = quantile(changes, BETTER_CELLS);
    if contrast < LEAST_CONTRAST && brightest - darkest < change * LEAST_RANGE {
        return Err(Unseen::WashedOut);
    }
    Ok(contrast)
}
