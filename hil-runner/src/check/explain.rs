//! Finds out more about a mismatch. Nothing here can turn it into a pass.

use super::{
    Station,
    compare::{Divergence, Onset, locate},
    scenario::{Scenario, Step},
};
use crate::outcome::{Hint, MismatchKind, RigFault};

/// Up to this many suspect steps are tried one by one. More are bisected.
const TRIED_IN_TURN: usize = 12;

/// When the module first differs, in a run of ever more of the steps.
enum FirstDifference {
    AtPowerOn,
    /// After the step with this index.
    AfterStep(usize),
}

/// Adds to a mismatch that recurs the step after which things first differed, or else a hint.
pub fn find_onset(station: &mut Station, scenario: &Scenario, divergence: &mut Divergence) {
    let mismatch = &mut divergence.mismatch;
    let hint = match divergence.onset {
        Onset::SetUp | Onset::OnlyInSetUp => Hint::DifferedAfterSetUp,
        Onset::Never => Hint::ModuleAgrees,
        Onset::Between { agreed, differed } => {
            match first_difference(station, &scenario.steps, agreed, differed) {
                Ok(FirstDifference::AfterStep(step)) => {
                    mismatch.first_differed = Some(locate(scenario, step));
                    return;
                }
                Ok(FirstDifference::AtPowerOn) => Hint::DifferedAtPowerOn,
                Err(fault) => Hint::SearchFailed(fault),
            }
        }
    };
    mismatch.hints.push(hint.into());
}

/// `agreed` and `differed` are counts of steps. Each try runs from the start, so that the steps'
/// pacing is never disturbed by a read-back.
fn first_difference(
    station: &mut Station,
    steps: &[Step],
    mut agreed: usize,
    mut differed: usize,
) -> Result<FirstDifference, RigFault> {
    while differed - agreed > 1 {
        let count = if differed - agreed > TRIED_IN_TURN {
            agreed.midpoint(differed)
        } else {
            agreed + 1
        };
        if differs_after(station, &steps[..count])? {
            differed = count;
        } else {
            agreed = count;
        }
    }
    // Nothing has shown yet that the module agrees before the first step.
    if differed == 0 || (differed == 1 && differs_after(station, &[])?) {
        return Ok(FirstDifference::AtPowerOn);
    }
    Ok(FirstDifference::AfterStep(differed - 1))
}

fn differs_after(station: &mut Station, steps: &[Step]) -> Result<bool, RigFault> {
    let mismatch = station.try_steps(steps)?;
    Ok(mismatch.is_some_and(|mismatch| mismatch.kind == MismatchKind::ModuleDiffers))
}
