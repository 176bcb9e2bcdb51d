//! What came of running random programs.

use super::Mismatch;

#[derive(Debug)]
pub enum Exploration {
    /// The module agreed with the reference in this many programs.
    Agreed {
        programs: u32,
    },
    Disagreed(Box<Disagreement>),
}

#[derive(Debug)]
pub struct Disagreement {
    /// Which program showed it, from 1.
    pub program: u32,
    /// Its steps, as a scenario file spells them.
    pub steps: Vec<String>,
    pub mismatch: Mismatch,
    /// Whether the steps showed it again. If not, they could not be shrunk.
    pub recurs: bool,
    /// The scenario that was made of it.
    pub saved_as: std::path::PathBuf,
}
