//! Checks a scenario's `expect-` steps.
//!
//! Wherever the datasheet is sure, the module has already been held against the reference, so it
//! is the reference that must meet the expectation. A guessed value meets it if either side has
//! it, so that a guess never fails a module.

use hd44780_model::{Cell, Memory, Rom, Screen, Value};

use super::{
    read_back::{CellPair, ReadBack},
    tally::is_guess,
};
use crate::{
    check::scenario::{Screens, Span, Step},
    outcome::{ByteLocation, ByteSource, Difference, Hint, Mismatch, MismatchKind},
};

pub struct Checked {
    /// Absent if the expectation is met.
    pub mismatch: Option<Mismatch>,
    pub basis: Basis,
}

/// What an expectation rests on, from the firmest to the weakest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Basis {
    Guaranteed,
    Guess,
    /// The module does not have what is wanted, in a place where the reference only guesses.
    ContradictedGuess,
}

/// One byte that a step expects.
struct WantedByte {
    location: ByteLocation,
    wanted: u8,
    /// Absent if the line mode has no such address.
    found: Option<FoundByte>,
}

#[derive(Clone, Copy)]
struct FoundByte {
    reference: Value,
    module: u8,
}

/// `controller` is the one that the step speaks of. The step must be an expectation.
pub fn check(read_back: &ReadBack<'_>, controller: usize, step: &Step) -> Checked {
    let bytes = match step {
        Step::ExpectScreen(screens) => return check_screen(read_back, screens),
        Step::ExpectDdram(span) => wanted_ram(read_back, controller, Memory::Ddram, span),
        Step::ExpectCgram(span) => wanted_ram(read_back, controller, Memory::Cgram, span),
        Step::ExpectAddress(address) => vec![wanted_address(read_back, controller, *address)],
        Step::Init
        | Step::Clear
        | Step::Home
        | Step::Print(_)
        | Step::Goto(_)
        | Step::Glyph { .. }
        | Step::Command(_)
        | Step::Data(_)
        | Step::Nibble(_)
        | Step::Read(_)
        | Step::Fill(_)
        | Step::Sweep { .. }
        | Step::Select(_)
        | Step::Wait(_)
        | Step::Pace(_)
        | Step::ResetHost
        | Step::PowerCycle => unreachable!("the planner lists only expectations"),
    };
    check_bytes(read_back, &bytes)
}

fn wanted_ram(
    read_back: &ReadBack<'_>,
    controller: usize,
    memory: Memory,
    span: &Span,
) -> Vec<WantedByte> {
    let reference = &read_back.checkpoint.controllers[controller].as_left;
    let module = &read_back.module[controller];
    let mut bytes = Vec::new();
    for (address, wanted) in (span.at..=u8::MAX).zip(&span.bytes.0) {
        let both = reference
            .read(memory, address)
            .zip(module.read(memory, address));
        bytes.push(WantedByte {
            location: read_back.locate(controller, memory.into(), Some(address)),
            wanted: *wanted,
            found: both.map(|(reference, module)| FoundByte {
                reference,
                module: module.bits,
            }),
        });
    }
    bytes
}

fn wanted_address(read_back: &ReadBack<'_>, controller: usize, wanted: u8) -> WantedByte {
    let reference = &read_back.checkpoint.controllers[controller].as_left;
    WantedByte {
        location: read_back.locate(controller, ByteSource::AddressCounter, None),
        wanted,
        found: Some(FoundByte {
            reference: reference.address.value(),
            module: read_back.module[controller].address.at,
        }),
    }
}

fn check_bytes(read_back: &ReadBack<'_>, bytes: &[WantedByte]) -> Checked {
    let mut differences = Vec::new();
    let mut basis = Basis::Guaranteed;
    for byte in bytes {
        basis = basis.max(byte.basis());
        if !byte.is_met() {
            differences.push(Difference {
                byte: byte.location,
                expected: byte.wanted,
                actual: byte.found.map(|found| found.module),
            });
        }
    }
    let mismatch = (!differences.is_empty()).then(|| Mismatch {
        differences,
        ..read_back.blank_mismatch(MismatchKind::ExpectationUnmet, &read_back.reference_screen)
    });
    Checked { mismatch, basis }
}

