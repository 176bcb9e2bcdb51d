//! The glass as if seen from straight on, for people.

use crate::{DOTS_ACROSS, DOTS_DOWN, Photo, Point, Shape, space::Grid};

const FLAT_PIXELS_PER_DOT: usize = 5;
const QUALITY: u8 = 75;
/// From one cell to the next, in dots.
const COLUMN_PITCH: usize = DOTS_ACROSS + 1;
const ROW_PITCH: usize = DOTS_DOWN + 1;

/// A photograph of the glass, with each dot where the model's pictures have it.
#[derive(Debug, Clone)]
pub struct Flattened {
    pub shape: Shape,
    pub jpeg: Vec<u8>,
}

impl Flattened {
    /// What is kept round the cells, in dots.
    pub const MARGIN: usize = 4;

    pub(crate) fn new(photo: &Photo, grid: &Grid) -> Self {
        let shape = grid.shape;
        let (width, height) = Self::size_in_dots(shape.rows, shape.columns);
        let flat = Photo::draw(
            width * FLAT_PIXELS_PER_DOT,
            height * FLAT_PIXELS_PER_DOT,
            |pixel| {
                let margin = Self::MARGIN as f32;
                let place = pixel * (1.0 / FLAT_PIXELS_PER_DOT as f32) - Point::new(margin, margin);
                let (column, x) = nearest_cell(place.x, COLUMN_PITCH, shape.columns);
                let (row, y) = nearest_cell(place.y, ROW_PITCH, shape.rows);
                photo.colour_at(grid.frame(row, column).at(x, y))
            },
        );
        Self {
            shape,
            jpeg: flat.jpeg(QUALITY),
        }
    }

    /// The width and height of the whole picture.
    pub fn size_in_dots(rows: usize, columns: usize) -> (usize, usize) {
        let (left, top) = Self::corner_of_cell(rows, columns);
        (left - 1 + Self::MARGIN, top - 1 + Self::MARGIN)
    }

    /// In dots, from the left and from the top.
    pub fn corner_of_cell(row: usize, column: usize) -> (usize, usize) {
        (
            Self::MARGIN + column * COLUMN_PITCH,
            Self::MARGIN + row * ROW_PITCH,
        )
    }
}

/// The cell's number, and the distance from the centre of its first dot.
fn nearest_cell(place: f32, pitch: usize, count: usize) -> (usize, f32) {
    let cell = (((place + 0.5) / pitch as f32) as usize).min(count - 1);
    (cell, place - (cell * pitch) as f32 - 0.5)
}
