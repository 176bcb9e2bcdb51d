//! What came of checking a user's file.

use std::path::PathBuf;

use hil_console::Problem;
use serde::Serialize;

#[derive(Debug)]
pub struct CheckedFile {
    pub path: PathBuf,
    /// What kind of file it is, if it is sound.
    pub result: Result<FileKind, Problem>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum FileKind {
    Scenario,
    Rack,
    Limits,
    Profile,
}
