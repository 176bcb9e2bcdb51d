//! The scenarios' part in a qualification.

use super::Stage;
use crate::{
    check::{PlanCache, Station, Strictness, Tester, scenario::Scenario},
    outcome::{Measurement, Reason, Record, RigFault, ScenarioGroup, Verdict},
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
        record.results.push(tester.test(station, scenario, || {})?);
    }

    if let Some(failed) = group(record, Verdict::Fail) {
        if record.measurements.iter().any(is_past_a_guessed_limit) {
            record.add_reason(Reason::ScenariosFailedOnGuessedWaits(failed));
        } else {
            record.add_reason(Reason::ScenariosFailed(failed));
        }
    }
    if let Some(not_run) = group(record, Verdict::Error) {
        record.add_reason(Reason::ScenariosNotRun(not_run));
    }
    if record.cases(Verdict::Skip).count() == record.results.len() {
        record.add_reason(Reason::EveryScenarioSkipped);
    }
    Ok(())
}

fn group(record: &Record, verdict: Verdict) -> Option<ScenarioGroup> {
    let first = record.cases(verdict).next()?;
    Some(ScenarioGroup {
        count: record.cases(verdict).count(),
        first: Box::new(first.clone()),
    })
}

fn is_past_a_guessed_limit(measurement: &Measurement) -> bool {
    let Ok(reading) = &measurement.reading else {
        return false;
    };
    measurement.limit.unconfirmed && reading.margin < 0.0
}
