//! The driver against the model, which shares no code or table with it.

#![allow(
    clippy::unwrap_used,
    reason = "a test that cannot set itself up should fail"
)]

mod backpack;
mod cancellation;
mod errors;
mod frame;
mod grid;
mod matrix;
mod pairs;
mod raw;
mod read;
mod repair;
mod rig;
mod rom;
mod settings;
mod start;
mod text;
