//! The scenarios' part in a qualification.

use super::Stage;
use crate::{
    check::{PlanCache, Station, Strictness, Tester, glass::Eyes, scenario::Scenario},
    jobs::connect::check_still_works,
    outcome::{
        Case, LimitSource, Measurement, MismatchKind, Reason, Record, RigFault, ScenarioGroup,
        Standing,
    },
};

pub fn run_all(
    station: &mut Station,
    scenarios: &[Scenario],
    record: &mut Record,
    on_stage: &dyn Fn(Stage<'_>),
) -> Result<(), RigFault> {
    let tester = Tester {
        bench: &record.bench.name,
        plans: &PlanCache::keeping_none(),
        strictness: Strictness::FindingsWarn,
    };
    for scenario in scenarios {
        on_stage(Stage::Scenario(&scenario.name));
        let case = tester.test(station, &mut Eyes::NoCamera, scenario, |_| {})?;
        let is_unconfirmed = case.outcome.is_unconfirmed();
        record.results.push(case);
        if is_unconfirmed {
            check_still_works(station)?;
        }
    }

    let failures = record.cases(Standing::Fail);
    let (unmet, differing): (Vec<_>, Vec<_>) = failures.partition(|case| module_agrees(case));
    let unmet = group_of(&unmet);
    if let Some(failed) = group_of(&differing) {
        if record.measurements.iter().any(is_past_a_guessed_limit) {
            record.add_reason(Reason::ScenariosFailedOnGuessedWaits(failed));
        } else {
            record.add_reason(Reason::ScenariosFailed(failed));
        }
    }
    if let Some(unmet) = unmet {
        record.add_reason(Reason::ScenariosFailOnReference(unmet));
    }
    if let Some(flaky) = group(record, Standing::Flaky) {
        record.add_reason(Reason::ScenariosFlaky(flaky));
    }
    if let Some(not_run) = group(record, Standing::Error) {
        record.add_reason(Reason::ScenariosNotRun(not_run));
    }
    if record.cases(Standing::Skip).count() == record.results.len() {
        record.add_reason(Reason::EveryScenarioSkipped);
    }
    Ok(())
}

/// The reference misses the expectation too, so the scenario or the profile is at fault.
fn module_agrees(case: &Case) -> bool {
    let mismatch = case.outcome.mismatch();
    mismatch.is_some_and(|mismatch| mismatch.kind == MismatchKind::ExpectationUnmet)
}

fn group(record: &Record, standing: Standing) -> Option<ScenarioGroup> {
    let cases: Vec<_> = record.cases(standing).collect();
    group_of(&cases)
}

fn group_of(cases: &[&Case]) -> Option<ScenarioGroup> {
    let first = *cases.first()?;
    Some(ScenarioGroup {
        count: cases.len(),
        first: Box::new(first.clone()),
    })
}

fn is_past_a_guessed_limit(measurement: &Measurement) -> bool {
    let Ok(reading) = &measurement.reading else {
        return false;
    };
    measurement.limit.source == LimitSource::Guess && reading.margin < 0.0
}
