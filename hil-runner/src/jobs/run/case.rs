//! From one scenario on one bench to its verdict.

use std::time::Instant;

use super::Plans;
use crate::{
    check::{Place, Station, scenario::Scenario},
    outcome::RigFault,
    report::{Case, Verdict},
};

/// `ran` is called once the scenario has run, before any further runs that look for the cause of a mismatch.
pub fn run_case(
    station: &mut Station,
    scenario: &Scenario,
    plans: &Plans,
    strict: bool,
    ran: impl FnOnce(),
) -> Result<Case, RigFault> {
    let began = Instant::now();
    let verdict = |verdict, reason| Case::new(&scenario.name, verdict, reason);
    if let Some(reason) = station.unsuited(scenario) {
        return Ok(verdict(Verdict::Skip, Some(reason)));
    }
    let plan = plans.get(scenario, station);
    if let Some(step) = plan.stalled {
        let reason = format!(
            "the reference itself stays busy at {}; add a wait, or a fixed pace",
            Place::new(scenario, step)
        );
        return Ok(Case {
            findings: plan.findings.clone(),
            ..verdict(Verdict::Error, Some(reason))
        });
    }
    let comparison = station.run(scenario, &plan)?;
    ran();
    let mut case = Case {
        screen: comparison
            .screen
            .map(|screen| screen.rows())
            .unwrap_or_default(),
        findings: plan.findings.clone(),
        verified: comparison.verified,
        unverified: comparison.unverified,
        notes: comparison
            .guessed
            .iter()
            .map(|place| format!("not verified, as it rests on a guess: {place}"))
            .collect(),
        ..verdict(Verdict::Pass, None)
    };
    case.notes
        .extend((case.verified == 0).then(|| {
            "nothing was verified: the datasheet guarantees none of what was read".into()
        }));
    if let Some(mut mismatch) = comparison.mismatch {
        // Within the measurement's uncertainty, the module may be too slow for this pacing after all.
        if let Some(reason) = station
            .too_slow(scenario, |fosc| fosc.low)
            .filter(|_| station.outrun(scenario, &plan).is_some())
        {
            return Ok(verdict(Verdict::Skip, Some(reason)));
        }
        case.link_log = station.session.log();
        case.flaky = !station.explain(scenario, &plan, &mut mismatch);
        (case.verdict, case.reason, case.mismatch) =
            (Verdict::Fail, Some(mismatch.summary()), Some(mismatch));
    } else if let Some(finding) = case.findings.first().filter(|_| strict) {
        (case.verdict, case.reason) = (
            Verdict::Fail,
            Some(format!("{}: {} (--strict)", finding.code, finding.message)),
        );
    }
    case.passes = u32::from(case.verdict == Verdict::Pass);
    case.seconds = began.elapsed().as_secs_f64();
    Ok(case)
}
