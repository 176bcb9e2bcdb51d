//! Initialisation and recovery, from any state.

use super::{Borrow, Bus, Config, Lcd, Outcome, flavour};
use crate::{Chip, Error, Register, controller::Reset, instruction as code, shadow::Shadow};

/// The waits after the first and second reset strobe (HD44780U datasheet p.45-46).
const FIRST_WAIT_US: u32 = 4_100;
const SECOND_WAIT_US: u32 = 100;
/// Text mode, with the panel's converter on (WS0010 datasheet p.30).
const WS0010_TEXT_MODE: u8 = 0x17;
/// A US2066's part ID (datasheet p.29), as it reads when the nibbles are out of phase.
const US2066_ID_SWAPPED: u8 = 0x12;

#[flavour(AFIT)]
impl<B: Bus, C: Borrow<Config>> Lcd<B, C> {
    /// Waits for power-on, then takes the module from any state to a blank screen that is on, with no cursor.
    pub async fn init(&mut self) -> Outcome<B> {
        (self.shadow, self.interrupted, self.edits) =
            (Shadow::START, true, self.edits.wrapping_add(1));
        self.configure(self.config.borrow().controller.power_on_us, true)
            .await?;
        self.end().await
    }

    /// Regains the nibble phase and restores the settings. The RAM is kept.
    pub(super) async fn recover(&mut self) -> Outcome<B> {
        self.edits = self.edits.wrapping_add(1);
        let address = self.shadow.address;
        self.configure(self.config.borrow().controller.clear_us, false)
            .await?;
        for _ in 0..self.shadow.shift {
            self.instruct_all(code::SHIFT_DISPLAY).await?;
        }
        self.place_cursor(address).await
    }

    /// Sends every setting, and leaves the address at 0 with no shift.
    pub(super) async fn configure(&mut self, wait_us: u32, clear: bool) -> Outcome<B> {
        self.bus.reset().await.map_err(Error::Bus)?;
        self.pause_us(wait_us).await?;
        let controller = self.config.borrow().controller;
        let function_set = self.config.borrow().function_set(self.bus.is_eight_bit());
        for &chip in self.config.borrow().chips() {
            self.synchronise(chip).await?;
            if controller.extension != 0 {
                self.instruct(chip, function_set | controller.extension)
                    .await?;
                self.instruct(
                    chip,
                    code::DISPLAY_CONTROL | u8::from(self.config.borrow().has_four_lines()),
                )
                .await?;
            }
            self.instruct(chip, function_set).await?;
            if controller.reset == Reset::Zeros {
                self.instruct(chip, WS0010_TEXT_MODE).await?;
            }
            if clear {
                self.instruct(chip, code::CLEAR).await?;
            }
            // Clear does not go home on every clone.
            for byte in [
                code::HOME,
                self.shadow.entry_mode,
                self.shadow.display_control_of(chip),
            ] {
                self.instruct(chip, byte).await?;
            }
        }
        self.shadow.address = Some(0);
        Ok(())
    }

    /// Leaves the controller at the bus's width, and at the start of a byte.
    async fn synchronise(&mut self, chip: Chip) -> Outcome<B> {
        let controller = self.config.borrow().controller;
        let (bits, count) = match controller.reset {
            Reset::Threes => (code::FUNCTION_SET | code::EIGHT_BIT, 3),
            Reset::Zeros => (0, 5),
            Reset::Strapped => return self.synchronise_by_part_id(chip).await,
        };
        // The first strobe may complete a half-sent byte as home. On a WS0010 any zero byte may be as slow.
        let slow = FIRST_WAIT_US.max(controller.clear_us);
        let quick = if bits == 0 {
            slow
        } else {
            SECOND_WAIT_US.max(controller.instruction_us)
        };
        for strobe in 0..count {
            self.strobe(chip, Register::Instruction, bits).await?;
            self.pause_us(if strobe == 0 { slow } else { quick })
                .await?;
        }
        if !self.bus.is_eight_bit() {
            self.strobe(chip, Register::Instruction, code::FUNCTION_SET)
                .await?;
            self.pause_us(quick).await?;
        }
        Ok(())
    }

    async fn synchronise_by_part_id(&mut self, chip: Chip) -> Outcome<B> {
        if self.bus.is_eight_bit() || !self.config.borrow().polling {
            return Ok(());
        }
        let mut last = None;
        for _ in 0..3 {
            last = self.read_byte(chip, Register::Instruction).await?;
        }
        if last == Some(US2066_ID_SWAPPED) {
            self.bus
                .read(chip, Register::Instruction)
                .await
                .map_err(Error::Bus)?;
        }
        Ok(())
    }
}
