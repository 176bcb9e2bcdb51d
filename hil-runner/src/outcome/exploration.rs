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
    /// The scenario that was made of it. There is none unless it shows every time.
    pub saved_as: Option<std::path::PathBuf>,
}

impl Disagreement {
    pub fn recurs(&self) -> bool {
        self.saved_as.is_some()
    }
}
