//! What each instruction and data transfer does to the state.

use super::{Address, Controller, Instruction, Layout, Memory, Prefetch, layout::DDRAM_CELLS};
use crate::{Code, Findings, Nanos, Quirk, Topic, Value};

/// The bits of a CGRAM byte that are dots (datasheet p.19). No source confirms that the others read back.
const CGRAM_DOTS: u8 = 0x1F;

impl Controller {
    pub(super) fn execute(&mut self, now: Nanos, byte: u8, findings: &mut Findings) {
        if self.execute_on_clone(byte) {
            return;
        }
        let settings = &mut self.state.settings;
        match Instruction::from(byte) {
            Instruction::SetDdramAddress(at) => return self.set_ddram_address(now, at, findings),
            Instruction::SetCgramAddress(at) => return self.set_address(Memory::Cgram, at, true),
            Instruction::Clear => return self.clear(),
            Instruction::Home => return self.home(),
            Instruction::MoveCursor { right } => return self.move_cursor(right),
            Instruction::ShiftDisplay { right } => self.shift_display(right),
            Instruction::EntryMode { increment, shift } => {
                (
                    settings.increment,
                    settings.shift_on_write,
                    self.direction_sure,
                ) = (increment, shift, true);
            }
            Instruction::DisplayControl {
                display,
                cursor,
                blink,
            } => {
                (settings.display_on, settings.cursor, settings.blink) = (display, cursor, blink);
            }
            Instruction::FunctionSet {
                eight_bit,
                two_lines,
                tall_font,
            } => {
                self.function_set(byte, eight_bit, two_lines, tall_font);
            }
            Instruction::Unlisted => {}
        }
        // The datasheet does not say that the data register survives these.
        self.data_register.sure = 0;
    }

    #[inline]
    pub(super) fn write_data(&mut self, byte: u8) {
        let Address { memory, at, sure } = self.state.address;
        let settings = self.state.settings;
        let (cell, mask) = match memory {
            Memory::Ddram => (settings.layout().cell(at), 0xFF),
            Memory::Cgram => (Some(usize::from(at)), CGRAM_DOTS),
        };
        if let Some(cell) = cell {
            self.defects.store(
                &mut self.state,
                memory,
                cell,
                Value {
                    bits: byte,
                    sure: mask,
                },
            );
        }
        if !sure || !self.state.in_step {
            self.state.doubt(memory);
        }
        self.step_by_entry_mode();
        // CGRAM access never shifts the display (datasheet p.26).
        if settings.shift_on_write && memory == Memory::Ddram {
            self.shift_display(!settings.increment);
        }
        (self.data_register, self.prefetch) = (self.unspecified(byte), Prefetch::Stale);
    }

    #[inline]
    pub(super) fn step_by_entry_mode(&mut self) {
        self.step(self.state.settings.increment);
        self.state.address.sure &= self.direction_sure;
    }

    #[inline]
    pub(super) fn load_data_register(&mut self) {
        let Address { memory, at, sure } = self.state.address;
        self.data_register = match self.state.read(memory, at) {
            Some(value) => value.sure_if(sure),
            None => self.unspecified(0),
        };
        self.prefetch = Prefetch::Loaded;
    }

    pub(super) fn blank_ddram(&mut self) {
        for cell in 0..DDRAM_CELLS {
            let blank = Value::sure(b' ').sure_if(self.state.in_step);
            self.defects
                .store(&mut self.state, Memory::Ddram, cell, blank);
        }
    }

    /// Runs a byte that means something else to this clone, and says whether it did.
    fn execute_on_clone(&mut self, byte: u8) -> bool {
        let settings = &mut self.state.settings;
        match byte {
            0x08..=0x0F if settings.extended => {
                let before = settings.layout();
                settings.four_lines = byte & 1 == 1;
                self.after_layout_change(before);
            }
            // The other extended instructions set contrast, scrolling and icons, which are not modelled.
            0x04..=0x07 | 0x10..=0x1F if settings.extended => {}
            0x40..=0xFF if settings.extended => self.state.address.sure = false,
            // WS0010 datasheet p.30: bit 3 selects graphics, and bit 2 powers the panel.
            0x13 | 0x17 | 0x1B | 0x1F if self.profile.has(Quirk::ModeInstruction) => {
                settings.text_hidden = byte != 0x17
            }
            _ => return false,
        }
        true
    }

