//! What came of a run, as words, as JSON and as an exit code.

use hd44780_model::{Finding, Findings, Nanos, Rom, Screen};
use hil_console::{
    Exit, Problem, say,
    terminal::{self, BAD, paint},
};
use serde_json::json;

use super::run::EarlyEnd;

/// How the final screen compares with `--expect`.
pub enum ScreenCheck {
    NotAskedFor,
    AsExpected,
    Differs { expected_rows: Vec<String> },
}

impl ScreenCheck {
    pub fn of(screen: &Screen, expected_rows: &[String]) -> Self {
        if expected_rows.is_empty() {
            return Self::NotAskedFor;
        }
        if rows_look_alike(&screen.rows(), expected_rows) {
            return Self::AsExpected;
        }
        Self::Differs {
            expected_rows: expected_rows.to_vec(),
        }
    }
}

fn rows_look_alike(shown: &[String], expected: &[String]) -> bool {
    let row_count = shown.len().max(expected.len());
    (0..row_count).all(|row| texts_look_alike(row_text(shown, row), row_text(expected, row)))
}

/// Spaces at the end do not count, and a row that is missing is blank.
fn row_text(rows: &[String], row: usize) -> &str {
    rows.get(row).map_or("", |text| text.trim_end())
}

fn texts_look_alike(shown: &str, expected: &str) -> bool {
    if shown.chars().count() != expected.chars().count() {
        return false;
    }
    let mut pairs = shown.chars().zip(expected.chars());
    pairs.all(|(shown, expected)| Rom::looks_alike(shown, expected))
}

pub struct Outcome {
    pub board_name: &'static str,
    pub board_time: Nanos,
    pub screen: Screen,
    pub screen_check: ScreenCheck,
    pub findings: Findings,
    pub early_end: Option<EarlyEnd>,
}

impl Outcome {
    pub fn print_text(&self) {
        say!(
            "After {} on an emulated {}:\n{}",
            self.board_time,
            self.board_name,
            self.screen
        );
        terminal::say_findings(&self.findings);
        if let ScreenCheck::Differs { expected_rows } = &self.screen_check {
            let rows: Vec<_> = expected_rows
                .iter()
                .map(|row| terminal::printable(row))
                .collect();
            let heading = paint(BAD, "The screen should have been:");
            let expected_screen = self.screen.clone().with_text(&rows);
            say!("{heading}\n{expected_screen}");
        }
    }

    pub fn print_json(&self) {
        let findings: Vec<_> = self.findings.kept().iter().map(finding_as_json).collect();
        let as_expected = match self.screen_check {
            ScreenCheck::NotAskedFor => None,
            ScreenCheck::AsExpected => Some(true),
            ScreenCheck::Differs { .. } => Some(false),
        };
        let document = json!({
            "format_version": 1,
            "screen": self.screen.rows(),
            "findings": findings,
            "as_expected": as_expected,
            "stopped": self.early_end.as_ref().map(EarlyEnd::to_string),
        });
        say!("{document:#}");
    }

    pub fn exit(&self) -> Result<Exit, Problem> {
        if let Some(early_end) = &self.early_end {
            return Err(Problem::rig(
                format!("the board stopped: {early_end}"),
                "docs/targets.md lists what is modelled",
            ));
        }
        let screen_is_wrong = matches!(self.screen_check, ScreenCheck::Differs { .. });
        if screen_is_wrong || !self.findings.kept().is_empty() {
            return Ok(Exit::Failed);
        }
        Ok(Exit::Passed)
    }
}

fn finding_as_json(finding: &Finding) -> serde_json::Value {
    json!({
        "code": finding.code,
        "time_ns": finding.time.0,
        "message": finding.message,
    })
}
