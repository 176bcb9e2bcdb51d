//! Finds out more about a mismatch. Nothing here can turn it into a pass.

use hd44780_model::{Code, Kilohertz};

use super::{
    Plan, Station,
    compare::{Divergence, Onset, locate},
    scenario::{Pacing, Scenario, Step},
};
use crate::{
    bench::Target,
    outcome::{Hint, MismatchKind, Outrun, RigFault},
};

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

/// Replays the plan on a model as slow as the module may be, to see whether a fixed pace loses
/// writes there.
pub fn outrun(station: &Station, scenario: &Scenario, plan: &Plan) -> Option<Outrun> {
    outrun_as(&station.target, station, scenario, plan)
}

/// The same, for any of the controllers that read back as the module's does.
pub fn outruns_a_look_alike(station: &Station, scenario: &Scenario, plan: &Plan) -> bool {
    station.target.look_alikes().into_iter().any(|profile| {
        let look_alike = station.target.with_profile(profile);
        outrun_as(&look_alike, station, scenario, plan).is_some()
    })
}

fn outrun_as(
    target: &Target,
    station: &Station,
    scenario: &Scenario,
    plan: &Plan,
) -> Option<Outrun> {
    if !scenario.steps.iter().any(has_fixed_timing) {
        return None;
    }
    let fosc_khz = station.fosc_khz();
    let measured = Kilohertz(fosc_khz.estimate()?);

    let slow_model = target.model(|spec| spec.fosc = Kilohertz(fosc_khz.low));
    slow_model.wait(target.power_on_wait());
    plan.program.simulate(&slow_model);
    let mut findings = slow_model.findings().into_iter();
    let lost_write = findings.find(|finding| finding.code == Code::WriteWhileBusy)?;
    Some(Outrun {
        measured,
        lost_write: lost_write.message,
        in_specification: fosc_khz.high >= target.spec.profile.slowest_khz.0,
    })
}

fn has_fixed_timing(step: &Step) -> bool {
    matches!(step, Step::Pace(Pacing::Fixed(_)) | Step::Nibble(_))
}
