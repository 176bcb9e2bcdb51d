//! The driver's copy of what it has told the controller.

use crate::{Chip, Config, Register, cursor::Position, instruction as code};

#[derive(Debug, Clone, Copy)]
#[repr(align(4))] // Copied by words, so that a small program links no `memcpy`.
pub(crate) struct Shadow {
    pub entry_mode: u8,
    pub display_control: u8,
    /// Places that the display has moved left, modulo 80, which every line length divides.
    pub shift: u8,
    /// The controller that has the cursor.
    pub chip: Chip,
    /// Its address counter, if that is known to be in DDRAM.
    pub address: Option<u8>,
    /// Where text goes next. Absent while raw transfers have put the address off the glass.
    pub position: Option<Position>,
}

impl Shadow {
    /// As `init` leaves things.
    pub const START: Self = Self {
        entry_mode: code::ENTRY_MODE | code::INCREMENT,
        display_control: code::DISPLAY_CONTROL | code::DISPLAY_ON,
        shift: 0,
        chip: Chip::First,
        address: None,
        position: Some(Position { row: 0, column: 0 }),
    };

    pub fn rightward(&self) -> bool {
        self.entry_mode & code::INCREMENT != 0
    }

    /// Only one controller of two shows the cursor.
    pub fn display_control_of(&self, chip: Chip) -> u8 {
        if chip == self.chip {
            self.display_control
        } else {
            self.display_control & !code::CURSOR_BITS
        }
    }

    pub fn shift_display(&mut self, right: bool) {
        let shift = self.shift + if right { 79 } else { 1 };
        self.shift = if shift >= 80 { shift - 80 } else { shift };
    }

    /// Follows one byte written to DDRAM.
    pub fn wrote(&mut self, config: &Config) {
        self.step(config, self.rightward());
        if self.entry_mode & code::SHIFT_ON_WRITE != 0 {
            self.shift_display(!self.rightward());
        }
    }

    pub fn step(&mut self, config: &Config, up: bool) {
        self.address = self
            .address
            .and_then(|address| config.next_address(address, up));
    }

    /// Follows a raw write, so that text goes on from wherever it left the address.
    pub fn follow(&mut self, config: &Config, register: Register, byte: u8) {
        match (register, byte) {
            (Register::Data, _) if self.address.is_none() => return,
            (Register::Data, _) => self.wrote(config),
            (_, code::CLEAR..=0x03) => {
                self.entry_mode |= u8::from(byte == code::CLEAR) * code::INCREMENT;
                (self.address, self.shift) = (Some(0), 0);
            }
            (_, code::ENTRY_MODE..=0x07) => return self.entry_mode = byte,
            (_, code::DISPLAY_CONTROL..=0x0F) => return self.display_control = byte,
            (_, code::MOVE_CURSOR..=0x17) if self.address.is_some() => {
                self.step(config, byte & code::RIGHT != 0)
            }
            (_, code::SHIFT_DISPLAY..=0x1F) => return self.shift_display(byte & code::RIGHT != 0),
            (_, code::CGRAM_ADDRESS..=0x7F) => return self.address = None,
            (_, code::DDRAM_ADDRESS..) => self.address = Some(byte & 0x7F),
            _ => return,
        }
        self.position = self
            .address
            .and_then(|address| config.position_of(self.chip, address));
    }
}
