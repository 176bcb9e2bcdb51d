//! Where a board's test firmware is looked for.

use std::{env, path::PathBuf};

use hil_boards::Board;
use hil_console::Problem;

/// The test firmware for a board.
pub fn find(board: &Board) -> Result<PathBuf, Problem> {
    let mut tried = Vec::new();
    for folder in folders() {
        let path = folder.join(board.name).with_extension("elf");
        if let Ok(found) = path.canonicalize() {
            return Ok(found);
        }
        tried.push(path.display().to_string());
    }
    let places = tried.join(" or ");
    Err(Problem::rig(
        format!("there is no firmware image for {} at {places}", board.name),
        "run `cargo make firmware` in a checkout, \
         and copy target/firmware/*.elf to one of those places",
    ))
}

/// The folders that images are looked for in, in order.
fn folders() -> Vec<PathBuf> {
    if let Some(folder) = env::var_os("HIL_FIRMWARE_DIR") {
        return vec![folder.into()];
    }
    let mut folders = Vec::new();
    if let Some(build) = build_folder() {
        folders.push(build.join("firmware"));
    }
    folders.push("target/firmware".into());
    if let Some(data) = user_data_folder() {
        folders.push(data.join("hil-runner/firmware"));
    }
    folders
}

/// Cargo's `target`, if this program is run from where it was built.
fn build_folder() -> Option<PathBuf> {
    let program = env::current_exe().ok()?;
    let profile_folder = program.parent()?;
    Some(profile_folder.parent()?.into())
}

fn user_data_folder() -> Option<PathBuf> {
    match env::var_os("XDG_DATA_HOME") {
        Some(folder) => Some(folder.into()),
        None => Some(env::home_dir()?.join(".local/share")),
    }
}
