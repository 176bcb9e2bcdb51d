//! Reading the dots of a character LCD from photographs. There is no I/O here.
//!
//! [`rig`] is for a camera that stays put while known patterns are shown. [`text`] reads one
//! photograph with no help from the module. [`simulated`] makes photographs, and shares nothing
//! with the readers but geometry and pixels.
//!
//! A dot that is switched on is called dark, as in the model, whichever way round the glass is.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

mod blur;
mod dots;
mod flatten;
mod numeric;
mod photo;
mod plane;
mod region;
pub mod rig;
pub mod rom;
pub mod simulated;
mod space;
pub mod text;

pub use dots::{DOTS_ACROSS, DOTS_DOWN, Dot, DotMap, Shade, Shape};
pub use flatten::Flattened;
pub use photo::{MAX_FILE_BYTES, Photo, PhotoError};
pub use plane::Polarity;
pub use space::{Point, Quad};
