//! Drawing a frame, checking it and repairing it.

use super::{super::ReadBus, Borrow, Bus, Config, Lcd, Outcome, flavour};
use crate::{Error, Frame, Health, Register, instruction as code};

/// An address that every line mode has, and whose nibbles differ, so that a slipped nibble cannot read it back.
const PROBE_ADDRESS: u8 = 0x12;

#[flavour(AFIT)]
impl<B: Bus, C: Borrow<Config>> Lcd<B, C> {
    /// Sends what has changed in the frame since it was last drawn. If any other call has written to the display since
    /// then, it sends all of it.
    ///
    /// Each run of changed cells costs one address and its data, and no unchanged cell is sent. That is the fewest
    /// transfers, because setting an address costs no more than the shortest gap.
    pub async fn draw(&mut self, frame: &mut Frame) -> Outcome<B> {
        self.begin().await?;
        let everything = frame.drawn_at.take() != Some(self.edits);
        self.edits = self.edits.wrapping_add(1);
        self.count_up(true).await?;
        let glyphs = frame.glyphs_defined
            & if everything {
                0xFF
            } else {
                !frame.glyphs_shown
            };
        for (slot, rows) in (0..8)
            .zip(&frame.glyphs)
            .filter(|(slot, _)| glyphs >> slot & 1 == 1)
        {
            self.send_glyph(slot, rows).await?;
        }
        frame.glyphs_shown = frame.glyphs_defined;
        for position in self.config.borrow().positions() {
            if frame.show(position) || everything {
                self.seek(position).await?;
                self.shadow.step(self.config.borrow(), true);
                self.send(self.shadow.chip, Register::Data, frame.code(position))
                    .await?;
            }
        }
        self.finish_frame().await?;
        frame.drawn_at = Some(self.edits);
        Ok(())
    }

    /// A hidden cursor is left where it is, to save a transfer.
    async fn finish_frame(&mut self) -> Outcome<B> {
        self.count_up(false).await?;
        self.shadow.position.get_or_insert_default();
        if self.shadow.display_control & code::CURSOR_BITS != 0 {
            self.place_cursor(None).await?;
        }
        self.end().await
    }
}

#[flavour(AFIT)]
impl<B: ReadBus, C: Borrow<Config>> Lcd<B, C> {
    /// Reads the display back, and says whether it is in step and holds the frame and its glyphs.
    ///
    /// Settings cannot be read. So on an 8-bit bus, a power cut goes unnoticed while the frame is blank with no glyphs.
    pub async fn verify(&mut self, frame: &Frame) -> Outcome<B, bool> {
        self.begin().await?;
        match self.compare(frame).await {
            Ok(true) => self.finish_frame().await.map(|()| true),
            // The call stays unfinished, so the next one regains the phase.
            Ok(false) | Err(Error::Timeout) => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// Draws the frame if it is [not on display](Lcd::verify), after starting the module again with its settings.
    pub async fn repair(&mut self, frame: &mut Frame) -> Outcome<B, Health> {
        if self.verify(frame).await? {
            return Ok(Health::Intact);
        }
        // The power may only just have come back.
        self.pause_us(self.config.borrow().controller.power_on_us)
            .await?;
        self.draw(frame).await?;
        if self.verify(frame).await? {
            Ok(Health::Repaired)
        } else {
            Err(Error::Unrepaired)
        }
    }

    async fn compare(&mut self, frame: &Frame) -> Outcome<B, bool> {
        self.shadow.address = None;
        for &chip in self.config.borrow().chips() {
            self.instruct(chip, code::DDRAM_ADDRESS | PROBE_ADDRESS)
                .await?;
            if self.settled_status(chip).await?.0 != PROBE_ADDRESS {
                return Ok(false);
            }
        }
        self.count_up(true).await?;
        let mut next = None;
        for position in self.config.borrow().positions() {
            let (chip, address) = self.config.borrow().locate(position);
            if next != Some((chip, address)) {
                self.start_reading(chip, code::DDRAM_ADDRESS | address)
                    .await?;
            }
            if self.next_byte(chip).await? != frame.code(position) {
                return Ok(false);
            }
            next = self
                .config
                .borrow()
                .next_address(address, true)
                .map(|address| (chip, address));
        }
        for (slot, rows) in (0..8)
            .zip(&frame.glyphs)
            .filter(|(slot, _)| frame.glyphs_defined >> slot & 1 == 1)
        {
            let (address, height) = self.config.borrow().glyph(slot, 0)?;
            for &chip in self.config.borrow().chips() {
                self.start_reading(chip, code::CGRAM_ADDRESS | address)
                    .await?;
                for row in rows.iter().take(height) {
                    if self.next_byte(chip).await? & 0x1F != *row {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }
}
