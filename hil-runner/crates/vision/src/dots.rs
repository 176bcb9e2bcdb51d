//! A value for each dot of a glass.

use std::{
    array,
    ops::{Index, IndexMut},
};

use hd44780_model::{Geometry, Picture};

/// The dots in one row of a cell.
pub const DOTS_ACROSS: usize = 5;
/// The dots in one column of a cell.
pub const DOTS_DOWN: usize = 8;
pub(crate) const DOTS_IN_CELL: usize = DOTS_ACROSS * DOTS_DOWN;

/// A value for each dot of one cell, row by row.
pub(crate) type CellValues = [f32; DOTS_IN_CELL];

/// How many cells a glass has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub columns: usize,
    pub rows: usize,
}

impl From<Geometry> for Shape {
    fn from(geometry: Geometry) -> Self {
        Self {
            columns: geometry.columns(),
            rows: geometry.rows(),
        }
    }
}

impl Shape {
    /// The row and column of each cell, in reading order.
    pub fn cells(self) -> impl Iterator<Item = (usize, usize)> {
        let count = self.rows * self.columns;
        (0..count).map(move |index| (index / self.columns, index % self.columns))
    }

    /// Every dot, cell by cell.
    pub fn dots(self) -> impl Iterator<Item = Dot> {
        self.cells()
            .flat_map(|(row, column)| Dot::all_in_cell(row, column))
    }
}

/// One dot: its cell, and its place in that from the top left.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dot {
    pub row: usize,
    pub column: usize,
    pub x: usize,
    pub y: usize,
}

impl Dot {
    /// Row by row.
    pub fn all_in_cell(row: usize, column: usize) -> [Self; DOTS_IN_CELL] {
        array::from_fn(|index| Self {
            row,
            column,
            x: index % DOTS_ACROSS,
            y: index / DOTS_ACROSS,
        })
    }

    /// The dot in this column and row of dots.
    pub fn at(across: usize, down: usize) -> Self {
        Self {
            row: down / DOTS_DOWN,
            column: across / DOTS_ACROSS,
            x: across % DOTS_ACROSS,
            y: down % DOTS_DOWN,
        }
    }

    /// Its column of dots in the whole glass.
    pub fn across(self) -> usize {
        self.column * DOTS_ACROSS + self.x
    }

    /// Its row of dots in the whole glass.
    pub fn down(self) -> usize {
        self.row * DOTS_DOWN + self.y
    }
}

/// What is known of a dot, whether it is seen or expected.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shade {
    Clear,
    Dark,
    Unknown,
}

impl Shade {
    /// Of one dot in a glyph's rows, whose bit 4 is the leftmost.
    pub fn in_glyph(rows: &[u8; DOTS_DOWN], x: usize, y: usize) -> Self {
        if rows[y] >> (DOTS_ACROSS - 1 - x) & 1 == 1 {
            Self::Dark
        } else {
            Self::Clear
        }
    }

    /// The rows of dots of a cell. An unknown dot is left clear.
    pub fn rows_of(cell: &[Self; DOTS_IN_CELL]) -> [u8; DOTS_DOWN] {
        array::from_fn(|y| {
            let row = cell[y * DOTS_ACROSS..][..DOTS_ACROSS].iter();
            row.fold(0, |bits, shade| bits << 1 | u8::from(*shade == Self::Dark))
        })
    }

    /// Whether both are known, and differ.
    pub fn contradicts(self, other: Self) -> bool {
        self != other && self != Self::Unknown && other != Self::Unknown
    }

    pub(crate) fn darkness(self) -> f32 {
        match self {
            Self::Dark => 1.0,
            Self::Clear | Self::Unknown => 0.0,
        }
    }
}

/// The darkness of each dot in a glyph.
pub(crate) fn glyph_values(rows: &[u8; DOTS_DOWN]) -> CellValues {
    Dot::all_in_cell(0, 0).map(|dot| Shade::in_glyph(rows, dot.x, dot.y).darkness())
}

/// A value for each dot of a glass.
#[derive(Debug, Clone, PartialEq)]
pub struct DotMap<T> {
    shape: Shape,
    /// In reading order.
    cells: Vec<[T; DOTS_IN_CELL]>,
}

impl<T: Copy> DotMap<T> {
    pub fn from_fn(shape: Shape, mut value: impl FnMut(Dot) -> T) -> Self {
        Self::from_cells(shape, |row, column| {
            Dot::all_in_cell(row, column).map(&mut value)
        })
    }

    pub(crate) fn from_cells(
        shape: Shape,
        mut values: impl FnMut(usize, usize) -> [T; DOTS_IN_CELL],
    ) -> Self {
        let cells = shape.cells().map(|(row, column)| values(row, column));
        Self {
            shape,
            cells: cells.collect(),
        }
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub fn cell(&self, row: usize, column: usize) -> &[T; DOTS_IN_CELL] {
        &self.cells[row * self.shape.columns + column]
    }

    /// In the order of [`Shape::dots`].
    pub fn values(&self) -> &[T] {
        self.cells.as_flattened()
    }

    pub fn map<U: Copy>(&self, change: impl Fn(T) -> U) -> DotMap<U> {
        DotMap::from_fn(self.shape, |dot| change(self[dot]))
    }
}

impl DotMap<Shade> {
    pub fn of_picture(picture: &Picture, shape: Shape) -> Self {
        Self::from_fn(shape, |dot| {
            if picture.is_dark(dot.row, dot.column, dot.x, dot.y) {
                Shade::Dark
            } else {
                Shade::Clear
            }
        })
    }

    /// A cell's rows of dots. An unknown dot is left clear.
    pub fn glyph(&self, row: usize, column: usize) -> [u8; DOTS_DOWN] {
        Shade::rows_of(self.cell(row, column))
    }

    pub fn count(&self, shade: Shade) -> usize {
        self.values().iter().filter(|own| **own == shade).count()
    }

    /// An unknown dot is left clear.
    pub fn picture(&self) -> Picture {
        let mut rows = vec![Vec::new(); self.shape.rows];
        for (row, column) in self.shape.cells() {
            let hex = self.glyph(row, column).map(|dots| format!("{dots:02x}"));
            rows[row].push(hex.concat());
        }
        let rows: Vec<String> = rows.iter().map(|cells| cells.join(" ")).collect();
        Picture::try_from(rows).expect("the rows are in a picture's own format")
    }

    /// The dots that are known in both, and differ.
    pub fn contradictions(&self, other: &Self) -> Vec<Dot> {
        let dots = self.shape.dots();
        dots.filter(|dot| self[*dot].contradicts(other[*dot]))
            .collect()
    }
}

impl<T> Index<Dot> for DotMap<T> {
    type Output = T;

    fn index(&self, dot: Dot) -> &T {
        &self.cells[dot.row * self.shape.columns + dot.column][dot.y * DOTS_ACROSS + dot.x]
    }
}

impl<T> IndexMut<Dot> for DotMap<T> {
    fn index_mut(&mut self, dot: Dot) -> &mut T {
        &mut self.cells[dot.row * self.shape.columns + dot.column][dot.y * DOTS_ACROSS + dot.x]
    }
}
