//! How a module differed from what was expected of it.

use hd44780_model::{Fault, Kilohertz, Memory, Picture, Screen};
use serde::{Deserialize, Serialize};

use super::{Measured, OtherRom, Photograph, RigFault, Sentence};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Mismatch {
    #[serde(rename = "module_differs")]
    pub kind: MismatchKind,
    /// The `expect-` or `read` step that showed it. Absent for the set-up and the end of the
    /// scenario.
    pub seen_at: Option<StepLocation>,
    /// The step after which module and reference first differed, if that could be found.
    pub first_differed: Option<StepLocation>,
    pub expected: Vec<String>,
    pub actual: Vec<String>,
    pub expected_picture: Picture,
    pub actual_picture: Picture,
    /// Row and column of each cell that differs.
    pub cells: Vec<(usize, usize)>,
    pub differences: Vec<Difference>,
    pub hints: Vec<Sentence<Hint>>,
    /// Absent unless it was a camera that saw the difference.
    #[serde(default)]
    pub photograph: Option<Photograph>,
}

impl Mismatch {
    /// With nothing marked yet.
    pub fn between(kind: MismatchKind, expected: &Screen, actual: &Screen) -> Self {
        Self {
            kind,
            seen_at: None,
            first_differed: None,
            expected: expected.rows(),
            actual: actual.rows(),
            expected_picture: expected.picture(),
            actual_picture: actual.picture(),
            cells: Vec::new(),
            differences: Vec::new(),
            hints: Vec::new(),
            photograph: None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "bool", from = "bool")]
pub enum MismatchKind {
    /// The module differs from the reference.
    ModuleDiffers,
    /// The module agrees with the reference, and both differ from an `expect-` step.
    ExpectationUnmet,
}

/// A step of a scenario, and where it is written.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StepLocation {
    /// From 1.
    pub step: usize,
    pub file: String,
    pub line: usize,
    pub text: String,
}

/// One byte that is not as it should be.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    #[serde(flatten)]
    pub byte: ByteLocation,
    pub expected: u8,
    /// Absent if the line mode has no such address.
    pub actual: Option<u8>,
}

/// Where in a module a byte was read.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct ByteLocation {
    #[serde(rename = "what")]
    pub source: ByteSource,
    /// Given only for a 40x4.
    pub controller: Option<usize>,
    /// Given only for RAM.
    pub address: Option<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum ByteSource {
    #[serde(rename = "DDRAM")]
    Ddram,
    #[serde(rename = "CGRAM")]
    Cgram,
    #[serde(rename = "address counter")]
    AddressCounter,
    /// A scenario's `read` step.
    #[serde(rename = "data read")]
    DataRead,
}

impl From<Memory> for ByteSource {
    fn from(memory: Memory) -> Self {
        match memory {
            Memory::Ddram => Self::Ddram,
            Memory::Cgram => Self::Cgram,
        }
    }
}

/// What else is known of a mismatch's cause.
#[derive(Debug, Clone)]
pub enum Hint {
    /// The text of an `expect-screen` is larger than the glass.
    TextDoesNotFit {
        columns: usize,
        rows: usize,
    },
    /// Only an expectation is unmet, so the scenario is the first suspect.
    ModuleAgrees,
    DifferedAfterSetUp,
    DifferedAtPowerOn,
    DidNotRecur,
    /// The bench failed before the mismatch could be confirmed.
    NotRunAgain(RigFault),
    /// A fixed pace is the cause, though a model of the module keeps up with it.
    AgreesAtSafePace,
    /// The bench failed while the step that caused it was being looked for.
    SearchFailed(RigFault),
    Outrun(Outrun),
    /// In kHz. It is below the profile's range.
    SlowOscillator(Measured),
    /// The camera's own test of every dot found these.
    BadDots(Vec<Fault>),
    OtherRom(OtherRom),
    /// The camera saw it once.
    DidNotShowAgain,
}

/// A scenario's fixed pace loses a write on a model that is as slow as the module may be.
#[derive(Debug, Clone)]
pub struct Outrun {
    pub measured: Kilohertz,
    /// The model's account of the lost write.
    pub lost_write: String,
    /// The module may be fast enough for its datasheet all the same.
    pub in_specification: bool,
}
