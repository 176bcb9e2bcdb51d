//! The face of a yellow-green STN module, as a grid of dots that every rendering draws from.

use super::{Contrast, DOTS_ACROSS, Picture};

/// The bezel, in dots.
pub(super) const BEZEL_WIDTH: usize = 2;
/// The bezel plus the bare glass inside it, in dots.
pub(super) const MARGIN: usize = 4;
/// The bare glass between two cells, in dots.
const CELL_GAP: usize = 1;
/// From one column of cells to the next, in dots.
pub(super) const COLUMN_PITCH: usize = DOTS_ACROSS + CELL_GAP;

/// What is at one point of the face.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Surface {
    Bezel,
    Glass,
    DotOff,
    DotOn(Contrast),
}

impl Surface {
    pub fn rgb(self) -> [u8; 3] {
        match self {
            Self::Bezel => [0x1C, 0x22, 0x1E],
            Self::Glass => [0xA6, 0xC8, 0x3C],
            Self::DotOff => [0x99, 0xBB, 0x36],
            Self::DotOn(Contrast::Usual) => [0x16, 0x2A, 0x12],
            Self::DotOn(Contrast::Low) => [0x88, 0xA8, 0x31],
        }
    }
}

/// A picture in its bezel. Sizes and positions are in dots, from the top left.
pub(super) struct Face<'a> {
    picture: &'a Picture,
    pub width: usize,
    pub height: usize,
    /// From one row of cells to the next.
    pub row_pitch: usize,
}

impl<'a> Face<'a> {
    pub fn of(picture: &'a Picture) -> Self {
        let rows = picture.cells.len();
        let columns = picture.cells[0].len();
        let cell_height = picture.cells[0][0].len();
        let row_pitch = cell_height + CELL_GAP;
        Self {
            picture,
            width: columns * COLUMN_PITCH - CELL_GAP + 2 * MARGIN,
            height: rows * row_pitch - CELL_GAP + 2 * MARGIN,
            row_pitch,
        }
    }

    pub fn surface(&self, x: usize, y: usize) -> Surface {
        if !self.is_inside(BEZEL_WIDTH, x, y) {
            return Surface::Bezel;
        }
        if !self.is_inside(MARGIN, x, y) {
            return Surface::Glass;
        }
        let column = (x - MARGIN) / COLUMN_PITCH;
        let across = (x - MARGIN) % COLUMN_PITCH;
        let row = (y - MARGIN) / self.row_pitch;
        let down = (y - MARGIN) % self.row_pitch;

        let is_between_cells = across >= DOTS_ACROSS || down >= self.row_pitch - CELL_GAP;
        if is_between_cells {
            Surface::Glass
        } else if self.picture.is_dark(row, column, across, down) {
            Surface::DotOn(self.picture.contrast)
        } else {
            Surface::DotOff
        }
    }

    /// Whether a point lies inside a border that is `border` dots wide.
    fn is_inside(&self, border: usize, x: usize, y: usize) -> bool {
        let across = border..self.width - border;
        let down = border..self.height - border;
        across.contains(&x) && down.contains(&y)
    }
}
