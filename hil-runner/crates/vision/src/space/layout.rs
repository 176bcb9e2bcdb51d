//! An even grid of cells, as a lens with no distortion would show it.

use super::{CellFrame, Grid, Point, Quad};
use crate::{DOTS_ACROSS, DOTS_DOWN, Shape};

const CELL_SIZE: Point = Point::new(DOTS_ACROSS as f32, DOTS_DOWN as f32);

/// Places in it are in dots, from the top left corner of the first cell.
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    pub shape: Shape,
    /// The outer corners of the outer cells.
    pub corners: Quad,
    /// Between one cell and the next, in dots.
    pub gap: Point,
}

impl Layout {
    /// Rows are from 0.3 to 1 dot apart on real modules.
    pub const USUAL_GAP: Point = Point::new(1.0, 0.7);

    pub fn new(shape: Shape, corners: Quad) -> Self {
        Self {
            shape,
            corners,
            gap: Self::USUAL_GAP,
        }
    }

    /// From one cell to the next, in dots.
    pub fn pitch(&self) -> Point {
        CELL_SIZE + self.gap
    }

    /// In dots.
    pub fn size(&self) -> Point {
        self.corner_of_cell(self.shape.rows as i32, self.shape.columns as i32) - self.gap
    }

    /// Where dots are smallest.
    pub fn pixels_per_dot(&self) -> f32 {
        let across = self.corners.least_width() / self.size().x;
        let down = self.corners.least_height() / self.size().y;
        across.min(down)
    }

    /// Where a place is seen. It may be outside the corners.
    pub fn at(&self, place: Point) -> Point {
        let size = self.size();
        let in_square = Point::new(place.x / size.x, place.y / size.y);
        self.corners.projection().at(in_square)
    }

    /// The cell may be outside the corners.
    pub fn frame(&self, row: i32, column: i32) -> CellFrame {
        let middle = self.corner_of_cell(row, column) + CELL_SIZE * 0.5;
        let centre = self.at(middle);
        CellFrame {
            centre,
            across: self.at(middle + Point::new(1.0, 0.0)) - centre,
            down: self.at(middle + Point::new(0.0, 1.0)) - centre,
        }
    }

    pub fn grid(&self) -> Grid {
        Grid::new(self.shape, |row, column| {
            self.frame(row as i32, column as i32)
        })
    }

    /// Other cells of the same grid, from this row and column on.
    pub fn spanning(&self, first_row: i32, first_column: i32, shape: Shape) -> Self {
        let spanned = Self { shape, ..*self };
        let first = self.corner_of_cell(first_row, first_column);
        let corners = spanned.corner_places().map(|place| self.at(first + place));
        Self {
            corners: Quad(corners),
            ..spanned
        }
    }

    /// The places of the four corners.
    pub fn corner_places(&self) -> [Point; 4] {
        let Point { x, y } = self.size();
        [(0.0, 0.0), (x, 0.0), (x, y), (0.0, y)].map(|(x, y)| Point::new(x, y))
    }

    fn corner_of_cell(&self, row: i32, column: i32) -> Point {
        Point::new(column as f32 * self.pitch().x, row as f32 * self.pitch().y)
    }
}
