//! Draws outcomes for the terminal, as JSON, JUnit and HTML, and keeps their history. Nothing here
//! decides a verdict.

pub mod compare;
pub mod doctor;
pub mod explore;
pub mod files;
mod glyphs;
pub mod history;
pub mod json;
pub mod look;
mod mismatch;
mod page;
pub mod qualify;
pub mod rack;
pub mod run;
pub mod trace;
pub mod words;

/// How much is printed for people.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verbosity {
    /// Standard output is for JSON.
    Silent,
    Quiet,
    Normal,
    Verbose,
}
