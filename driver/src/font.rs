//! The two fonts, and where each keeps its custom glyphs.

use crate::OutOfRange;

/// The most custom glyphs that any font has.
pub(crate) const MOST_SLOTS: u8 = 8;
/// The most rows that any glyph has.
pub(crate) const MOST_ROWS: usize = 11;
/// The bits of a glyph's row that are dots.
pub(crate) const DOTS: u8 = 0x1F;
/// The size of CGRAM, which the slots share equally.
pub(crate) const CGRAM_BYTES: u8 = 64;

/// The size of a character's cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Font {
    /// 5x8 dots.
    Normal,
    /// 5x10 dots, and a row for the cursor.
    Tall,
}

impl Font {
    fn slots(self) -> u8 {
        match self {
            Self::Normal => MOST_SLOTS,
            Self::Tall => 4,
        }
    }

    /// The rows of dots in a glyph.
    pub fn glyph_height(self) -> usize {
        match self {
            Self::Normal => 8,
            Self::Tall => MOST_ROWS,
        }
    }

    /// The character code that shows a slot.
    pub fn glyph_code(self, slot: u8) -> u8 {
        match self {
            Self::Normal => slot,
            // In the 5x10 font, glyph n has code 2n (datasheet p.20).
            Self::Tall => slot * 2,
        }
    }

    /// The CGRAM address of a slot's top row.
    pub fn glyph_address(self, slot: u8) -> Result<u8, OutOfRange> {
        if slot >= self.slots() {
            return Err(OutOfRange);
        }
        let bytes_per_slot = match self {
            Self::Normal => 8,
            Self::Tall => 16,
        };
        Ok(slot * bytes_per_slot)
    }

    /// Checks that the slot exists, and has room for the rows.
    pub fn check_glyph(self, slot: u8, rows: &[u8]) -> Result<(), OutOfRange> {
        if slot >= self.slots() || rows.len() > self.glyph_height() {
            return Err(OutOfRange);
        }
        Ok(())
    }
}
