//! The limits that steps must keep to.

use hd44780_model::{Geometry, Layout, Nanos, Rom};

use super::{Bytes, Pacing, Span, Step};

pub const MAX_STEPS: usize = 100_000;
/// The most transfers that one scenario may make, read-backs included.
pub const MAX_TRANSFERS: usize = 5_000_000;

const LONGEST_WAIT: Nanos = Nanos::from_millis(60_000);
const LONGEST_PACE: Nanos = Nanos::from_millis(1_000);

const GLYPH_SLOTS: u8 = 8;
const GLYPH_ROWS: usize = 8;
const LARGEST_NIBBLE: u8 = 0x0F;
const LARGEST_ADDRESS: u8 = 0x7F;
const MOST_CONTROLLERS: u8 = 2;
const CGRAM_BYTES: usize = 0x40;
/// The DDRAM cells of the two controllers of a 40x4.
const MOST_DDRAM_CELLS: usize = 160;

/// What is wrong with a step on any module.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum StepError {
    #[error("there is no such glyph slot")]
    NoSuchGlyphSlot,
    #[error("the glyph has too many rows")]
    TooManyGlyphRows,
    #[error("a nibble has four bits")]
    NibbleTooLarge,
    #[error("there is no such controller")]
    NoSuchController,
    #[error("the wait is past the limit of 60 s")]
    WaitTooLong,
    #[error("the pace is past the limit of 1 s")]
    PaceTooLong,
    #[error("an address has seven bits")]
    AddressTooLarge,
    #[error("there are no bytes")]
    NoBytes,
    #[error("the bytes run past the end of CGRAM")]
    PastEndOfCgram,
    #[error("the bytes run past the end of DDRAM")]
    PastEndOfDdram,
}

impl StepError {
    pub fn cure(self) -> &'static str {
        match self {
            Self::NoSuchGlyphSlot => "give 0 to 7",
            Self::TooManyGlyphRows => "give up to eight",
            Self::NibbleTooLarge => "give 0 to 15",
            Self::NoSuchController => "give 0 or 1",
            Self::WaitTooLong => "use several waits",
            Self::PaceTooLong => "use waits",
            Self::AddressTooLarge => "leave out the 0x80 of the instruction",
            Self::NoBytes => "give at least one",
            Self::PastEndOfCgram => "CGRAM is 0x00-0x3F",
            Self::PastEndOfDdram => "two-line DDRAM is 0x00-0x27 and 0x40-0x67",
        }
    }
}

/// Refuses a step that no module could take.
pub fn check(step: &Step) -> Result<(), StepError> {
    match step {
        Step::Glyph { slot, rows } => {
            require(*slot < GLYPH_SLOTS, StepError::NoSuchGlyphSlot)?;
            require(rows.len() <= GLYPH_ROWS, StepError::TooManyGlyphRows)
        }
        Step::Nibble(nibble) => require(*nibble <= LARGEST_NIBBLE, StepError::NibbleTooLarge),
        Step::Fill(bytes) => require_some(bytes),
        Step::Select(controller) => {
            require(*controller < MOST_CONTROLLERS, StepError::NoSuchController)
        }
        Step::Wait(time) => require(*time <= LONGEST_WAIT, StepError::WaitTooLong),
        Step::Pace(Pacing::Fixed(gap)) => require(*gap <= LONGEST_PACE, StepError::PaceTooLong),
        Step::ExpectDdram(span) => {
            require_some(&span.bytes)?;
            require(is_within_ddram(span), StepError::PastEndOfDdram)
        }
        Step::ExpectCgram(span) => {
            require_some(&span.bytes)?;
            require(end_of(span) <= CGRAM_BYTES, StepError::PastEndOfCgram)
        }
        Step::ExpectAddress(address) => {
            require(*address <= LARGEST_ADDRESS, StepError::AddressTooLarge)
        }
        Step::Init
        | Step::Clear
        | Step::Home
        | Step::Print(_)
        | Step::Goto(_)
        | Step::Command(_)
        | Step::Data(_)
        | Step::Read(_)
        | Step::Sweep { .. }
        | Step::Pace(Pacing::Ready)
        | Step::ResetHost
        | Step::PowerCycle
        | Step::ExpectScreen(_) => Ok(()),
    }
}

