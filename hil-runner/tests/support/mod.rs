//! Runs the real binaries in a folder of their own.

#![allow(
    dead_code,
    unused_imports,
    reason = "each test binary uses its own part of this"
)]
#![allow(
    clippy::unwrap_used,
    reason = "a test that cannot set itself up should fail"
)]

pub mod captures;
mod json;
mod lab;
mod process;

pub use json::{codes, count, each, list, screen};
pub use lab::{Lab, bench};
pub use process::{Background, Ran, wait_until};