    fn function_set(&mut self, byte: u8, eight_bit: bool, two_lines: bool, tall_font: bool) {
        let settings = &mut self.state.settings;
        let before = settings.layout();
        let one_way = self.profile.has(Quirk::ZeroResync) && !settings.eight_bit;
        settings.eight_bit = self.strapped_eight_bit.unwrap_or(eight_bit && !one_way);
        settings.two_lines = two_lines;
        match self.profile.extension_bit {
            Some(bit) => settings.extended = byte >> bit & 1 == 1,
            None => settings.tall_font = tall_font,
        }
        self.after_layout_change(before);
    }

    /// No source says how stored bytes move between line modes, which matters unless they are all alike.
    fn after_layout_change(&mut self, before: Layout) {
        if self.state.settings.layout() != before {
            if self
                .state
                .ddram
                .iter()
                .any(|cell| *cell != self.state.ddram[0])
            {
                self.state.doubt(Memory::Ddram);
            }
            self.state.address.sure &= self.state.address.at == 0;
        }
    }

    fn clear(&mut self) {
        let before = self.state.address;
        self.blank_ddram();
        self.home();
        // Clear sets I/D and keeps S (datasheet p.26).
        (self.state.settings.increment, self.direction_sure) = (true, true);
        if self.defects.clear_keeps_address {
            self.state.address.at = before.at;
        }
        if self.profile.guesses(Topic::ClearGoesHome) {
            self.state.address.sure &= before == self.state.address;
        }
    }

    fn home(&mut self) {
        self.state.address = Address {
            memory: Memory::Ddram,
            at: 0,
            sure: self.state.in_step,
        };
        self.state.settings.shift = 0;
        (self.data_register, self.prefetch) =
            (self.unspecified(self.data_register.bits), Prefetch::Stale);
    }

    fn set_ddram_address(&mut self, now: Nanos, at: u8, findings: &mut Findings) {
        let layout = self.state.settings.layout();
        let exists = layout.cell(at).is_some();
        if !exists {
            let lines = layout.line_starts().len();
            findings.raise(
                Code::InvalidAddress,
                now,
                format_args!("{lines}-line mode has no DDRAM address {at:#04X}"),
            );
        }
        self.set_address(Memory::Ddram, layout.settle(at), exists);
    }

    fn set_address(&mut self, memory: Memory, at: u8, exists: bool) {
        self.state.address = Address {
            memory,
            at,
            sure: exists && self.state.in_step,
        };
        self.load_data_register();
        if self.profile.has(Quirk::DummyRead) {
            (self.data_register, self.prefetch) = (self.unspecified(0), Prefetch::Dummy);
        }
    }

    /// A cursor shift loads the data register, but only from DDRAM (datasheet p.31).
    fn move_cursor(&mut self, right: bool) {
        self.step(right);
        if self.state.address.memory == Memory::Ddram && !self.profile.has(Quirk::DummyRead) {
            self.load_data_register();
        } else {
            (self.data_register.sure, self.prefetch) = (0, Prefetch::Stale);
        }
    }

    fn shift_display(&mut self, right: bool) {
        const LAP: u8 = DDRAM_CELLS as u8;
        let shift = &mut self.state.settings.shift;
        *shift = (*shift + if right { LAP - 1 } else { 1 }) % LAP;
    }

    #[inline]
    fn step(&mut self, up: bool) {
        let layout = self.state.settings.layout();
        let address = &mut self.state.address;
        let next = if up {
            address.at.wrapping_add(1)
        } else {
            address.at.wrapping_sub(1)
        };
        match address.memory {
            Memory::Cgram => {
                (address.at, address.sure) = (next & 0x3F, address.sure && next < 0x40)
            }
            Memory::Ddram if layout.cell(next).is_some() => address.at = next,
            Memory::Ddram => self.step_off_line(layout, up, next),
        }
    }

    /// Of all the wraps, the datasheet states only 0x27 to 0x40 (p.27).
    fn step_off_line(&mut self, layout: Layout, up: bool, next: u8) {
        let address = &mut self.state.address;
        let stated = layout == Layout::TwoLines
            && up
            && address.at == 0x27
            && !self.profile.guesses(Topic::LineWrap);
        address.sure &= stated;
        address.at = match layout.cell(address.at) {
            Some(cell) => {
                layout.address((cell + if up { 1 } else { DDRAM_CELLS - 1 }) % DDRAM_CELLS)
            }
            None => layout.settle(next & 0x7F),
        };
    }
}
