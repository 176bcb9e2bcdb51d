//! Everything that waits. It is written once, as async code, and compiled for each `flavour` and
//! `hal`.

mod bus;
mod lcd;

pub use bus::{Backpack, Bus, Expander, Gpio, Hc595, Mcp23008, Pcf8574, ReadBus};
pub use lcd::Lcd;

use super::{flavour, hal};
