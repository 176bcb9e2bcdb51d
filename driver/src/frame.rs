//! A frame buffer.

use crate::{Config, OutOfRange, cursor::Position};

/// The cells of the largest glass, 40x4.
const CELLS: usize = 160;

/// What `repair` found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Health {
    /// The display already matched the frame.
    Intact,
    /// It did not, and now does.
    Repaired,
}

/// The screen as it should be, and as it was last drawn. Drawing sends only the difference, so rewriting a cell with
/// what it already shows costs nothing.
#[derive(Debug, Clone)]
pub struct Frame {
    config: Config,
    position: Position,
    wanted: [u8; CELLS],
    shown: [u8; CELLS],
    pub(crate) glyphs: [[u8; 11]; 8],
    /// One bit for each glyph slot.
    pub(crate) glyphs_defined: u8,
    pub(crate) glyphs_shown: u8,
    /// The driver's count of other writes when this frame was last drawn in full.
    pub(crate) drawn_at: Option<u32>,
}

impl Frame {
    /// A blank frame for the same module as the driver's.
    pub const fn new(config: Config) -> Self {
        Self {
            config,
            position: Position { row: 0, column: 0 },
            wanted: [b' '; CELLS],
            shown: [b' '; CELLS],
            glyphs: [[0; 11]; 8],
            glyphs_defined: 0,
            glyphs_shown: 0,
            drawn_at: None,
        }
    }

    /// Blanks the frame, and goes to the top left.
    pub fn clear(&mut self) {
        (self.wanted, self.position) = ([b' '; CELLS], Position::default());
    }

    /// Sets where text goes next.
    pub fn goto(&mut self, row: u8, column: u8) -> Result<(), OutOfRange> {
        self.position = Position::new(self.config.geometry, row, column)?;
        Ok(())
    }

    /// Writes text from left to right, wrapping as the driver's `print` does.
    pub fn print(&mut self, text: &str) {
        let geometry = self.config.geometry;
        for character in text.chars() {
            self.position = match character {
                '\n' => self.position.next_row(geometry, true),
                '\r' => self.position.row_start(geometry, true),
                _ => {
                    let position = self.position.wrapped(geometry, true);
                    self.wanted[index(position)] = self.config.encode(character);
                    position.stepped(true)
                }
            };
        }
    }

    /// Defines a custom glyph, from its rows of dots. Missing rows are blank.
    pub fn set_glyph(&mut self, slot: u8, rows: &[u8]) -> Result<(), OutOfRange> {
        self.config.glyph(slot, rows.len())?;
        let glyph = core::array::from_fn(|row| rows.get(row).map_or(0, |dots| dots & 0x1F));
        if core::mem::replace(&mut self.glyphs[usize::from(slot)], glyph) != glyph {
            self.glyphs_shown &= !(1 << slot);
        }
        self.glyphs_defined |= 1 << slot;
        Ok(())
    }

    pub(crate) fn code(&self, position: Position) -> u8 {
        self.wanted[index(position)]
    }

    /// Marks a cell as drawn, and says whether that changes it.
    pub(crate) fn show(&mut self, position: Position) -> bool {
        let code = self.code(position);
        core::mem::replace(&mut self.shown[index(position)], code) != code
    }
}

fn index(Position { row, column }: Position) -> usize {
    usize::from(row) * 40 + usize::from(column)
}

impl core::fmt::Write for Frame {
    fn write_str(&mut self, text: &str) -> core::fmt::Result {
        self.print(text);
        Ok(())
    }
}
