//! A broken rule of the datasheet, as it is kept.

use hd44780_model::{Code, Finding};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FindingRecord {
    pub code: Code,
    pub time_ns: u64,
    pub message: String,
    pub measured_ns: Option<u64>,
    pub limit_ns: Option<u64>,
    /// Of the scenario's step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
}

impl From<&Finding> for FindingRecord {
    fn from(finding: &Finding) -> Self {
        Self {
            code: finding.code,
            time_ns: finding.time.0,
            message: finding.message.clone(),
            measured_ns: finding.measured.map(|time| time.0),
            limit_ns: finding.limit.map(|time| time.0),
            line: None,
        }
    }
}
