//! A camera that stays put while the runner shows known patterns.
//!
//! What changes between all dots off and all dots on gives an [`Outline`]. An irregular pattern
//! inside that gives the [`Placement`] of every cell. With the level of each dot when off and on,
//! that makes a [`Calibration`], which reads any later photograph as a [`View`].

mod border;
mod calibration;
mod contrast;
mod defects;
mod exposure;
mod levels;
mod outline;
mod placement;
mod snug;
mod surround;
mod view;

pub use border::Border;
pub use calibration::Calibration;
pub use contrast::LEAST_CONTRAST;
pub use defects::Defects;
pub use outline::Outline;
pub use placement::{Placement, Side};
pub use view::View;

/// With fewer, neighbouring dots cannot be told apart.
pub const LEAST_PIXELS_PER_DOT: f32 = 3.0;

/// Why the photographs do not show the glass well enough.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum Unseen {
    #[error(
        "the camera sees no display change: uncover the lens and aim it at the glass, \
         and check the module's contrast and backlight"
    )]
    NoChange,
    #[error("the glass runs off the edge of the picture: aim the camera, or move it back")]
    CutOff,
    #[error(
        "no bare glass is seen past the last row or column, so more cells may be hidden: \
         uncover the glass, and look at it from further back and straighter on"
    )]
    NoMargin,
    #[error("the picture's exposure burns out the dots: fix the camera's exposure, or lower it")]
    BurntOut,
    #[error(
        "a dot has only {0:.1} pixels, and needs {LEAST_PIXELS_PER_DOT}: \
         move the camera closer, or raise its resolution"
    )]
    TooSmall(f32),
    #[error(
        "the camera sees the glass change, and cannot make out its test pattern: focus the \
         camera, uncover all of the glass, and check the wiring; many dead dots look the same"
    )]
    NoPattern,
    #[error("the picture is washed out or too dark: shade the glass, or set the camera's exposure")]
    WashedOut,
    #[error(
        "the dots at row {row}, column {column} hardly change in the picture: take away any \
         glare, dirt or cover there, and if there is none, look at the module"
    )]
    Obscured { row: usize, column: usize },
    #[error(
        "the camera has moved, or its lens is covered: fix it firmly with a clear view, \
         and run again"
    )]
    Moved,
}
