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
use hd44780_model::{Kilohertz, Nanos, Rom, Spec};
use hil_console::Problem;
pub use limits::MAX_STEPS;
pub use load::files_in;
use requirement::Requirement;
pub use step::Step;
pub use values::{Bytes, Order, Pacing, Screens, Span};

use crate::outcome::Restriction;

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

    /// The same steps, with every fixed pace at least `gap`. Absent if it has no such pace.
    pub fn at_safe_pace(&self, gap: Nanos) -> Option<Self> {
        let mut safe = self.clone();
        for step in &mut safe.steps {
            if let Step::Pace(Pacing::Fixed(own_gap)) = step {
                *own_gap = gap.max(*own_gap);
            }
        }
        (safe.steps != self.steps).then_some(safe)
    }

    /// With no module to go by, it must be able to pass on each ROM that it names, or else on the
    /// usual one.
    pub fn check_fits_its_roms(&self) -> Result<(), Problem> {
        let named = self.requirements.iter().find_map(Requirement::roms);
        for rom in named.unwrap_or(&[Rom::default()]) {
            for (index, step) in self.steps.iter().enumerate() {
                if let Step::ExpectScreen(screens) = step {
                    self.check_characters(index, &screens.every_row(), *rom)?;
                }
            }
        }
        Ok(())
    }

    fn check_characters(&self, step: usize, rows: &[String], rom: Rom) -> Result<(), Problem> {
        let Some(missing) = limits::missing_character(rows, rom) else {
            return Ok(());
        };
        let roms = Rom::ALL.iter();
        let mut others = roms.filter(|other| limits::missing_character(rows, **other).is_none());
        let cure = match others.next() {
            Some(other) => format!("add `roms = [\"{other}\"]`, so that other modules skip it"),
            None => "draw it as a `glyph`, or expect the `?` that is printed in its place".into(),
        };
        let message = format!("the {rom} ROM has no {missing}, so this screen can never be shown");
        Err(Problem::on_line(
            &self.file(),
            self.line(step),
            message,
            cure,
        ))
    }

    /// Refuses steps that a module which does not skip the scenario could never take or show.
    pub fn check_fits(&self, spec: &Spec) -> Result<(), Problem> {
        if self.unsuited(spec).is_some() {
            return Ok(());
        }
        let geometry = spec.geometry;
        for (index, step) in self.steps.iter().enumerate() {
            if let Step::ExpectScreen(screens) = step {
                self.check_characters(index, screens.rows(geometry), spec.rom)?;
            }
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
