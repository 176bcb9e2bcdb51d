//! The glass at one moment.

use std::fmt;

use crate::{Layout, Memory, Picture, Rom, Spec, State, Value, picture::font};

/// One character's place on the glass.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// What it shows, through the ROM.
    pub character: char,
    /// The controller that drives it.
    pub controller: usize,
    /// The DDRAM address that it shows and the code there, unless it is dark.
    pub source: Option<(u8, Value)>,
    /// Its dots from the top, with the cursor; bit 4 is the leftmost.
    pub(crate) dots: Vec<u8>,
}

/// What the glass shows. A blinking cursor is drawn in its filled phase.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Screen {
    rows: Vec<Vec<Cell>>,
}

impl Screen {
    /// Draws one state for each of the module's controllers. The cells of a missing one are dark.
    pub fn draw(spec: &Spec, states: &[State]) -> Self {
        let geometry = spec.geometry;
        let tall = states
            .first()
            .is_some_and(|state| state.settings.tall_font && !state.settings.two_lines);
        let row = |row| {
            (0..geometry.columns())
                .map(|column| draw_cell(spec, states, tall, row, column))
                .collect()
        };
        Self {
            rows: (0..geometry.rows()).map(row).collect(),
        }
    }

    /// One full-width string for each row.
    pub fn rows(&self) -> Vec<String> {
        self.rows
            .iter()
            .map(|row| row.iter().map(|cell| cell.character).collect())
            .collect()
    }

    /// The cells, row by row.
    pub fn cells(&self) -> &[Vec<Cell>] {
        &self.rows
    }

    /// The same glass with other text on it, for showing what was meant. Short and missing rows are blank.
    #[must_use]
    pub fn with_text(mut self, rows: &[String]) -> Self {
        for (index, cells) in self.rows.iter_mut().enumerate() {
            let mut text = rows.get(index).map_or("", String::as_str).chars();
            for cell in cells {
                let character = text.next().unwrap_or(' ');
                if !Rom::looks_alike(character, cell.character) {
                    cell.character = character;
                    cell.dots.fill(0);
                    cell.dots[..8].copy_from_slice(&font::dots(character));
                }
            }
        }
        self
    }

    /// The screen as dots.
    pub fn picture(&self) -> Picture {
        Picture::new(
            self.rows
                .iter()
                .map(|row| row.iter().map(|cell| cell.dots.clone()).collect())
                .collect(),
        )
    }
}

/// The rows in a frame.
impl fmt::Display for Screen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let edge = "─".repeat(self.rows[0].len());
        writeln!(f, "┌{edge}┐")?;
        self.rows()
            .iter()
            .try_for_each(|row| writeln!(f, "│{row}│"))?;
        write!(f, "└{edge}┘")
    }
}

fn draw_cell(spec: &Spec, states: &[State], tall: bool, row: usize, column: usize) -> Cell {
    // The last row of dots is the cursor's (datasheet p.21).
    let height = if tall { 11 } else { 8 };
    let mode = states
        .first()
        .map_or(Layout::TwoLines, |state| state.settings.layout());
    let tap = spec.geometry.tap(&spec.profile, mode, row, column);
    let mut cell = Cell {
        character: ' ',
        controller: tap.controller,
        source: None,
        dots: vec![0; height],
    };
    let lit = |state: &&State| state.settings.display_on && !state.settings.text_hidden;
    let Some(state) = states.get(tap.controller).filter(lit) else {
        return cell;
    };
    let (settings, layout) = (state.settings, state.settings.layout());
    let Some(start) = layout.line_starts().get(tap.line) else {
        return cell;
    };
    let address = start
        + ((tap.position + usize::from(settings.shift)) % usize::from(layout.line_length())) as u8;
    let code = state.read(Memory::Ddram, address).unwrap_or_default();
    cell.source = Some((address, code));
    if code.bits < 0x10 {
        // Datasheet p.19-20: eight glyphs of 8 bytes, or four of 16 that ignore the code's lowest bit.
        let (glyph, stride) = if tall {
            (code.bits >> 1 & 3, 16)
        } else {
            (code.bits & 7, 8)
        };
        cell.character = spec.rom.character(glyph);
        let rows = &state.cgram[usize::from(glyph) * stride..][..height];
        cell.dots = rows.iter().map(|row| row.bits & 0x1F).collect();
    } else {
        cell.character = spec.rom.character(code.bits);
        cell.dots[..8].copy_from_slice(&font::dots(cell.character));
    }
    if state.address.memory == Memory::Ddram && state.address.at == address {
        if settings.blink {
            cell.dots.fill(0x1F);
        } else if settings.cursor {
            cell.dots[height - 1] = 0x1F;
        }
    }
    cell
}
