//! Qualifying one module: the doctor, the scenarios and the measurements, summed up in a record.

pub mod compare;
mod fingerprint;
pub mod glass;
mod limits;
mod margins;
pub mod page;
mod record;

use hd44780_model::Fault;
pub use limits::{Limits, LimitsFile};
pub use record::{Decision, Measurement, Record, Status};

use crate::{
    bench::{Target, link::Session},
    check::{Station, measure::Survey, scenario::Scenario},
    jobs::{
        doctor::{self, Doctor},
        run::{Plans, run_case},
    },
    outcome::RigFault,
    report::{Measured, Verdict},
};

/// Fills in the record, as far as the bench allows. `stage` is told what is under way.
///
/// Gives the session back if the glass can still be written to.
pub fn qualify(
    mut session: Session,
    target: &Target,
    scenarios: &[Scenario],
    limits: &Limits,
    record: &mut Record,
    stage: &dyn Fn(&str),
) -> Result<Option<Session>, RigFault> {
    if target.is_write_only() && target.check_servable(session.identity.capabilities).is_ok() {
        record.object(
            Decision::Untested,
            "the bus is write-only, so only the glass can be looked at".into(),
        );
        return Ok(Some(session));
    }
    stage("wiring and RAM");
    let diagnosis = Doctor::new(target).examine(&mut session)?;
    let board = hil_boards::find(&session.identity.board);
    record.causes = diagnosis
        .causes
        .iter()
        .take(doctor::NAMED)
        .map(Fault::to_string)
        .collect();
    record.notes.extend(diagnosis.notes.clone());
    if !diagnosis.bus_works() {
        record.object(
            Decision::Untested,
            format!(
                "the bench has a fault {}",
                diagnosis.describe(target, board)
            ),
        );
        return Ok(diagnosis
            .causes
            .contains(&Fault::RwGrounded)
            .then_some(session));
    }
    record.ram = Some(record::Ram::new(target, diagnosis.bad_cells));
    diagnosis
        .causes
        .iter()
        .take(doctor::NAMED)
        .for_each(|cause| record.object(Decision::Reject, doctor::advice(*cause, target, board)));

    stage("measurements");
    let survey = Survey::take(&mut session, target)?;
    (
        record.bench.power_pin,
        record.bench.fosc_khz,
        record.bench.clear_us,
    ) = (
        Some(survey.power_pin),
        Measured::from(survey.fosc),
        Measured::from(survey.clear),
    );
    let mut station = Station {
        session,
        target: target.clone(),
        survey,
    };
    margins::measure(&mut station, limits, record)?;
    record.fingerprint = fingerprint::take(&mut station.session, target)?;

    // A module that is slower than a figure which no source confirms must not be blamed for the driver's waits.
    let excused = record
        .measurements
        .values()
        .any(|it| it.unconfirmed && it.margin.is_some_and(|margin| margin < 0.0));
    let plans = Plans::new(false);
    for scenario in scenarios {
        stage(&scenario.name);
        let mut case = run_case(&mut station, scenario, &plans, false, || {})?;
        case.bench = record.bench.name.clone();
        record.results.push(case);
    }
    for (verdict, decision, what) in [
        (
            Verdict::Fail,
            if excused {
                Decision::Untested
            } else {
                Decision::Reject
            },
            "failed",
        ),
        (Verdict::Error, Decision::Untested, "could not be run"),
    ] {
        let cases: Vec<_> = record
            .results
            .iter()
            .filter(|case| case.verdict == verdict)
            .collect();
        if let Some(first) = cases.first() {
            let number = hil_console::terminal::count(cases.len(), "scenario");
            record.object(
                decision,
                format!(
                    "{number} {what}; the first is {}: {}",
                    first.scenario,
                    first.reason.as_deref().unwrap_or_default()
                ),
            );
        }
    }
    if record
        .results
        .iter()
        .all(|case| case.verdict == Verdict::Skip)
    {
        record.object(Decision::Untested, "every scenario was skipped".into());
    }
    Ok(Some(station.session))
}
