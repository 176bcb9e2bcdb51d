//! Writing text at the cursor.

use super::{Borrow, Bus, Config, Lcd, Outcome, flavour};
use crate::Register;

#[flavour(AFIT)]
impl<B: Bus, C: Borrow<Config>> Lcd<B, C> {
    /// Writes text through the ROM. `\n` and a full row lead to the next row, and `\r` to the start
    /// of this one.
    pub async fn print(&mut self, text: &str) -> Outcome<B> {
        self.begin_edit().await?;
        for character in text.chars() {
            self.print_character(character).await?;
        }
        self.end().await
    }

    /// Writes character codes as they are, wrapping as [`Lcd::print`] does.
    pub async fn print_codes(&mut self, codes: &[u8]) -> Outcome<B> {
        self.begin_edit().await?;
        for &code in codes {
            self.print_code(code).await?;
        }
        self.end().await
    }

    async fn print_character(&mut self, character: char) -> Outcome<B> {
        let geometry = self.config().geometry;
        let direction = self.shadow.text_direction();
        let here = self.shadow.position_or_top_left();
        match character {
            '\n' => self.move_to(here.next_row(geometry, direction)).await,
            '\r' => self.move_to(here.row_start(geometry, direction)).await,
            _ => self.print_code(self.config().encode(character)).await,
        }
    }

    /// Writes where text goes next, or at the address counter if raw transfers have left the glass.
    async fn print_code(&mut self, code: u8) -> Outcome<B> {
        if let Some(position) = self.shadow.position {
            let direction = self.shadow.text_direction();
            let position = position.wrapped(self.config().geometry, direction);
            self.seek(position).await?;
            self.shadow.position = Some(position.stepped(direction));
        }
        self.shadow.follow_character(self.config.borrow());
        self.send(self.shadow.chip, Register::Data, code).await
    }
}
