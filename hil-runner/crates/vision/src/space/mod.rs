//! Where things are in a photograph, in its pixels. The first pixel reaches from 0 to 1.

mod grid;
mod hull;
mod layout;
mod point;
mod quad;

pub use grid::{CellFrame, Grid};
pub use hull::enclosing_quad;
pub use layout::Layout;
pub use point::Point;
pub use quad::Quad;
