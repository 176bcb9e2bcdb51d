//! The driver, and how each of its calls begins and ends.

mod cursor;
mod draw;
mod glyph;
mod raw;
mod read;
mod settings;
mod start;
mod text;
mod transfer;
mod verify;

use core::borrow::Borrow;

use super::{Bus, ReadBus, flavour};
use crate::{Config, Error, shadow::Shadow};

type Outcome<B, T = ()> = Result<T, Error<<B as Bus>::Error>>;

/// A character LCD. Call [`Lcd::init`] first. Every call returns with the controller ready for the
/// next.
///
/// `C` is usually a [`Config`]. To save flash, make it an empty type whose `Borrow<Config>` gives a
/// constant: the code for every other module is then left out.
#[derive(Debug)]
pub struct Lcd<B, C = Config> {
    bus: B,
    config: C,
    shadow: Shadow,
    /// Set while a call is under way, so that the next call notices one that failed or was dropped.
    interrupted: bool,
    /// Counts the calls that may have changed the RAM, so that a frame can tell whether it is still
    /// on display.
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

    fn config(&self) -> &Config {
        self.config.borrow()
    }

    fn count_edit(&mut self) {
        self.edits = self.edits.wrapping_add(1);
    }

    /// Begins a call, after recovering from the last if that never reached its end.
    async fn begin(&mut self) -> Outcome<B> {
        if self.interrupted {
            self.recover().await?;
        }
        self.interrupted = true;
        Ok(())
    }

    /// Begins a call that may change the RAM.
    async fn begin_edit(&mut self) -> Outcome<B> {
        self.count_edit();
        self.begin().await
    }

    async fn end(&mut self) -> Outcome<B> {
        self.bus.flush().await.map_err(Error::Bus)?;
        self.interrupted = false;
        Ok(())
    }
}
