//! The cures that are tried after a rig fault.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One cure on the ladder that a rig fault climbs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rung {
    /// Connect again.
    Retry,
    /// Wait for the serial port to come back.
    FindPort,
    /// Reset the chip through its probe.
    Reset,
    /// Write the firmware again.
    Reflash,
    /// Switch the board off and on.
    PowerCycle,
}

impl Rung {
    /// Every rung, the gentlest first.
    pub const LADDER: [Self; 5] = [
        Self::Retry,
        Self::FindPort,
        Self::Reset,
        Self::Reflash,
        Self::PowerCycle,
    ];
}

impl fmt::Display for Rung {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Retry => "retry",
            Self::FindPort => "find-port",
            Self::Reset => "reset",
            Self::Reflash => "reflash",
            Self::PowerCycle => "power-cycle",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rung_has_the_same_name_in_json_and_in_text() {
        let names = ["retry", "find-port", "reset", "reflash", "power-cycle"];

        for (rung, name) in Rung::LADDER.into_iter().zip(names) {
            assert_eq!(rung.to_string(), name);
            assert_eq!(serde_json::to_value(rung).unwrap(), name);
        }
    }
}
