//! The HD44780U's instruction bytes and status byte, by name (datasheet p.24-25).
//!
//! An instruction is known by its highest set bit, and the bits below that are its flags.

pub const CLEAR: u8 = 0x01;
pub const HOME: u8 = 0x02;
pub const ENTRY_MODE: u8 = 0x04;
pub const DISPLAY_CONTROL: u8 = 0x08;
pub const MOVE_CURSOR: u8 = 0x10;
/// The same instruction as [`MOVE_CURSOR`], with S/C set.
pub const SHIFT_DISPLAY: u8 = 0x18;
pub const FUNCTION_SET: u8 = 0x20;
pub const SET_CGRAM_ADDRESS: u8 = 0x40;
pub const SET_DDRAM_ADDRESS: u8 = 0x80;

/// I/D of entry mode.
pub const INCREMENT: u8 = 0x02;
/// S of entry mode.
pub const SHIFT_ON_WRITE: u8 = 0x01;

/// D of display control.
pub const DISPLAY_ON: u8 = 0x04;
/// C of display control.
pub const CURSOR_ON: u8 = 0x02;
/// B of display control.
pub const BLINK_ON: u8 = 0x01;

/// R/L of a cursor move or a display shift.
pub const TO_THE_RIGHT: u8 = 0x04;

/// DL of function set.
pub const EIGHT_BIT: u8 = 0x10;
/// N of function set.
pub const TWO_LINES: u8 = 0x08;
/// F of function set.
pub const TALL_FONT: u8 = 0x04;

pub const CGRAM_ADDRESS_MASK: u8 = 0x3F;
pub const DDRAM_ADDRESS_MASK: u8 = 0x7F;

/// BF of the status byte. The bits below it are the address counter.
pub const BUSY_FLAG: u8 = 0x80;

/// Whether `flag` is set in `byte`.
#[inline]
pub const fn has(byte: u8, flag: u8) -> bool {
    byte & flag != 0
}
