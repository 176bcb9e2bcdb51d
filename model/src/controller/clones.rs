//! Instruction bytes that mean something else to a clone.

use super::{Controller, Instruction, opcode::has};
use crate::Quirk;

/// NW of the extended function set, which has the opcode of display control.
const FOUR_LINES: u8 = 0x01;

/// The mode instruction is `0001 G P 11` (WS0010 datasheet p.30).
const MODE_INSTRUCTION: u8 = 0x13;
/// G of the mode instruction.
const GRAPHIC_MODE: u8 = 0x08;
/// P of the mode instruction.
const PANEL_POWER: u8 = 0x04;

impl Controller {
    /// Runs a byte that means something else to this clone, and says whether it did.
    #[inline]
    pub(super) fn execute_on_clone(&mut self, byte: u8) -> bool {
        if self.state.settings.extended {
            return self.execute_extended(byte);
        }
        let without_flags = byte & !(GRAPHIC_MODE | PANEL_POWER);
        if without_flags == MODE_INSTRUCTION && self.profile.has(Quirk::ModeInstruction) {
            self.state.settings.text_hidden = has(byte, GRAPHIC_MODE) || !has(byte, PANEL_POWER);
            return true;
        }
        false
    }

    /// Runs a byte whose opcode the extended instructions take over, and says whether it did.
    fn execute_extended(&mut self, byte: u8) -> bool {
        match Instruction::from(byte) {
            Instruction::DisplayControl { .. } => {
                let before = self.state.settings.layout();
                self.state.settings.four_lines = has(byte, FOUR_LINES);
                self.after_layout_change(before);
                true
            }
            // These set contrast, scrolling and icons, which are not modelled.
            Instruction::EntryMode { .. }
            | Instruction::MoveCursor { .. }
            | Instruction::ShiftDisplay { .. } => true,
            Instruction::SetCgramAddress(_) | Instruction::SetDdramAddress(_) => {
                self.state.address.sure = false;
                true
            }
            Instruction::Unlisted
            | Instruction::Clear
            | Instruction::Home
            | Instruction::FunctionSet { .. } => false,
        }
    }
}
