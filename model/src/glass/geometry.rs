//! Which DDRAM cell each place on the glass shows.

use crate::{Layout, Profile, parse::named_enum};

named_enum! {
    /// Columns by rows.
    #[derive(Default)]
    Geometry as "geometry" {
        #[default]
        G16x2 = "16x2",
        G8x1 = "8x1",
        G8x2 = "8x2",
        G16x1 = "16x1",
        /// One row that is wired as two lines of eight.
        G16x1Split = "16x1-split",
        G16x4 = "16x4",
        G20x2 = "20x2",
        G20x4 = "20x4",
        G24x2 = "24x2",
        G40x2 = "40x2",
        /// Two controllers of two rows each.
        G40x4 = "40x4",
    }
}

/// Where one place on the glass is wired to.
pub(super) struct Tap {
    pub controller: usize,
    pub line: usize,
    pub position: usize,
}

impl Geometry {
    /// Characters in a row.
    pub const fn columns(self) -> usize {
        match self {
            Self::G8x1 | Self::G8x2 => 8,
            Self::G16x1 | Self::G16x1Split | Self::G16x2 | Self::G16x4 => 16,
            Self::G20x2 | Self::G20x4 => 20,
            Self::G24x2 => 24,
            Self::G40x2 | Self::G40x4 => 40,
        }
    }

    /// Rows of characters.
    pub const fn rows(self) -> usize {
        match self {
            Self::G8x1 | Self::G16x1 | Self::G16x1Split => 1,
            Self::G8x2 | Self::G16x2 | Self::G20x2 | Self::G24x2 | Self::G40x2 => 2,
            Self::G16x4 | Self::G20x4 | Self::G40x4 => 4,
        }
    }

    /// How many controllers drive it.
    pub const fn controllers(self) -> usize {
        if matches!(self, Self::G40x4) { 2 } else { 1 }
    }

    /// The line mode that lights all of this glass on a controller.
    pub fn layout(self, profile: &Profile) -> Layout {
        match self {
            Self::G8x1 | Self::G16x1 => Layout::OneLine,
            Self::G16x4 | Self::G20x4 if profile.extension_bit.is_some() => Layout::FourLines,
            _ => Layout::TwoLines,
        }
    }

    pub(super) fn tap(self, profile: &Profile, mode: Layout, row: usize, column: usize) -> Tap {
        let (controller, line, position) = match (self, self.layout(profile)) {
            (Self::G40x4, _) => (row / 2, row % 2, column),
            (Self::G16x1Split, _) => (0, column / 8, column % 8),
            (_, Layout::FourLines) if mode == Layout::FourLines => (0, row, column),
            // Four-line glass without four-line mode, as mapped by the owner of one KS0073 module.
            (_, Layout::FourLines) => (0, row / 2, column + row % 2 * 12),
            _ => (0, row % 2, column + row / 2 * self.columns()),
        };
        Tap {
            controller,
            line,
            position,
        }
    }
}
