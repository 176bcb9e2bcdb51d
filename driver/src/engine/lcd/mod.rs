//! The driver, and the transfers that all its calls are made of.

mod draw;
mod raw;
mod read;
mod start;
mod text;

use core::borrow::Borrow;

use super::{Bus, flavour};
use crate::{
    Chip, Config, Error, Register, Status, cursor::Position, instruction as code, shadow::Shadow,
};

type Outcome<B, T = ()> = Result<T, Error<<B as Bus>::Error>>;

/// Polling gives up after this many times the longest wait. Each poll counts as 1 µs, so slow pins stretch it.
const TIMEOUT_FACTOR: u32 = 8;
/// A status read through a backpack takes longer than this.
const SLOW_POLL_US: u32 = 250;

/// A character LCD. Call [`Lcd::init`] first. Every call returns with the controller ready for the next.
///
/// `C` is usually a [`Config`]. To save flash, make it an empty type whose `Borrow<Config>` gives a constant: the code
/// for every other module is then left out.
#[derive(Debug)]
pub struct Lcd<B, C = Config> {
    bus: B,
    config: C,
    shadow: Shadow,
    /// Set while a call is under way, so that one which failed or was dropped is noticed by the next.
    interrupted: bool,
    /// Counts the calls that may have changed the RAM, so that a frame can tell whether it is still on display.
    edits: u32,
}

#[flavour(AFIT)]
impl<B: Bus, C: Borrow<Config>> Lcd<B, C> {
    /// A driver that has not touched the bus yet.
    pub fn new(bus: B, config: C) -> Self {
        Self {
            bus,
            config,
            shadow: Shadow::START,
            interrupted: false,
            edits: 0,
        }
    }

    /// The bus, such as for a backpack's backlight.
    pub fn bus_mut(&mut self) -> &mut B {
        &mut self.bus
    }

    /// Gives back the bus.
    pub fn release(self) -> B {
        self.bus
    }

    async fn begin(&mut self) -> Outcome<B> {
        if core::mem::replace(&mut self.interrupted, true) {
            self.recover().await?;
        }
        Ok(())
    }

    async fn begin_edit(&mut self) -> Outcome<B> {
        self.edits = self.edits.wrapping_add(1);
        self.begin().await
    }

    async fn end(&mut self) -> Outcome<B> {
        self.bus.flush().await.map_err(Error::Bus)?;
        self.interrupted = false;
        Ok(())
    }

    async fn pause_us(&mut self, us: u32) -> Outcome<B> {
        self.bus.pause_us(us).await.map_err(Error::Bus)
    }

    async fn strobe(&mut self, chip: Chip, register: Register, bits: u8) -> Outcome<B> {
        self.bus
            .write(chip, register, bits)
            .await
            .map_err(Error::Bus)
    }

    async fn write_byte(&mut self, chip: Chip, register: Register, byte: u8) -> Outcome<B> {
        self.strobe(chip, register, byte).await?;
        if !self.bus.is_eight_bit() {
            self.strobe(chip, register, byte << 4).await?;
        }
        Ok(())
    }

    async fn read_byte(&mut self, chip: Chip, register: Register) -> Outcome<B, Option<u8>> {
        let first = self.bus.read(chip, register).await.map_err(Error::Bus)?;
        if self.bus.is_eight_bit() {
            return Ok(first);
        }
        let second = self.bus.read(chip, register).await.map_err(Error::Bus)?;
        Ok(first.zip(second).map(|(high, low)| high & 0xF0 | low >> 4))
    }

    /// Writes a byte, and waits until the controller is ready.
    async fn send(&mut self, chip: Chip, register: Register, byte: u8) -> Outcome<B> {
        self.write_byte(chip, register, byte).await?;
        self.settle(
            chip,
            register == Register::Instruction && byte < code::ENTRY_MODE,
        )
        .await
    }

    async fn instruct(&mut self, chip: Chip, byte: u8) -> Outcome<B> {
        self.send(chip, Register::Instruction, byte).await
    }

    async fn instruct_all(&mut self, byte: u8) -> Outcome<B> {
        for chip in self.config.borrow().chips() {
            self.instruct(*chip, byte).await?;
        }
        Ok(())
    }

    /// Waits out an ordinary transfer, or with `long` a clear or home.
    async fn settle(&mut self, chip: Chip, long: bool) -> Outcome<B> {
        let controller = self.config.borrow().controller;
        let longest_us = if long {
            controller.clear_us
        } else {
            controller.instruction_us
        };
        let quick = self.config.borrow().polling && self.bus.reads_quickly();
        // Even a 350 kHz controller needs over half the longest time, so there is no use in polling before then.
        self.pause_us(if quick { longest_us / 2 } else { longest_us })
            .await?;
        if !(quick || long && self.config.borrow().polling) {
            return Ok(());
        }
        let mut waited_us = 0;
        while self
            .read_byte(chip, Register::Instruction)
            .await?
            .is_some_and(|byte| Status(byte).is_busy())
        {
            waited_us += if quick { 1 } else { SLOW_POLL_US };
            if waited_us > controller.clear_us * TIMEOUT_FACTOR {
                return Err(Error::Timeout);
            }
        }
        Ok(())
    }

    /// Points the address counter at a place on the glass, unless it is already there.
    async fn seek(&mut self, position: Position) -> Outcome<B> {
        let (chip, address) = self.config.borrow().locate(position);
        if chip != self.shadow.chip {
            (self.shadow.chip, self.shadow.address) = (chip, None);
            if self.shadow.display_control & code::CURSOR_BITS != 0 {
                self.send_display_control().await?;
            }
        }
        if self.shadow.address != Some(address) {
            self.shadow.address = Some(address);
            self.instruct(chip, code::DDRAM_ADDRESS | address).await?;
        }
        Ok(())
    }

    /// Puts the visible cursor where text goes next. `address` serves if raw transfers have left the glass.
    async fn place_cursor(&mut self, address: Option<u8>) -> Outcome<B> {
        match (self.shadow.position, address) {
            (Some(position), _) => {
                self.seek(position.wrapped(self.config.borrow().geometry, self.shadow.rightward()))
                    .await
            }
            (None, address) => {
                self.shadow.address = address.or(Some(0));
                self.instruct(self.shadow.chip, code::DDRAM_ADDRESS | address.unwrap_or(0))
                    .await
            }
        }
    }

    async fn send_display_control(&mut self) -> Outcome<B> {
        for chip in self.config.borrow().chips() {
            self.instruct(*chip, self.shadow.display_control_of(*chip))
                .await?;
        }
        Ok(())
    }

    /// Switches between the user's entry mode and plain counting up, if they differ.
    async fn count_up(&mut self, plain: bool) -> Outcome<B> {
        if self.shadow.entry_mode != Shadow::START.entry_mode {
            self.instruct_all(if plain { Shadow::START } else { self.shadow }.entry_mode)
                .await?;
        }
        Ok(())
    }
}
