//! Reading users' TOML files.

use std::path::Path;

use hil_console::Problem;
use serde::de::DeserializeOwned;

use crate::{MAX_TEXT_BYTES, read_text, toml_mistake::Mistake};

/// Of scenario, rack, limits and profile files alike.
pub const TOML_FORMAT_VERSION: u32 = 1;

/// Reads a TOML file, and also returns its text.
pub fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<(T, String), Problem> {
    let text = read_text(path, MAX_TEXT_BYTES)?;
    let value = parse_toml(path, &text)?;
    Ok((value, text))
}

/// Parses TOML. An unknown key or word gets the nearest known one as its cure.
pub fn parse_toml<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, Problem> {
    toml::from_str(text).or_else(|error| {
        // What this release cannot read may be sound in a newer format.
        check_version(path, version_of(text), TOML_FORMAT_VERSION)?;
        Err(bad_toml(path, text, &error))
    })
}

fn version_of(text: &str) -> Option<u32> {
    let table: toml::Table = text.parse().ok()?;
    table.get("format-version")?.as_integer()?.try_into().ok()
}

fn bad_toml(path: &Path, text: &str, error: &toml::de::Error) -> Problem {
    let span = error.span().unwrap_or_default();
    let mistake = Mistake::classify(error.message(), line_around(text, span.start));
    Problem::at(path, text, span, mistake.problem(), mistake.cure())
}

fn line_around(text: &str, offset: usize) -> &str {
    let before = &text[..text.floor_char_boundary(offset)];
    let lines_before = before.matches('\n').count();
    text.lines().nth(lines_before).unwrap_or_default()
}

/// Refuses a file whose `format-version` is not the one that this release writes.
pub fn check_version(path: &Path, found: Option<u32>, known: u32) -> Result<(), Problem> {
    let Some(version) = found else {
        return Ok(());
    };
    if version == known {
        return Ok(());
    }
    Err(Problem::in_file(
        path,
        format!("has format version {version}, and this release reads {known}"),
        "it needs a newer release",
    ))
}
