//! The release binaries and the real firmware, on emulated boards. `cargo make virtual` builds them and runs these.

#![allow(
    clippy::unwrap_used,
    reason = "a test that cannot set itself up should fail"
)]

mod emulated;
mod linux;
mod outside;
mod show;
#[path = "../support/mod.rs"]
mod support;

use std::path::PathBuf;

use support::{Background, Lab, wait_until};

fn built(name: &str) -> PathBuf {
    let path = PathBuf::from(
        std::env::var_os("HIL_BUILD_DIR").expect("run this through `cargo make virtual`"),
    )
    .join(name);
    assert!(path.exists(), "{} has not been built", path.display());
    path
}

fn lab() -> Lab {
    let mut lab = Lab::new();
    lab.runner = built("release/hil-runner");
    lab
}

/// Starts emulated boards in a folder, which also begins their names.
fn boards(lab: &Lab, folder: &str, flags: &str) -> Background {
    let boards = Background::of(lab.command(
        built("release/hil-virtual"),
        &format!("rack --dir {folder} --prefix {folder} {flags}"),
    ));
    wait_until("the boards", || lab.path(folder).join("rack.toml").exists());
    boards
}

/// The benches of an emulated rack, to be joined with others.
fn benches_of(lab: &Lab, folder: &str) -> String {
    lab.read(&format!("{folder}/rack.toml"))
        .replace("format-version = 1", "")
}
