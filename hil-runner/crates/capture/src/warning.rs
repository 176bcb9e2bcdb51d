//! The ways in which a replay may show less than the whole capture.

use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

/// It is serialised as its words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Warning {
    /// E2 is strobed, and the glass has one controller.
    SecondEnableLeftOut,
    /// The last strobe is the first half of a byte.
    EndsMidByte,
    /// Nothing from this line on could be read.
    DamagedCsv { line: usize },
    /// Only so many samples could be read.
    DamagedSigrok { samples: u64 },
    /// Reading stopped at this line.
    DamagedVcd { line: usize, damage: VcdDamage },
    /// For a caller to add, when it writes a scenario that cannot hold every transfer.
    ScenarioCutShort,
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DAMAGED: &str = "the capture is truncated or damaged";
        match self {
            Self::SecondEnableLeftOut => f.write_str("E2 was left out; give --geometry 40x4"),
            Self::EndsMidByte => {
                f.write_str("the capture ends in the middle of a byte, so it may be truncated")
            }
            Self::DamagedCsv { line } => {
                write!(f, "{DAMAGED}, so it was read only as far as line {line}")
            }
            Self::DamagedSigrok { samples } => {
                write!(
                    f,
                    "{DAMAGED}, so only its first {samples} samples were read"
                )
            }
            Self::DamagedVcd { line, damage } => write!(
                f,
                "{DAMAGED}: at line {line} it {damage}, so it was read only that far"
            ),
            Self::ScenarioCutShort => f.write_str(
                "the scenario holds only the start of the capture, up to the limit on steps",
            ),
        }
    }
}

impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// What stops a VCD from being read to its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VcdDamage {
    EndsMidLine,
    BadTime,
    NotAValueChange,
}

impl Display for VcdDamage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::EndsMidLine => "ends in the middle of a line",
            Self::BadTime => "has a time that is cut short or runs backwards",
            Self::NotAValueChange => "has something that is not a value change",
        })
    }
}
