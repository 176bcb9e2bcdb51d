//! Where each cell is. Each has its own place, which allows for a lens that bends straight lines.

use super::Point;
use crate::{DOTS_ACROSS, DOTS_DOWN, DotMap, Shape, plane::Plane};

/// From the centre of a cell's first dot to the centre of the cell, in dots.
const MIDDLE: Point = Point::new((DOTS_ACROSS - 1) as f32 / 2.0, (DOTS_DOWN - 1) as f32 / 2.0);

/// A cell is small enough for its own perspective not to matter.
#[derive(Debug, Clone, Copy)]
pub struct CellFrame {
    pub centre: Point,
    /// From one dot to the next.
    pub across: Point,
    pub down: Point,
}

impl CellFrame {
    /// Whole numbers are the centres of dots.
    pub fn at(&self, x: f32, y: f32) -> Point {
        self.centre + self.across * (x - MIDDLE.x) + self.down * (y - MIDDLE.y)
    }

    /// Moved by so many dots.
    pub fn shifted(&self, dots: Point) -> Self {
        Self {
            centre: self.centre + self.across * dots.x + self.down * dots.y,
            ..*self
        }
    }

    /// With its outer dots moved out by so many dots.
    pub fn stretched(&self, dots: Point) -> Self {
        Self {
            centre: self.centre,
            across: self.across * (1.0 + dots.x / MIDDLE.x),
            down: self.down * (1.0 + dots.y / MIDDLE.y),
        }
    }

    pub fn pixels_per_dot(&self) -> f32 {
        self.across.length().min(self.down.length())
    }
}

#[derive(Debug, Clone)]
pub struct Grid {
    pub shape: Shape,
    /// In reading order.
    frames: Vec<CellFrame>,
}

impl Grid {
    pub fn new(shape: Shape, mut frame: impl FnMut(usize, usize) -> CellFrame) -> Self {
        let frames = shape.cells().map(|(row, column)| frame(row, column));
        Self {
            shape,
            frames: frames.collect(),
        }
    }

    pub fn frame(&self, row: usize, column: usize) -> &CellFrame {
        &self.frames[row * self.shape.columns + column]
    }

    pub fn map(&self, change: impl Fn(&CellFrame) -> CellFrame) -> Self {
        Self::new(self.shape, |row, column| change(self.frame(row, column)))
    }

    /// Where dots are smallest.
    pub fn pixels_per_dot(&self) -> f32 {
        let each = self.frames.iter().map(CellFrame::pixels_per_dot);
        each.fold(f32::INFINITY, f32::min)
    }

    pub fn sample(&self, plane: &Plane) -> DotMap<f32> {
        DotMap::from_cells(self.shape, |row, column| {
            plane.cell(self.frame(row, column))
        })
    }
}