fn require(holds: bool, otherwise: StepError) -> Result<(), StepError> {
    if holds { Ok(()) } else { Err(otherwise) }
}

fn require_some(Bytes(bytes): &Bytes) -> Result<(), StepError> {
    require(!bytes.is_empty(), StepError::NoBytes)
}

/// The address after its last byte.
fn end_of(span: &Span) -> usize {
    usize::from(span.at) + span.bytes.0.len()
}

fn is_within_ddram(span: &Span) -> bool {
    let mut addresses = usize::from(span.at)..end_of(span);
    addresses.all(exists_in_some_line_mode)
}

fn exists_in_some_line_mode(address: usize) -> bool {
    let Ok(address) = u8::try_from(address) else {
        return false;
    };
    let layouts = [Layout::OneLine, Layout::TwoLines, Layout::FourLines];
    layouts.iter().any(|layout| layout.cell(address).is_some())
}

/// Whether a step stays on the glass.
pub fn fits(step: &Step, geometry: Geometry) -> bool {
    match step {
        Step::Goto([row, column]) => {
            usize::from(*row) < geometry.rows() && usize::from(*column) < geometry.columns()
        }
        Step::Select(controller) => usize::from(*controller) < geometry.controllers(),
        Step::Init
        | Step::Clear
        | Step::Home
        | Step::Print(_)
        | Step::Glyph { .. }
        | Step::Command(_)
        | Step::Data(_)
        | Step::Nibble(_)
        | Step::Read(_)
        | Step::Fill(_)
        | Step::Sweep { .. }
        | Step::Wait(_)
        | Step::Pace(_)
        | Step::ResetHost
        | Step::PowerCycle
        | Step::ExpectScreen(_)
        | Step::ExpectDdram(_)
        | Step::ExpectCgram(_)
        | Step::ExpectAddress(_) => true,
    }
}

/// The first character in these rows that no code of a ROM shows.
pub fn missing_character(rows: &[String], rom: Rom) -> Option<char> {
    let is_in_rom =
        |wanted| (0..=u8::MAX).any(|code| Rom::looks_alike(rom.character(code), wanted));
    // Most text is ASCII, which needs no search.
    let has_its_own_code =
        |wanted| u8::try_from(wanted).is_ok_and(|code| rom.character(code) == wanted);
    let mut characters = rows.iter().flat_map(|row| row.trim_end().chars());
    characters.find(|wanted| !has_its_own_code(*wanted) && !is_in_rom(*wanted))
}

/// Roughly how many bytes a step puts on the bus.
pub fn transfers(step: &Step) -> usize {
    match step {
        Step::Print(text) => text.len(),
        Step::Command(Bytes(bytes)) | Step::Data(Bytes(bytes)) => bytes.len(),
        Step::Read(count) => usize::from(*count),
        Step::Sweep { .. } => MOST_DDRAM_CELLS + usize::from(MOST_CONTROLLERS) * CGRAM_BYTES,
        Step::Fill(_)
        | Step::ExpectScreen(_)
        | Step::ExpectDdram(_)
        | Step::ExpectCgram(_)
        | Step::ExpectAddress(_) => MOST_DDRAM_CELLS,
        Step::Init
        | Step::Clear
        | Step::Home
        | Step::Goto(_)
        | Step::Glyph { .. }
        | Step::Nibble(_)
        | Step::Select(_)
        | Step::Wait(_)
        | Step::Pace(_)
        | Step::ResetHost
        | Step::PowerCycle => 1,
    }
}
