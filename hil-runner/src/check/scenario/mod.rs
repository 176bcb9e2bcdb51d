//! Scenarios: scripts for a module, and what it should show.
//!
//! `load` finds the files, `file` turns the text of one into a [`Scenario`], and `write` turns
//! steps back into text.

mod file;
mod limits;
mod load;
mod requirement;
mod step;
mod values;
mod write;

use std::path::PathBuf;

pub use file::ScenarioFile;
use hd44780_model::{Kilohertz, Spec};
use hil_console::Problem;
pub use limits::MAX_STEPS;
pub use load::files_in;
use requirement::Requirement;
pub use step::Step;
pub use values::{Bytes, Pacing, Screens, Span};

use crate::outcome::Restriction;

pub const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Clone, Default)]
pub struct Scenario {
    pub name: String,
    /// Absent for a built-in one.
    pub path: Option<PathBuf>,
    pub description: String,
    pub tags: Vec<String>,
    pub min_fosc: Option<Kilohertz>,
    pub steps: Vec<Step>,
    /// The line of the file on which each step begins.
    step_lines: Vec<usize>,
    requirements: Vec<Requirement>,
}

impl Scenario {
    pub fn from_steps(steps: Vec<Step>) -> Self {
        Self {
            steps,
            ..Self::default()
        }
    }

    /// The file to name in a message.
    pub fn file(&self) -> PathBuf {
        match &self.path {
            Some(path) => path.clone(),
            None => PathBuf::from(format!("{}.toml", self.name)),
        }
    }

    /// The line of a step, or 0 for one that came from no file.
    pub fn line(&self, step: usize) -> usize {
        self.step_lines.get(step).copied().unwrap_or(0)
    }

    /// Why this module skips the scenario, if it does.
    pub fn unsuited(&self, spec: &Spec) -> Option<Restriction> {
        self.requirements
            .iter()
            .find_map(|requirement| requirement.unmet_by(spec))
    }

    /// Refuses steps that reach off the glass of a module that does not skip the scenario.
    pub fn check_fits(&self, spec: &Spec) -> Result<(), Problem> {
        if self.unsuited(spec).is_some() {
            return Ok(());
        }
        let geometry = spec.geometry;
        for (index, step) in self.steps.iter().enumerate() {
            if !limits::fits(step, geometry) {
                return Err(Problem::on_line(
                    &self.file(),
                    self.line(index),
                    format!("{step} is outside a {geometry} module"),
                    "count from 0, or add `geometries = [...]` so that other modules skip this \
                     scenario",
                ));
            }
        }
        Ok(())
    }
}
