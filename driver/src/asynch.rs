//! The driver on embedded-hal-async.
//!
//! A future may be dropped at any point: the next call regains the nibble phase first. To format
//! text, `write!` it into a [`Frame`](crate::Frame) and draw that.

#![allow(
    async_fn_in_trait,
    reason = "as in embedded-hal-async, the futures need not be Send"
)]

use embedded_hal_async as hal;
use maybe_async::must_be_async as flavour;

#[path = "engine/mod.rs"]
#[allow(clippy::duplicate_mod, reason = "one source serves both flavours")]
mod engine;

pub use engine::*;
