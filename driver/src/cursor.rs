//! Where text goes next, as a person reads the glass.

use crate::{Geometry, OutOfRange};

/// A place on the glass. After a row is filled, the column is one step off its end until more text comes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Position {
    pub row: u8,
    pub column: u8,
}

impl Position {
    pub fn new(geometry: Geometry, row: u8, column: u8) -> Result<Self, OutOfRange> {
        if row < geometry.rows && column < geometry.columns {
            Ok(Self { row, column })
        } else {
            Err(OutOfRange)
        }
    }

    pub fn row_start(self, geometry: Geometry, rightward: bool) -> Self {
        Self {
            column: if rightward { 0 } else { geometry.columns - 1 },
            ..self
        }
    }

    pub fn next_row(self, geometry: Geometry, rightward: bool) -> Self {
        let row = if self.row + 1 < geometry.rows {
            self.row + 1
        } else {
            0
        };
        Self { row, ..self }.row_start(geometry, rightward)
    }

    /// This place, or the start of the next row if it is off the end of its own.
    pub fn wrapped(self, geometry: Geometry, rightward: bool) -> Self {
        if self.column < geometry.columns {
            self
        } else {
            self.next_row(geometry, rightward)
        }
    }

    pub fn stepped(self, rightward: bool) -> Self {
        Self {
            column: if rightward {
                self.column.wrapping_add(1)
            } else {
                self.column.wrapping_sub(1)
            },
            ..self
        }
    }
}
