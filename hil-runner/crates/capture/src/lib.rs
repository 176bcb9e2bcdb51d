//! Replaying a logic-analyser capture through the model, as a stream.
//!
//! One of the `readers` gives samples, with the signals that `channels` has found. `i2c` and
//! `backpack` turn those of a backpack into the lines behind it. `pipeline` holds back the first
//! few thousand, so that `start` and `rate` can see how the capture begins and how it was sampled.
//! Then `player` feeds them all to the model, which leaves a [`Replay`].
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

mod backpack;
mod channels;
mod error;
mod i2c;
mod pipeline;
mod player;
mod rate;
mod readers;
mod replay;
mod sample;
mod start;
mod warning;

use std::path::Path;

pub use backpack::FoundBackpack;
use hd44780_model::{Bus, Nanos, Spec, Transfer};
use hil_console::Problem;
pub use rate::{BadRate, parse_rate};
use readers::Reader;
pub use replay::{Replay, WrongAnswer};
pub use start::Start;
pub use warning::{VcdDamage, Warning};

#[derive(Debug, Default)]
pub struct Options {
    /// The module. Its bus is worked out unless `bus` is given.
    pub spec: Spec,
    pub bus: Option<Bus>,
    /// `LINE=CHANNEL` pairs.
    pub map: Vec<String>,
    /// The backpack's I2C address.
    pub address: Option<u8>,
    /// The time between samples, in place of what the file says.
    pub period: Option<Nanos>,
    /// When the module's power came on.
    pub power_on: Option<Nanos>,
}

/// Replays a capture, and calls `on_transfer` with every transfer.
pub fn trace(
    path: &Path,
    options: &Options,
    on_transfer: &mut dyn FnMut(&Transfer),
) -> Result<Replay, Problem> {
    let file = hil_files::open(path)?;
    let reader = Reader::open(file, options.period).map_err(|error| error.in_file(path))?;
    pipeline::replay(reader, options, on_transfer).map_err(|error| error.in_file(path))
}
