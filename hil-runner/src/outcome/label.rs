//! Who made a module.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Who made a module. All of it is the user's own text.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Label {
    pub vendor: Option<String>,
    pub part: Option<String>,
    pub lot: Option<String>,
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lot = self.lot.as_ref().map(|lot| format!("lot {lot}"));
        let words = [self.vendor.as_deref(), self.part.as_deref(), lot.as_deref()];
        let given: Vec<&str> = words.into_iter().flatten().collect();
        f.write_str(&given.join(" "))
    }
}
