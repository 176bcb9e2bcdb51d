//! Finding scenarios: the built-in ones, or those in users' files and folders.

use std::{
    collections::HashMap,
    fs, io,
    path::{Path, PathBuf},
};

use hil_console::Problem;
use include_dir::{Dir, include_dir};

use super::Scenario;

static BUILT_IN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/scenarios");

impl Scenario {
    pub fn built_in() -> Result<Vec<Self>, Problem> {
        let mut scenarios = Vec::new();
        for file in BUILT_IN.files() {
            let text = file.contents_utf8().unwrap_or_default();
            scenarios.push(Self::parse(file.path(), text)?);
        }
        Ok(scenarios)
    }

    /// Reads files, and the `.toml` files in folders. With no paths, gives the built-in scenarios.
    pub fn load_all(paths: &[PathBuf]) -> Result<Vec<Self>, Problem> {
        if paths.is_empty() {
            return Self::built_in();
        }
        let files = files_in(paths)?;
        let mut files_by_name = HashMap::new();
        let mut scenarios = Vec::new();
        for path in &files {
            let scenario = Self::load(path)?;
            match files_by_name.insert(scenario.name.clone(), path) {
                None => scenarios.push(scenario),
                Some(earlier) if is_same_file(earlier, path) => {}
                Some(earlier) => return Err(name_clash(path, earlier)),
            }
        }
        Ok(scenarios)
    }

    pub fn load(path: &Path) -> Result<Self, Problem> {
        let text = hil_files::read_text(path, hil_files::MAX_TEXT_BYTES)?;
        let mut scenario = Self::parse(path, &text)?;
        scenario.path = Some(path.to_path_buf());
        Ok(scenario)
    }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().ok() == other.canonicalize().ok()
}

fn name_clash(path: &Path, earlier: &Path) -> Problem {
    let message = format!(
        "has the same name as {}, so reports could not tell them apart",
        earlier.display()
    );
    Problem::in_file(path, message, "rename one of them")
}

/// The files themselves, and the `.toml` files in the folders.
pub fn files_in(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Problem> {
    let mut files = Vec::new();
    for path in paths {
        let found = files_under(path)?;
        if found.is_empty() {
            return Err(Problem::in_file(
                path,
                "has no scenario in it",
                "scenario files end in .toml",
            ));
        }
        files.extend(found);
    }
    Ok(files)
}

fn files_under(path: &Path) -> Result<Vec<PathBuf>, Problem> {
    if !path.is_dir() {
        return Ok(vec![path.to_path_buf()]);
    }
    let entries = sorted_entries(path).map_err(|error| hil_files::unreadable(path, &error))?;
    let mut files = Vec::new();
    for entry in entries {
        if may_hold_scenarios(&entry) {
            files.extend(files_under(&entry)?);
        }
    }
    Ok(files)
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        entries.push(entry?.path());
    }
    entries.sort();
    Ok(entries)
}

fn may_hold_scenarios(entry: &Path) -> bool {
    let name = entry.file_name().unwrap_or_default();
    let is_hidden = name.as_encoded_bytes().starts_with(b".");
    if is_hidden {
        return false;
    }
    if entry.is_dir() {
        // Links to folders may loop.
        return !entry.is_symlink();
    }
    let ending = entry.extension().unwrap_or_default();
    ending.eq_ignore_ascii_case("toml")
}