impl WantedByte {
    fn basis(&self) -> Basis {
        match self
            .found
            .filter(|found| self.asks_for_a_guess(found.reference))
        {
            None => Basis::Guaranteed,
            Some(found) if found.module == self.wanted => Basis::Guess,
            Some(_) => Basis::ContradictedGuess,
        }
    }

    /// Only the dots of a CGRAM row are guaranteed, so to want a bit above them is to want a guess.
    fn asks_for_a_guess(&self, reference: Value) -> bool {
        is_guess(reference) || self.wanted & !reference.sure != 0
    }

    fn is_met(&self) -> bool {
        let Some(FoundByte { reference, module }) = self.found else {
            return false;
        };
        if reference.bits == self.wanted {
            return true;
        }
        // The module may have what is wanted, where the reference only guessed otherwise.
        module == self.wanted && !reference.contradicts(module)
    }
}

fn check_screen(read_back: &ReadBack<'_>, screens: &Screens) -> Checked {
    let wanted_rows = screens.rows(read_back.geometry);
    let wanted = read_back.reference_screen.clone().with_text(wanted_rows);
    let guessed = read_back.cells_where(|pair| shows_a_guess(pair.reference));
    let contradicted =
        read_back.cells_where(|pair| shows_a_guess(pair.reference) && !module_shows(pair, &wanted));
    let basis = if !contradicted.is_empty() {
        Basis::ContradictedGuess
    } else if !guessed.is_empty() {
        Basis::Guess
    } else {
        Basis::Guaranteed
    };
    let wrong_cells = read_back.cells_where(|pair| !shows_what_is_wanted(pair, &wanted));
    Checked {
        mismatch: screen_mismatch(wanted_rows, &wanted, &read_back.module_screen, wrong_cells),
        basis,
    }
}

/// With nothing read back, it is the reference alone that must have the text, wherever it is sure.
pub fn unmet_screen(reference: &Screen, wanted_rows: &[String]) -> Option<Mismatch> {
    let wanted = reference.clone().with_text(wanted_rows);
    let mut wrong_cells = Vec::new();
    for (row, cells) in reference.cells().iter().enumerate() {
        for (column, cell) in cells.iter().enumerate() {
            if *cell != wanted.cells()[row][column] && !shows_a_guess(cell) {
                wrong_cells.push((row, column));
            }
        }
    }
    screen_mismatch(wanted_rows, &wanted, reference, wrong_cells)
}

fn screen_mismatch(
    wanted_rows: &[String],
    wanted: &Screen,
    actual: &Screen,
    wrong_cells: Vec<(usize, usize)>,
) -> Option<Mismatch> {
    let (rows, columns) = (wanted.cells().len(), wanted.cells()[0].len());
    let fits = text_fits(wanted_rows, columns, rows);
    if fits && wrong_cells.is_empty() {
        return None;
    }

    let mut mismatch = Mismatch::between(MismatchKind::ExpectationUnmet, wanted, actual);
    mismatch.cells = wrong_cells;
    if !fits {
        let hint = Hint::TextDoesNotFit { columns, rows };
        mismatch.hints.push(hint.into());
    }
    Some(mismatch)
}

fn shows_what_is_wanted(pair: &CellPair<'_>, wanted: &Screen) -> bool {
    let character = wanted.cells()[pair.row][pair.column].character;
    if Rom::looks_alike(pair.reference.character, character) {
        return true;
    }
    shows_a_guess(pair.reference) && module_shows(pair, wanted)
}

fn module_shows(pair: &CellPair<'_>, wanted: &Screen) -> bool {
    let character = wanted.cells()[pair.row][pair.column].character;
    Rom::looks_alike(pair.module.character, character)
}

fn shows_a_guess(cell: &Cell) -> bool {
    cell.source.is_some_and(|(_, code)| is_guess(code))
}

/// Blanks may reach off the glass.
fn text_fits(text: &[String], columns: usize, rows: usize) -> bool {
    text.iter().enumerate().all(|(row, line)| {
        let room = if row < rows { columns } else { 0 };
        line.trim_end().chars().count() <= room
    })
}
