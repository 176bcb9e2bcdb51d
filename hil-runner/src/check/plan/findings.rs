//! The rules that a scenario's steps break.

use hd44780_model::{Findings, Nanos};

use crate::outcome::FindingRecord;

/// Keeps the first few of each kind, with their times from the scenario's beginning.
pub struct FindingLog {
    /// By the reference's clock.
    began: Nanos,
    kept: Vec<FindingRecord>,
}

impl FindingLog {
    pub fn new(began: Nanos) -> Self {
        Self {
            began,
            kept: Vec::new(),
        }
    }

    /// `line` is that of the step which broke them.
    pub fn add(&mut self, findings: &Findings, line: usize) {
        for finding in findings.kept() {
            let of_its_kind = self.kept.iter().filter(|kept| kept.code == finding.code);
            if of_its_kind.count() as u64 >= Findings::KEPT_PER_CODE {
                continue;
            }
            self.kept.push(FindingRecord {
                line: Some(line),
                time_ns: (finding.time - self.began).0,
                ..FindingRecord::from(finding)
            });
        }
    }

    pub fn finish(self) -> Vec<FindingRecord> {
        self.kept
    }
}
