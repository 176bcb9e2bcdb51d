//! Moving the cursor, and keeping the address counter with it.

use super::{Borrow, Bus, Config, Lcd, Outcome, flavour};
use crate::{
    Direction,
    addressing::Location,
    instruction::{CLEAR, DDRAM_ADDRESS, HOME},
    position::Position,
};

#[flavour(AFIT)]
impl<B: Bus, C: Borrow<Config>> Lcd<B, C> {
    /// Moves the cursor. Rows and columns count from 0.
    pub async fn goto(&mut self, row: u8, column: u8) -> Outcome<B> {
        let position = Position::new(self.config().geometry, row, column)?;
        self.begin().await?;
        self.move_to(position).await?;
        self.end().await
    }

    /// Moves the cursor one place along its row.
    pub async fn move_cursor(&mut self, direction: Direction) -> Outcome<B> {
        let position = self.shadow.position_or_top_left().stepped(direction);
        self.goto(position.row, position.column).await
    }

    /// Blanks the screen, then goes [home](Lcd::home). The entry mode is kept.
    pub async fn clear(&mut self) -> Outcome<B> {
        self.begin_edit().await?;
        self.instruct_all(CLEAR).await?;
        // Clear also makes the address count up.
        self.restore_entry_mode().await?;
        self.end_at_top_left().await
    }

    /// Moves the cursor to the top left, and undoes any shift.
    pub async fn home(&mut self) -> Outcome<B> {
        self.begin().await?;
        self.instruct_all(HOME).await?;
        self.end_at_top_left().await
    }

    /// Sets the address outright, because clear does not go home on every clone.
    async fn end_at_top_left(&mut self) -> Outcome<B> {
        self.shadow.shift = 0;
        self.shadow.address = None;
        self.move_to(Position::TOP_LEFT).await?;
        self.end().await
    }

    /// Makes a place on the glass the one where text goes next.
    pub(super) async fn move_to(&mut self, position: Position) -> Outcome<B> {
        self.shadow.position = Some(position);
        self.seek(position).await
    }

    /// Points the address counter at a place on the glass, unless it is already there.
    pub(super) async fn seek(&mut self, position: Position) -> Outcome<B> {
        let Location { chip, address } = self.config().locate(position);
        if chip != self.shadow.chip {
            self.shadow.chip = chip;
            self.shadow.address = None;
            if self.shadow.shows_cursor() {
                self.send_display_control().await?;
            }
        }
        if self.shadow.address != Some(address) {
            self.set_address(address).await?;
        }
        Ok(())
    }

    /// Puts the visible cursor where text goes next. `raw_address` serves if raw transfers have
    /// left the glass.
    pub(super) async fn restore_cursor(&mut self, raw_address: Option<u8>) -> Outcome<B> {
        let Some(position) = self.shadow.position else {
            return self.set_address(raw_address.unwrap_or(0)).await;
        };
        let position = position.wrapped(self.config().geometry, self.shadow.text_direction());
        self.seek(position).await
    }

    async fn set_address(&mut self, address: u8) -> Outcome<B> {
        self.shadow.address = Some(address);
        self.instruct(self.shadow.chip, DDRAM_ADDRESS | address)
            .await
    }
}
