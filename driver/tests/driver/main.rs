//! The driver against the model, which shares no code or table with it.

#![allow(
    clippy::unwrap_used,
    reason = "a test that cannot set itself up should fail"
)]

mod cancellation;
mod frame;
mod matrix;
mod recovery;
mod rig;
mod text;
