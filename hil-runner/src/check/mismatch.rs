//! A failed comparison, as it is stored and shown.

use std::fmt;

use hd44780_model::Picture;
use serde::{Deserialize, Serialize};

use crate::check::scenario::Scenario;

/// A step of a scenario.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Place {
    /// From 1.
    pub step: usize,
    pub file: String,
    pub line: usize,
    pub text: String,
}

impl Place {
    pub fn new(scenario: &Scenario, index: usize) -> Self {
        let mut text = scenario.steps[index].to_string();
        if let Some((cut, _)) = text.char_indices().nth(70) {
            text.replace_range(cut.., "…");
        }
        Self {
            step: index + 1,
            file: scenario.file().display().to_string(),
            line: scenario.line(index),
            text,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "step {} ({}:{}): {}",
            self.step, self.file, self.line, self.text
        )
    }
}

/// One byte that is not as it should be.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    /// `DDRAM`, `CGRAM`, `address counter` or `data read`.
    pub what: String,
    /// Given only for a 40x4.
    pub controller: Option<usize>,
    pub address: Option<u8>,
    pub expected: u8,
    /// Absent if the line mode has no such address.
    pub actual: Option<u8>,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.what)?;
        self.address
            .map_or(Ok(()), |address| write!(f, " {address:#04X}"))?;
        self.controller
            .map_or(Ok(()), |chip| write!(f, " of controller {chip}"))?;
        match self.actual {
            Some(actual) => write!(f, ": expected {:#04X}, read {actual:#04X}", self.expected),
            None => write!(
                f,
                ": expected {:#04X}, but this line mode has no such address",
                self.expected
            ),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Mismatch {
    /// True if the module differs from the reference, and false if both differ from an `expect-` step.
    pub module_differs: bool,
    /// The `expect-` or `read` step that showed it. Absent for the set-up and the end of the scenario.
    pub seen_at: Option<Place>,
    /// The step after which module and reference first differed, if that could be found.
    pub first_differed: Option<Place>,
    pub expected: Vec<String>,
    pub actual: Vec<String>,
    pub expected_picture: Picture,
    pub actual_picture: Picture,
    /// Row and column of each cell that differs.
    pub cells: Vec<(usize, usize)>,
    pub differences: Vec<Difference>,
    /// What else is known of the cause.
    pub hints: Vec<String>,
    /// The steps that had run at the last checkpoint that agreed, and at this one. Absent if the set-up differed.
    #[serde(skip)]
    pub between: Option<(usize, usize)>,
}

impl Mismatch {
    pub fn summary(&self) -> String {
        let count = self.differences.len();
        match (self.differences.first(), self.cells.first()) {
            (Some(first), _) if count > 1 => format!("{first}, and {} more", count - 1),
            (Some(first), _) => first.to_string(),
            (None, Some((row, column))) => {
                format!("the screen is not as expected, from row {row}, column {column}")
            }
            (None, None) => "the screen is not as expected".into(),
        }
    }

    /// Every differing byte, where it was seen, and what is known of the cause.
    pub fn story(&self) -> Vec<String> {
        let sides = if self.module_differs {
            "The module differs from the reference"
        } else {
            "The expectation is not met"
        };
        let seen = self
            .seen_at
            .as_ref()
            .map_or(format!("{sides}."), |place| format!("{sides} at {place}"));
        let first = self
            .first_differed
            .iter()
            .map(|place| format!("They first differed after {place}"));
        self.differences
            .iter()
            .map(ToString::to_string)
            .chain(self.differences.is_empty().then(|| self.summary()))
            .chain([seen])
            .chain(first)
            .chain(self.hints.clone())
            .collect()
    }
}
