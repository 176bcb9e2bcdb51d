//! How the commands read users' files, and write their own.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

mod live_picture;
mod read;
mod toml_file;
mod toml_mistake;
pub mod vcd;
mod write;

pub use live_picture::LivePicture;
pub use read::{MAX_TEXT_BYTES, decode, open, read_bytes, read_text, unreadable};
pub use toml_file::{TOML_FORMAT_VERSION, check_version, parse_toml, read_toml};
pub use write::{check_unused, make_folder, unused_name, unwritable, write, write_picture};
