//! Defining custom glyphs.

use super::{Borrow, Bus, Config, Lcd, Outcome, flavour};
use crate::{Register, instruction::CGRAM_ADDRESS};

#[flavour(AFIT)]
impl<B: Bus, C: Borrow<Config>> Lcd<B, C> {
    /// Defines custom glyph `slot` from its rows of dots, and leaves the cursor where it was.
    /// Missing rows are blank.
    pub async fn set_glyph(&mut self, slot: u8, rows: &[u8]) -> Outcome<B> {
        self.config().font().check_glyph(slot, rows)?;
        self.begin_edit().await?;
        let address = self.shadow.address;
        self.suspend_entry_mode().await?;
        self.send_glyph(slot, rows).await?;
        self.restore_entry_mode().await?;
        self.restore_cursor(address).await?;
        self.end().await
    }

    /// Needs the address to count up, and leaves it in CGRAM.
    pub(super) async fn send_glyph(&mut self, slot: u8, rows: &[u8]) -> Outcome<B> {
        let font = self.config().font();
        let address = font.glyph_address(slot)?;
        self.shadow.address = None;
        for &chip in self.config().chips() {
            self.instruct(chip, CGRAM_ADDRESS | address).await?;
            for row in 0..font.glyph_height() {
                let dots = rows.get(row).copied().unwrap_or(0);
                self.send(chip, Register::Data, dots).await?;
            }
        }
        Ok(())
    }
}
