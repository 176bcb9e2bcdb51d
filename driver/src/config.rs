//! What module is attached, and so where its cells are.

use crate::{Chip, Controller, Geometry, OutOfRange, Rom, cursor::Position, instruction as code};

/// The module: by default an HD44780U with ROM A00 and the 5x8 font.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Config {
    pub(crate) geometry: Geometry,
    pub(crate) controller: Controller,
    rom: Rom,
    replacement: u8,
    tall_font: bool,
    pub(crate) polling: bool,
}

impl Config {
    /// A module with this glass.
    pub const fn new(geometry: Geometry) -> Self {
        Self {
            geometry,
            controller: Controller::HD44780U,
            rom: Rom::A00,
            replacement: b'?',
            tall_font: false,
            polling: true,
        }
    }

    /// Sets the controller.
    pub const fn controller(self, controller: Controller) -> Self {
        Self { controller, ..self }
    }

    /// Sets the character ROM.
    pub const fn rom(self, rom: Rom) -> Self {
        Self { rom, ..self }
    }

    /// Sets the code that stands for a character that the ROM lacks. The default is `?`.
    pub const fn replacement(self, replacement: u8) -> Self {
        Self {
            replacement,
            ..self
        }
    }

    /// Selects the 5x10 font, with four custom glyphs of up to 11 rows. It has no effect on glass with two lines, or
    /// on the KS0073 and US2066.
    pub const fn tall_font(self) -> Self {
        Self {
            tall_font: true,
            ..self
        }
    }

    /// Waits fixed times, and never polls the busy flag, even on a bus that can read.
    pub const fn timed(self) -> Self {
        Self {
            polling: false,
            ..self
        }
    }

    fn is_tall(&self) -> bool {
        self.tall_font && self.geometry.is_one_line() && self.controller.extension == 0
    }

    pub(crate) fn has_four_lines(&self) -> bool {
        self.controller.extension != 0
            && self.geometry.rows == 4
            && !self.geometry.has_two_controllers()
    }

    pub(crate) fn chips(&self) -> &'static [Chip] {
        if self.geometry.has_two_controllers() {
            &[Chip::First, Chip::Second]
        } else {
            &[Chip::First]
        }
    }

    pub(crate) fn function_set(&self, eight_bit: bool) -> u8 {
        code::FUNCTION_SET
            | (u8::from(eight_bit) * code::EIGHT_BIT)
            | (u8::from(!self.geometry.is_one_line()) * code::TWO_LINES)
            | (u8::from(self.is_tall()) * code::TALL_FONT)
    }

    pub(crate) fn encode(&self, character: char) -> u8 {
        match u32::from(character) {
            // In the 5x10 font, glyph n has code 2n (datasheet p.20).
            code @ (0..=7 | 0x2080..=0x2087) => (code as u8 & 7) << u8::from(self.is_tall()),
            _ => self.rom.encode(character).unwrap_or(self.replacement),
        }
    }

    /// The CGRAM address of a glyph, and how many rows it has.
    pub(crate) fn glyph(&self, slot: u8, given_rows: usize) -> Result<(u8, usize), OutOfRange> {
        let (slots, stride, rows) = if self.is_tall() {
            (4, 16, 11)
        } else {
            (8, 8, 8)
        };
        if slot < slots && given_rows <= rows {
            Ok((slot * stride, rows))
        } else {
            Err(OutOfRange)
        }
    }

    /// The controller and DDRAM address of a place on the glass.
    pub(crate) fn locate(&self, Position { row, column }: Position) -> (Chip, u8) {
        let line = (row & 1) << 6;
        if self.geometry.split {
            (Chip::First, (column >> 3) << 6 | column & 7)
        } else if self.has_four_lines() {
            (Chip::First, row << 5 | column)
        } else if row < 2 {
            (Chip::First, line + column)
        } else if self.geometry.has_two_controllers() {
            (Chip::Second, line + column)
        } else {
            (Chip::First, line + self.geometry.columns + column)
        }
    }

    /// Every place on the glass, in the order of the addresses, so that runs are as long as they can be.
    pub(crate) fn positions(&self) -> impl Iterator<Item = Position> + use<> {
        let Geometry { columns, rows, .. } = self.geometry;
        let interleaved = !self.has_four_lines() && !self.geometry.has_two_controllers();
        let order = if interleaved {
            [0, 2, 1, 3]
        } else {
            [0, 1, 2, 3]
        };
        let cells = move |row| (0..columns).map(move |column| Position { row, column });
        order
            .into_iter()
            .filter(move |row| *row < rows)
            .flat_map(cells)
    }

    /// The place that shows an address, if any does.
    pub(crate) fn position_of(&self, chip: Chip, address: u8) -> Option<Position> {
        let Geometry {
            columns,
            rows,
            split,
        } = self.geometry;
        let in_row = |row| {
            let start = self.locate(Position { row, column: 0 }).1;
            let column = if split {
                (address >> 6) << 3 | address & 7
            } else {
                address.wrapping_sub(start)
            };
            Some(Position { row, column })
                .filter(|place| column < columns && self.locate(*place) == (chip, address))
        };
        (0..rows).find_map(in_row)
    }

    /// The address after `address`, unless a line ends there: clones disagree on where that leads.
    pub(crate) fn next_address(&self, address: u8, up: bool) -> Option<u8> {
        let (mask, length) = match (self.has_four_lines(), self.geometry.is_one_line()) {
            (true, _) => (0x1F, 20),
            (_, true) => (0x7F, 80),
            _ => (0x3F, 40),
        };
        Some(if up {
            address.wrapping_add(1)
        } else {
            address.wrapping_sub(1)
        })
        .filter(|next| next & mask < length)
    }
}
