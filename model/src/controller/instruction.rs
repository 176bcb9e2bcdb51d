//! What an instruction byte means to an HD44780U (datasheet p.24-29).

use std::fmt;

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
        let bit = |n: u8| byte >> n & 1 == 1;
        match byte {
            0x00 => Self::Unlisted,
            0x01 => Self::Clear,
            0x02..=0x03 => Self::Home,
            0x04..=0x07 => Self::EntryMode {
                increment: bit(1),
                shift: bit(0),
            },
            0x08..=0x0F => Self::DisplayControl {
                display: bit(2),
                cursor: bit(1),
                blink: bit(0),
            },
            0x10..=0x17 => Self::MoveCursor { right: bit(2) },
            0x18..=0x1F => Self::ShiftDisplay { right: bit(2) },
            0x20..=0x3F => Self::FunctionSet {
                eight_bit: bit(4),
                two_lines: bit(3),
                tall_font: bit(2),
            },
            0x40..=0x7F => Self::SetCgramAddress(byte & 0x3F),
            0x80..=0xFF => Self::SetDdramAddress(byte & 0x7F),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let on = |on| if on { "on" } else { "off" };
        let way = |right| if right { "right" } else { "left" };
        match *self {
            Self::Unlisted => f.write_str("no instruction"),
            Self::Clear => f.write_str("clear"),
            Self::Home => f.write_str("home"),
            Self::EntryMode { increment, shift } => {
                write!(
                    f,
                    "entry mode: cursor moves {}, shift {}",
                    way(increment),
                    on(shift)
                )
            }
            Self::DisplayControl {
                display,
                cursor,
                blink,
            } => {
                write!(
                    f,
                    "display {}, cursor {}, blink {}",
                    on(display),
                    on(cursor),
                    on(blink)
                )
            }
            Self::MoveCursor { right } => write!(f, "move cursor {}", way(right)),
            Self::ShiftDisplay { right } => write!(f, "shift display {}", way(right)),
            Self::FunctionSet {
                eight_bit,
                two_lines,
                tall_font,
            } => {
                let lines = if two_lines { "two lines" } else { "one line" };
                let font = if tall_font && !two_lines {
                    "5x10"
                } else {
                    "5x8"
                };
                write!(
                    f,
                    "function set: {}-bit, {lines}, {font}",
                    if eight_bit { 8 } else { 4 }
                )
            }
            Self::SetCgramAddress(address) => write!(f, "CGRAM address {address:#04X}"),
            Self::SetDdramAddress(address) => write!(f, "DDRAM address {address:#04X}"),
        }
    }
}
