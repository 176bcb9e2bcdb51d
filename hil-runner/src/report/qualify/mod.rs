//! A qualification record: in the terminal, as JSON, and as one printable page.

mod charts;
mod html;
mod terminal;
pub(super) mod words;

use std::path::{Path, PathBuf};

use hil_console::Problem;
pub use terminal::{say_question, say_record};

use super::json;
use crate::outcome::Record;

/// The most characters of a module's title that go into a file name.
const LONGEST_NAME: usize = 60;

/// Saves the record and its page under a name that no other has, and gives the record's path.
pub fn save(folder: &Path, record: &Record) -> Result<PathBuf, Problem> {
    let path = hil_files::unused_name(folder, &file_stem(record), "json");
    hil_files::write(&path, json::to_text(record))?;
    hil_files::write(&path.with_extension("html"), html::render(record))?;
    Ok(path)
}

pub fn read(path: &Path) -> Result<Record, Problem> {
    json::read(path, "a qualification record")
}

/// Such as `qualify-acme-1602a`.
fn file_stem(record: &Record) -> String {
    let title = words::title(record).to_lowercase();
    let title: String = title.chars().take(LONGEST_NAME).collect();
    let mut stem = String::from("qualify");
    for word in title.split(|character: char| !character.is_alphanumeric()) {
        if !word.is_empty() {
            stem.push('-');
            stem.push_str(word);
        }
    }
    stem
}
