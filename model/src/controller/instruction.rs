//! What an instruction byte means to an HD44780U (datasheet p.24-29).

use std::fmt;

use super::opcode::{self, has};

/// A decoded instruction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the datasheet's bits, by name")]
pub enum Instruction {
    /// Byte 0, which the datasheet does not list.
    Unlisted,
    Clear,
    Home,
    EntryMode {
        increment: bool,
        shift: bool,
    },
    DisplayControl {
        display: bool,
        cursor: bool,
        blink: bool,
    },
    MoveCursor {
        right: bool,
    },
    ShiftDisplay {
        right: bool,
    },
    FunctionSet {
        eight_bit: bool,
        two_lines: bool,
        tall_font: bool,
    },
    SetCgramAddress(u8),
    SetDdramAddress(u8),
}

impl From<u8> for Instruction {
    #[inline]
    fn from(byte: u8) -> Self {
        match byte {
            ..opcode::CLEAR => Self::Unlisted,
            opcode::CLEAR => Self::Clear,
            opcode::HOME..opcode::ENTRY_MODE => Self::Home,
            opcode::ENTRY_MODE..opcode::DISPLAY_CONTROL => Self::EntryMode {
                increment: has(byte, opcode::INCREMENT),
                shift: has(byte, opcode::SHIFT_ON_WRITE),
            },
            opcode::DISPLAY_CONTROL..opcode::MOVE_CURSOR => Self::DisplayControl {
                display: has(byte, opcode::DISPLAY_ON),
                cursor: has(byte, opcode::CURSOR_ON),
                blink: has(byte, opcode::BLINK_ON),
            },
            opcode::MOVE_CURSOR..opcode::SHIFT_DISPLAY => Self::MoveCursor {
                right: has(byte, opcode::TO_THE_RIGHT),
            },
            opcode::SHIFT_DISPLAY..opcode::FUNCTION_SET => Self::ShiftDisplay {
                right: has(byte, opcode::TO_THE_RIGHT),
            },
            opcode::FUNCTION_SET..opcode::SET_CGRAM_ADDRESS => Self::FunctionSet {
                eight_bit: has(byte, opcode::EIGHT_BIT),
                two_lines: has(byte, opcode::TWO_LINES),
                tall_font: has(byte, opcode::TALL_FONT),
            },
            opcode::SET_CGRAM_ADDRESS..opcode::SET_DDRAM_ADDRESS => {
                Self::SetCgramAddress(byte & opcode::CGRAM_ADDRESS_MASK)
            }
            opcode::SET_DDRAM_ADDRESS.. => Self::SetDdramAddress(byte & opcode::DDRAM_ADDRESS_MASK),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Unlisted => f.write_str("no instruction"),
            Self::Clear => f.write_str("clear"),
            Self::Home => f.write_str("home"),
            Self::EntryMode { increment, shift } => {
                let direction = Direction::right_if(increment);
                let shift = on_or_off(shift);
                write!(f, "entry mode: cursor moves {direction}, shift {shift}")
            }
            Self::DisplayControl {
                display,
                cursor,
                blink,
            } => {
                let display = on_or_off(display);
                let cursor = on_or_off(cursor);
                let blink = on_or_off(blink);
                write!(f, "display {display}, cursor {cursor}, blink {blink}")
            }
            Self::MoveCursor { right } => write!(f, "move cursor {}", Direction::right_if(right)),
            Self::ShiftDisplay { right } => {
                write!(f, "shift display {}", Direction::right_if(right))
            }
            Self::FunctionSet {
                eight_bit,
                two_lines,
                tall_font,
            } => {
                let width = if eight_bit { "8-bit" } else { "4-bit" };
                let lines = if two_lines { "two lines" } else { "one line" };
                let is_tall = tall_font && !two_lines;
                let font = if is_tall { "5x10" } else { "5x8" };
                write!(f, "function set: {width}, {lines}, {font}")
            }
            Self::SetCgramAddress(address) => write!(f, "CGRAM address {address:#04X}"),
            Self::SetDdramAddress(address) => write!(f, "DDRAM address {address:#04X}"),
        }
    }
}

fn on_or_off(flag: bool) -> &'static str {
    if flag { "on" } else { "off" }
}

/// The way that the cursor or the display moves. The address counts up as the cursor moves right.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Left,
    Right,
}

impl Direction {
    /// Reads an I/D or R/L flag.
    #[inline]
    pub fn right_if(flag: bool) -> Self {
        if flag { Self::Right } else { Self::Left }
    }

    #[inline]
    pub fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Left => f.write_str("left"),
            Self::Right => f.write_str("right"),
        }
    }
}
