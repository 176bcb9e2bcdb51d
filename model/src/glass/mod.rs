//! What a person sees: the glass, the character ROM and the screen.

mod geometry;
mod rom;
mod screen;

pub use geometry::Geometry;
pub use rom::Rom;
pub use screen::{Cell, Screen};
