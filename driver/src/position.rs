//! Where text goes next, as a person reads the glass.

use crate::{Direction, Geometry, OutOfRange};

/// A place on the glass. After a row is filled, the column is one step off its end until more text
/// comes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Position {
    pub row: u8,
    pub column: u8,
}

impl Position {
    pub const TOP_LEFT: Self = Self { row: 0, column: 0 };

    pub fn new(geometry: Geometry, row: u8, column: u8) -> Result<Self, OutOfRange> {
        if row >= geometry.rows || column >= geometry.columns {
            return Err(OutOfRange);
        }
        Ok(Self { row, column })
    }

    /// Where text that runs in `direction` starts on this row.
    pub fn row_start(self, geometry: Geometry, direction: Direction) -> Self {
        let column = match direction {
            Direction::Right => 0,
            Direction::Left => geometry.columns - 1,
        };
        Self { column, ..self }
    }

    /// The start of the row below. The last row leads to the first.
    pub fn next_row(self, geometry: Geometry, direction: Direction) -> Self {
        let below = self.row + 1;
        let row = if below < geometry.rows { below } else { 0 };
        Self { row, ..self }.row_start(geometry, direction)
    }

    /// This place, or the start of the next row if it is off the end of its own.
    pub fn wrapped(self, geometry: Geometry, direction: Direction) -> Self {
        if self.column < geometry.columns {
            return self;
        }
        self.next_row(geometry, direction)
    }

    /// The next place along the row, which may be off either end.
    pub fn stepped(self, direction: Direction) -> Self {
        let column = direction.step(self.column);
        Self { column, ..self }
    }
}
