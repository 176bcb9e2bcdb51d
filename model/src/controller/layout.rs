//! How DDRAM addresses fall onto the 80 cells.

/// The number of DDRAM cells (datasheet p.10).
pub(crate) const DDRAM_CELLS: usize = 80;

/// The line mode, which decides which DDRAM addresses exist (datasheet p.10-11).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// 0x00-0x4F.
    OneLine,
    /// 0x00-0x27 and 0x40-0x67.
    TwoLines,
    /// 20 cells from each of 0x00, 0x20, 0x40 and 0x60, on the KS0073 family.
    FourLines,
}

impl Layout {
    /// The cells in each line.
    #[inline]
    pub const fn line_length(self) -> u8 {
        match self {
            Self::OneLine => 80,
            Self::TwoLines => 40,
            Self::FourLines => 20,
        }
    }

    /// The first address of each line.
    pub const fn line_starts(self) -> &'static [u8] {
        match self {
            Self::OneLine => &[0x00],
            Self::TwoLines => &[0x00, 0x40],
            Self::FourLines => &[0x00, 0x20, 0x40, 0x60],
        }
    }

    /// Every address, in the order of the cells.
    pub fn addresses(self) -> impl Iterator<Item = u8> {
        self.line_starts()
            .iter()
            .flat_map(move |start| *start..start + self.line_length())
    }

    /// The cell, from 0 to 79, that an address reaches.
    #[inline]
    pub fn cell(self, address: u8) -> Option<usize> {
        let (line, place) = match self {
            Self::OneLine => (0, address),
            Self::TwoLines => (address >> 6, address & 0x3F),
            Self::FourLines => (address >> 5, address & 0x1F),
        };
        (address < 0x80 && place < self.line_length())
            .then(|| usize::from(line * self.line_length() + place))
    }

    /// The cell in this layout, or else in any that has the address.
    pub(crate) fn cell_in_any(self, address: u8) -> Option<usize> {
        [self, Self::TwoLines, Self::OneLine]
            .into_iter()
            .find_map(|layout| layout.cell(address))
    }

    /// The address of a cell.
    pub(crate) fn address(self, cell: usize) -> u8 {
        let length = usize::from(self.line_length());
        self.line_starts()[cell / length] + (cell % length) as u8
    }

    /// The best guess at where an invalid address leads. In one experiment on a module, 0x28-0x2F and 0x38-0x3F
    /// became 0x40 at once, and 0x30-0x37 counted on.
    pub(crate) fn settle(self, address: u8) -> u8 {
        if self == Self::TwoLines && address & 0x28 == 0x28 {
            (address & 0x40) ^ 0x40
        } else {
            address
        }
    }
}
