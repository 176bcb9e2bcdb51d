//! What a scenario's fixed pace does to a module. [`is_excused`] is the only way in which a
//! mismatch can give way to a pass, and then only to one at a safe pace.

use hd44780_model::{Code, Kilohertz};

use super::{
    Plan, Station,
    scenario::{Pacing, Scenario, Step},
};
use crate::{bench::Target, outcome::Outrun};

/// With `min-fosc`, a scenario claims its pace only for the module's profile, from that frequency
/// up.
pub fn is_excused(station: &Station, scenario: &Scenario, plan: &Plan) -> bool {
    let Some(Kilohertz(needed)) = scenario.min_fosc else {
        return false;
    };
    if station.fosc_khz().low < needed {
        return true;
    }
    let claim_is_sound = outrun(station, scenario, plan).is_none();
    claim_is_sound && outruns_a_look_alike(station, scenario, plan)
}

/// A built-in scenario's pace was chosen for the built-in profiles. A user's may be slower, and
/// then the reference loses writes before any module is asked.
pub fn outruns_own_profile(station: &Station, scenario: &Scenario, plan: &Plan) -> bool {
    let is_built_in = scenario.path.is_none();
    if !is_built_in || scenario.min_fosc.is_none() || plan.findings.is_empty() {
        return false;
    }
    if station.target.spec.profile == *station.target.family() {
        return false;
    }
    let family = station.target.with_profile(station.target.family());
    let as_meant = Plan::new(scenario, &family, station.survey.power_pin);
    let meant_codes: Vec<_> = as_meant.findings.iter().map(|meant| &meant.code).collect();
    let mut findings = plan.findings.iter();
    findings.any(|finding| !meant_codes.contains(&&finding.code))
}

/// Replays the plan on a model as slow as the module may be, to see whether a fixed pace loses
/// writes there.
pub fn outrun(station: &Station, scenario: &Scenario, plan: &Plan) -> Option<Outrun> {
    outrun_as(&station.target, station, scenario, plan)
}

/// The same, for any of the controllers that read back as the module's does.
fn outruns_a_look_alike(station: &Station, scenario: &Scenario, plan: &Plan) -> bool {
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
