//! The reasons not to accept a module, and the decision that each calls for.

use hd44780_model::{Fault, Geometry};
use serde::{Deserialize, Serialize};

use super::{Measurement, Pattern};
use crate::outcome::{Advice, Case, LikelyCauses, OtherRom, RigFault};

/// From the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Decision {
    Accept,
    Marginal,
    Untested,
    Reject,
}

#[derive(Debug, Clone)]
pub enum Reason {
    /// The doctor found a fault in the module itself.
    ModuleFault(Advice),
    PastLimit(Measurement),
    ScenariosFailed(ScenarioGroup),
    /// The operator saw something wrong in this pattern.
    GlassFault(Pattern),
    BadDots(Vec<Fault>),
    /// The camera saw something wrong in this pattern, which may be just what a known fault gives.
    WrongPattern(Pattern, Option<Fault>),
    WeakContrast(f32),
    OtherGeometry {
        seen: Geometry,
        declared: Geometry,
    },
    OtherRom(OtherRom),

    WriteOnly,
    BenchFault(LikelyCauses),
    Rig(RigFault),
    /// Scenarios failed on a module that is slower than a figure which no source confirms. It must
    /// not be blamed for the driver's waits.
    ScenariosFailedOnGuessedWaits(ScenarioGroup),
    /// The module agrees with the reference, and neither meets their expectations.
    ScenariosFailOnReference(ScenarioGroup),
    /// The operator saw something wrong, and nothing has shown that writes reach the module.
    GlassFaultOrWiring(Pattern),
    /// Their mismatches were not seen to recur.
    ScenariosFlaky(ScenarioGroup),
    ScenariosNotRun(ScenarioGroup),
    /// The user set this limit, and the bench could not measure against it.
    LimitNotChecked(Measurement),
    /// It is past the limit of its profile, and within those of one that reads back alike.
    MayBeOtherController {
        measurement: Measurement,
        /// The name of that other profile.
        other: String,
    },
    EveryScenarioSkipped,
    UnknownRom,
    /// The user requires that it is.
    GlassNotChecked,

    NearLimit(Measurement),
    SpeedUnknown,
}

/// The scenarios that had one verdict.
#[derive(Debug, Clone)]
pub struct ScenarioGroup {
    pub count: usize,
    pub first: Box<Case>,
}

impl Reason {
    pub fn decision(&self) -> Decision {
        match self {
            Self::ModuleFault(_)
            | Self::PastLimit(_)
            | Self::ScenariosFailed(_)
            | Self::GlassFault(_)
            | Self::BadDots(_)
            | Self::WrongPattern(..)
            | Self::WeakContrast(_)
            | Self::OtherGeometry { .. }
            | Self::OtherRom(_) => Decision::Reject,
            Self::WriteOnly
            | Self::BenchFault(_)
            | Self::Rig(_)
            | Self::ScenariosFailedOnGuessedWaits(_)
            | Self::ScenariosFailOnReference(_)
            | Self::GlassFaultOrWiring(_)
            | Self::ScenariosFlaky(_)
            | Self::ScenariosNotRun(_)
            | Self::LimitNotChecked(_)
            | Self::MayBeOtherController { .. }
            | Self::EveryScenarioSkipped
            | Self::UnknownRom
            | Self::GlassNotChecked => Decision::Untested,
            Self::NearLimit(_) | Self::SpeedUnknown => Decision::Marginal,
        }
    }
}
