//! The reasons not to accept a module, and the decision that each calls for.

use serde::{Deserialize, Serialize};

use super::{Measurement, Pattern};
use crate::outcome::{Advice, Case, LikelyCauses, RigFault};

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

    WriteOnly,
    BenchFault(LikelyCauses),
    Rig(RigFault),
    /// Scenarios failed on a module that is slower than a figure which no source confirms. It must
    /// not be blamed for the driver's waits.
    ScenariosFailedOnGuessedWaits(ScenarioGroup),
    ScenariosNotRun(ScenarioGroup),
    EveryScenarioSkipped,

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
            | Self::GlassFault(_) => Decision::Reject,
            Self::WriteOnly
            | Self::BenchFault(_)
            | Self::Rig(_)
            | Self::ScenariosFailedOnGuessedWaits(_)
            | Self::ScenariosNotRun(_)
            | Self::EveryScenarioSkipped => Decision::Untested,
            Self::NearLimit(_) | Self::SpeedUnknown => Decision::Marginal,
        }
    }
}
