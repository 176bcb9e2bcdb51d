//! The shapes of glass.

/// Columns and rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Geometry {
    pub(crate) columns: u8,
    pub(crate) rows: u8,
    /// One row that is wired as two lines.
    pub(crate) split: bool,
}

macro_rules! geometries {
    ($($name:ident = $columns:literal x $rows:literal,)*) => {
        $(#[doc = concat!($columns, "x", $rows, ".")]
        pub const $name: Self = Self { columns: $columns, rows: $rows, split: false };)*
    };
}

impl Geometry {
    geometries! {
        G8X1 = 8 x 1, G8X2 = 8 x 2, G16X1 = 16 x 1, G16X2 = 16 x 2, G16X4 = 16 x 4,
        G20X2 = 20 x 2, G20X4 = 20 x 4, G24X2 = 24 x 2, G40X2 = 40 x 2, G40X4 = 40 x 4,
    }

    /// The 16x1 that shows only eight characters as [`Self::G16X1`], because it is wired as 8x2.
    pub const G16X1_SPLIT: Self = Self {
        split: true,
        ..Self::G16X1
    };

    /// Any other glass of 1, 2 or 4 rows and up to 40 columns. Four rows of more than 20 have two controllers.
    pub const fn new(columns: u8, rows: u8) -> Option<Self> {
        if matches!((columns, rows), (1..=40, 1 | 2 | 4)) {
            Some(Self {
                columns,
                rows,
                split: false,
            })
        } else {
            None
        }
    }

    /// Characters in a row.
    pub const fn columns(self) -> u8 {
        self.columns
    }

    /// Rows of characters.
    pub const fn rows(self) -> u8 {
        self.rows
    }

    pub(crate) const fn has_two_controllers(self) -> bool {
        self.rows == 4 && self.columns > 20
    }

    pub(crate) const fn is_one_line(self) -> bool {
        self.rows == 1 && !self.split
    }
}
