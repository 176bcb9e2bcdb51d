//! How the commands read users' files, and write their own.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

mod read;
pub mod vcd;
mod write;

pub use read::{
    MAX_TEXT_BYTES, check_version, decode, open, parse_toml, read_text, read_toml, unreadable,
};
pub use write::{make_folder, unused_name, unwritable, write, write_new, write_picture};
