//! The screen as dots, and its renderings.

pub(crate) mod font;
mod render;

use serde::{Deserialize, Serialize};

use crate::ParseError;

/// The dots of every cell. It serialises as one string a row, with each cell's rows of dots in hex.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Vec<String>", try_from = "Vec<String>")]
pub struct Picture {
    /// By row, column, then row of dots. It is rectangular and not empty.
    cells: Vec<Vec<Vec<u8>>>,
}

impl Picture {
    pub(crate) fn new(cells: Vec<Vec<Vec<u8>>>) -> Self {
        Self { cells }
    }

    /// Whether the dot at `x`, `y` of a cell is dark, counting from the top left.
    pub fn is_dark(&self, row: usize, column: usize, x: usize, y: usize) -> bool {
        let dots = self
            .cells
            .get(row)
            .and_then(|cells| cells.get(column))
            .and_then(|cell| cell.get(y));
        x < 5 && dots.is_some_and(|dots| dots & 0x10 >> x != 0)
    }
}

impl From<Picture> for Vec<String> {
    fn from(picture: Picture) -> Self {
        let hex = |cell: &Vec<u8>| {
            cell.iter()
                .map(|dots| format!("{dots:02x}"))
                .collect::<String>()
        };
        picture
            .cells
            .iter()
            .map(|row| row.iter().map(hex).collect::<Vec<_>>().join(" "))
            .collect()
    }
}

impl TryFrom<Vec<String>> for Picture {
    type Error = ParseError;

    fn try_from(rows: Vec<String>) -> Result<Self, ParseError> {
        let cell = |hex: &str| -> Option<Vec<u8>> {
            (0..hex.len())
                .step_by(2)
                .map(|at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok())
                .collect()
        };
        let cells: Option<Vec<Vec<_>>> = rows
            .iter()
            .map(|row| row.split(' ').map(cell).collect())
            .collect();
        let rectangular = |cells: &Vec<Vec<Vec<u8>>>| {
            !cells.is_empty()
                && cells.iter().all(|row| row.len() == cells[0].len())
                && cells
                    .iter()
                    .flatten()
                    .all(|cell| cell.len() == cells[0][0].len())
        };
        let damaged = || ParseError::new("a picture is damaged", "restore the file that holds it");
        cells.filter(rectangular).map(Self::new).ok_or_else(damaged)
    }
}
