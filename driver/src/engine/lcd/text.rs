//! Text, glyphs, the cursor and the display's settings.

use super::{Borrow, Bus, Config, Lcd, Outcome, flavour};
use crate::{Cursor, Direction, Register, cursor::Position, instruction as code};

#[flavour(AFIT)]
impl<B: Bus, C: Borrow<Config>> Lcd<B, C> {
    /// Writes text through the ROM. `\n` and a full row lead to the next row, and `\r` to the start of this one.
    pub async fn print(&mut self, text: &str) -> Outcome<B> {
        self.begin_edit().await?;
        let (geometry, rightward) = (self.config.borrow().geometry, self.shadow.rightward());
        for character in text.chars() {
            let here = self.shadow.position.unwrap_or_default();
            let (position, code) = match character {
                '\n' => (Some(here.next_row(geometry, rightward)), None),
                '\r' => (Some(here.row_start(geometry, rightward)), None),
                _ => (
                    self.shadow.position,
                    Some(self.config.borrow().encode(character)),
                ),
            };
            self.shadow.position = position;
            self.put(code).await?;
        }
        self.end().await
    }

    /// Writes character codes as they are, wrapping as [`Lcd::print`] does.
    pub async fn print_codes(&mut self, codes: &[u8]) -> Outcome<B> {
        self.begin_edit().await?;
        for code in codes {
            self.put(Some(*code)).await?;
        }
        self.end().await
    }

    /// Moves the cursor. Rows and columns count from 0.
    pub async fn goto(&mut self, row: u8, column: u8) -> Outcome<B> {
        let position = Position::new(self.config.borrow().geometry, row, column)?;
        self.begin().await?;
        self.shadow.position = Some(position);
        self.seek(position).await?;
        self.end().await
    }

    /// Blanks the screen, then goes [home](Lcd::home). The entry mode is kept.
    pub async fn clear(&mut self) -> Outcome<B> {
        self.begin_edit().await?;
        self.instruct_all(code::CLEAR).await?;
        self.count_up(false).await?;
        self.finish_at_top_left().await
    }

    /// Moves the cursor to the top left, and undoes any shift.
    pub async fn home(&mut self) -> Outcome<B> {
        self.begin().await?;
        self.instruct_all(code::HOME).await?;
        self.finish_at_top_left().await
    }

    /// Defines custom glyph `slot` from its rows of dots, and leaves the cursor where it was. Missing rows are blank.
    pub async fn set_glyph(&mut self, slot: u8, rows: &[u8]) -> Outcome<B> {
        self.config.borrow().glyph(slot, rows.len())?;
        self.begin_edit().await?;
        let address = self.shadow.address;
        self.count_up(true).await?;
        self.send_glyph(slot, rows).await?;
        self.count_up(false).await?;
        self.place_cursor(address).await?;
        self.end().await
    }

    /// Switches the display on or off. The text is kept.
    pub async fn set_display(&mut self, on: bool) -> Outcome<B> {
        self.change_display_control(code::DISPLAY_ON, u8::from(on) * code::DISPLAY_ON)
            .await
    }

    /// Sets how the cursor is shown.
    pub async fn set_cursor(&mut self, cursor: Cursor) -> Outcome<B> {
        self.change_display_control(code::CURSOR_BITS, cursor as u8)
            .await
    }

    /// Sets which way text runs, and whether each character shifts the display so that the cursor stands still.
    /// On a 40x4, only the half that is written to shifts.
    pub async fn set_entry_mode(&mut self, direction: Direction, shift: bool) -> Outcome<B> {
        self.begin().await?;
        self.shadow.entry_mode =
            code::ENTRY_MODE | direction.select(code::INCREMENT) | u8::from(shift);
        self.instruct_all(self.shadow.entry_mode).await?;
        self.end().await
    }

    /// Moves all the text one place.
    pub async fn shift_display(&mut self, direction: Direction) -> Outcome<B> {
        self.begin().await?;
        self.shadow.shift_display(direction == Direction::Right);
        self.instruct_all(code::SHIFT_DISPLAY | direction.select(code::RIGHT))
            .await?;
        self.end().await
    }

    /// Moves the cursor one place along its row.
    pub async fn move_cursor(&mut self, direction: Direction) -> Outcome<B> {
        let position = self
            .shadow
            .position
            .unwrap_or_default()
            .stepped(direction == Direction::Right);
        self.goto(position.row, position.column).await
    }

    /// Moves the cursor to where text goes next, and writes a code there if one is given.
    async fn put(&mut self, code: Option<u8>) -> Outcome<B> {
        let rightward = self.shadow.rightward();
        let position = self
            .shadow
            .position
            .map(|position| position.wrapped(self.config.borrow().geometry, rightward));
        if let Some(position) = position {
            self.seek(position).await?;
        }
        if let Some(code) = code {
            self.shadow.position = position.map(|position| position.stepped(rightward));
            self.shadow.wrote(self.config.borrow());
            self.send(self.shadow.chip, Register::Data, code).await?;
        }
        Ok(())
    }

    /// Needs the address to count up, and leaves it in CGRAM.
    pub(super) async fn send_glyph(&mut self, slot: u8, rows: &[u8]) -> Outcome<B> {
        let (address, height) = self.config.borrow().glyph(slot, 0)?;
        self.shadow.address = None;
        for &chip in self.config.borrow().chips() {
            self.instruct(chip, code::CGRAM_ADDRESS | address).await?;
            for row in 0..height {
                self.send(chip, Register::Data, rows.get(row).copied().unwrap_or(0))
                    .await?;
            }
        }
        Ok(())
    }

    async fn change_display_control(&mut self, mask: u8, bits: u8) -> Outcome<B> {
        self.begin().await?;
        self.shadow.display_control = self.shadow.display_control & !mask | bits;
        self.send_display_control().await?;
        self.place_cursor(self.shadow.address).await?;
        self.end().await
    }

    /// Sets the address outright, because clear does not go home on every clone.
    async fn finish_at_top_left(&mut self) -> Outcome<B> {
        (self.shadow.position, self.shadow.address, self.shadow.shift) =
            (Some(Position::default()), None, 0);
        self.seek(Position::default()).await?;
        self.end().await
    }
}
