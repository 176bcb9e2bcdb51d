//! The display's settings: on or off, the cursor's look, the entry mode and the shift.

use super::{Borrow, Bus, Config, Lcd, Outcome, flavour};
use crate::{
    Cursor, Direction,
    instruction::{
        CURSOR_BITS, DISPLAY_ON, ENTRY_MODE, INCREMENT, RIGHT, SHIFT_DISPLAY, SHIFT_ON_WRITE,
    },
    shadow::COUNT_UP,
};

#[flavour(AFIT)]
impl<B: Bus, C: Borrow<Config>> Lcd<B, C> {
    /// Switches the display on or off. The text is kept.
    pub async fn set_display(&mut self, on: bool) -> Outcome<B> {
        let flags = if on { DISPLAY_ON } else { 0 };
        self.change_display_control(DISPLAY_ON, flags).await
    }

    /// Sets how the cursor is shown.
    pub async fn set_cursor(&mut self, cursor: Cursor) -> Outcome<B> {
        self.change_display_control(CURSOR_BITS, cursor.flags())
            .await
    }

    /// Sets which way text runs, and whether each character shifts the display so that the cursor
    /// stands still. On a 40x4, only the half that is written to shifts.
    pub async fn set_entry_mode(&mut self, direction: Direction, shift: bool) -> Outcome<B> {
        let mut entry_mode = ENTRY_MODE | direction.to_flag(INCREMENT);
        if shift {
            entry_mode |= SHIFT_ON_WRITE;
        }
        self.begin().await?;
        self.shadow.entry_mode = entry_mode;
        self.instruct_all(entry_mode).await?;
        self.end().await
    }

    /// Moves all the text one place.
    pub async fn shift_display(&mut self, direction: Direction) -> Outcome<B> {
        let instruction = SHIFT_DISPLAY | direction.to_flag(RIGHT);
        self.begin().await?;
        self.shadow.shift_display(direction);
        self.instruct_all(instruction).await?;
        self.end().await
    }

    /// Replaces the flags under `mask`, and keeps the others.
    async fn change_display_control(&mut self, mask: u8, flags: u8) -> Outcome<B> {
        self.begin().await?;
        self.shadow.display_control &= !mask;
        self.shadow.display_control |= flags;
        self.send_display_control().await?;
        self.restore_cursor(self.shadow.address).await?;
        self.end().await
    }

    pub(super) async fn send_display_control(&mut self) -> Outcome<B> {
        for &chip in self.config().chips() {
            let instruction = self.shadow.display_control_of(chip);
            self.instruct(chip, instruction).await?;
        }
        Ok(())
    }

    /// Makes the address count up with no shift, unless the user's entry mode already does.
    pub(super) async fn suspend_entry_mode(&mut self) -> Outcome<B> {
        if self.shadow.entry_mode != COUNT_UP {
            self.instruct_all(COUNT_UP).await?;
        }
        Ok(())
    }

    /// Goes back from counting up to the user's entry mode, if they differ.
    pub(super) async fn restore_entry_mode(&mut self) -> Outcome<B> {
        if self.shadow.entry_mode != COUNT_UP {
            self.instruct_all(self.shadow.entry_mode).await?;
        }
        Ok(())
    }
}
