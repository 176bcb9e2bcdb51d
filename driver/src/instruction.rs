//! Instruction bytes (HD44780U datasheet p.24).

pub(crate) const CLEAR: u8 = 0x01;
pub(crate) const HOME: u8 = 0x02;
pub(crate) const ENTRY_MODE: u8 = 0x04;
pub(crate) const INCREMENT: u8 = 0x02;
pub(crate) const SHIFT_ON_WRITE: u8 = 0x01;
pub(crate) const DISPLAY_CONTROL: u8 = 0x08;
pub(crate) const DISPLAY_ON: u8 = 0x04;
pub(crate) const CURSOR_BITS: u8 = 0x03;
pub(crate) const MOVE_CURSOR: u8 = 0x10;
pub(crate) const SHIFT_DISPLAY: u8 = 0x18;
pub(crate) const RIGHT: u8 = 0x04;
pub(crate) const FUNCTION_SET: u8 = 0x20;
pub(crate) const EIGHT_BIT: u8 = 0x10;
pub(crate) const TWO_LINES: u8 = 0x08;
pub(crate) const TALL_FONT: u8 = 0x04;
pub(crate) const CGRAM_ADDRESS: u8 = 0x40;
pub(crate) const DDRAM_ADDRESS: u8 = 0x80;

/// How the cursor is shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Cursor {
    /// Not at all.
    Hidden = 0,
    /// As a blinking block.
    Blink = 1,
    /// As an underline.
    Underline = 2,
    /// As both.
    BlinkAndUnderline = 3,
}

/// A way across the glass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Direction {
    /// Toward column 0.
    Left,
    /// Away from column 0.
    Right,
}

impl Direction {
    /// `bit` for right, and nothing for left.
    pub(crate) fn select(self, bit: u8) -> u8 {
        if self == Self::Right { bit } else { 0 }
    }
}
