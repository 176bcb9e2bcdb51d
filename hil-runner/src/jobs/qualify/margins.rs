//! Confirming the measurements, and giving a reason for each that is not well inside its limit.

use hd44780_model::Profile;

use super::{
    Limits,
    readings::{Readings, Subject},
};
use crate::{
    bench::{Naming, Target, link::Session},
    check::recurrence::{self, Recurrence, Sighting},
    outcome::{LimitSource, Measurement, Quantity, Reason, Record, RigFault, Status, Untestable},
};

pub struct Margins {
    pub readings: Readings,
    /// With the profile that the module was judged by.
    pub target: Target,
}

pub fn measure(
    session: &mut Session,
    subject: Subject<'_>,
    limits: &Limits,
    record: &mut Record,
) -> Result<Margins, RigFault> {
    let mut target = subject.target.clone();
    let mut limits = limits.with_profile(&target.spec.profile);
    let readings = confirmed_readings(session, subject, &limits)?;

    let excuse = find_excuse(&readings, &limits, subject.target);
    if let Some(Excuse::Is(profile)) = excuse {
        target = target.with_profile(profile);
        limits = limits.with_profile(profile);
    }
    record.measurements = readings.judge(&limits);
    for reason in reasons(record, excuse) {
        record.add_reason(reason);
    }
    Ok(Margins { readings, target })
}

/// Readings of which some are past their limits.
struct PastLimits {
    readings: Readings,
    quantities: Vec<Quantity>,
}

impl PastLimits {
    fn among(readings: &Readings, limits: &Limits) -> Option<Self> {
        let measurements = readings.judge(limits).into_iter();
        let past = measurements.filter(Measurement::is_past_limit);
        let quantities: Vec<_> = past.map(|measurement| measurement.quantity).collect();
        (!quantities.is_empty()).then(|| Self {
            readings: readings.clone(),
            quantities,
        })
    }
}

impl Sighting for PastLimits {
    fn is_like(&self, other: &Self) -> bool {
        self.quantities == other.quantities
    }
}

fn confirmed_readings(
    session: &mut Session,
    subject: Subject<'_>,
    limits: &Limits,
) -> Result<Readings, RigFault> {
    let readings = Readings::take(session, subject, limits)?;
    let Some(first) = PastLimits::among(&readings, limits) else {
        return Ok(readings);
    };
    let recurrence = recurrence::confirm(session, subject.target, &first, |session| {
        let readings = Readings::take(session, subject, limits)?;
        Ok(PastLimits::among(&readings, limits))
    })?;
    match recurrence {
        Recurrence::Recurs(latest) => Ok(latest.readings),
        Recurrence::Intermittent => Err(Untestable::Unsteady.into()),
    }
}

/// A controller that reads back alike, and within whose limits the module is.
#[derive(Clone, Copy)]
enum Excuse<'a> {
    /// None was named, and the busy times are this one's.
    Is(&'a Profile),
    /// Only the user can say.
    MayBe(&'a Profile),
}

fn find_excuse<'a>(readings: &Readings, limits: &Limits, target: &'a Target) -> Option<Excuse<'a>> {
    let mut failed = readings.judge(limits);
    failed.retain(|measurement| measurement.status == Status::Fail);
    // A profile of the user's own is what they ask of the module.
    if failed.is_empty() || !Profile::built_in().contains(&target.spec.profile) {
        return None;
    }
    let other = target.look_alikes().into_iter().find(|profile| {
        let measurements = readings.judge(&limits.with_profile(profile));
        !measurements.iter().any(Measurement::is_past_limit)
    })?;

    // The clones' cycle counts have sources. Their other times are guesses.
    let only_cycles = failed.iter().all(|measurement| {
        measurement.quantity == Quantity::Oscillator || measurement.quantity.is_busy_time()
    });
    match (target.controller, only_cycles) {
        (Naming::Unnamed, true) => Some(Excuse::Is(other)),
        (Naming::Unnamed, false) | (Naming::Named, true) => Some(Excuse::MayBe(other)),
        (Naming::Named, false) => None,
    }
}

fn reasons(record: &Record, excuse: Option<Excuse<'_>>) -> Vec<Reason> {
    let measurements = &record.measurements;
    let oscillator = match record.measurement(Quantity::Oscillator) {
        Some(measurement) => measurement.status,
        None => Status::NotMeasured,
    };
    let mut reasons = Vec::new();
    for measurement in measurements {
        if is_explained_by(oscillator, measurement) {
            continue;
        }
        let measurement = measurement.clone();
        match (measurement.status, excuse) {
            (Status::Fail, Some(Excuse::MayBe(other))) => {
                let other = other.name.clone();
                reasons.push(Reason::MayBeOtherController { measurement, other });
            }
            (Status::Fail, Some(Excuse::Is(_)) | None) => {
                reasons.push(Reason::PastLimit(measurement));
            }
            (Status::Marginal, _) => reasons.push(Reason::NearLimit(measurement)),
            (Status::Ok | Status::NotMeasured, _) => {}
        }
    }
    for measurement in unchecked_limits(measurements) {
        reasons.push(Reason::LimitNotChecked(measurement.clone()));
    }
    if oscillator == Status::NotMeasured {
        reasons.push(Reason::SpeedUnknown);
    }
    reasons
}

/// A slow oscillator lengthens every busy time, which need not each be a reason too. The
/// oscillator's own reason is then at least as grave.
fn is_explained_by(oscillator: Status, measurement: &Measurement) -> bool {
    measurement.quantity.is_busy_time()
        && (oscillator == Status::Fail || oscillator == measurement.status)
}

/// One measurement for each limit of the user's that was not checked.
fn unchecked_limits(measurements: &[Measurement]) -> Vec<&Measurement> {
    let mut unchecked = Vec::new();
    for measurement in measurements {
        let is_unchecked = measurement.limit.source == LimitSource::User
            && measurement.status == Status::NotMeasured;
        if is_unchecked && !measurement.quantity.repeats_another() {
            unchecked.push(measurement);
        }
    }
    unchecked.dedup_by_key(|measurement| measurement.quantity.limit_key());
    unchecked
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;
    use crate::{
        jobs::qualify::judge::judge,
        outcome::{Interval, Limit, LimitSide},
    };

    /// The limit is 100, and marginal from 95.
    #[rstest]
    #[case(Quantity::Clear, 200.0, Status::Fail, true)]
    #[case(Quantity::Clear, 97.0, Status::Fail, true)]
    #[case(Quantity::Clear, 97.0, Status::Marginal, true)]
    #[case(Quantity::Clear, 200.0, Status::Marginal, false)]
    #[case(Quantity::Clear, 200.0, Status::Ok, false)]
    #[case(Quantity::Clear, 97.0, Status::Ok, false)]
    #[case(Quantity::EnablePulse, 200.0, Status::Fail, false)]
    fn only_an_oscillator_that_is_as_bad_stands_for_a_busy_time(
        #[case] quantity: Quantity,
        #[case] value: f64,
        #[case] oscillator: Status,
        #[case] is_explained: bool,
    ) {
        let limit = Limit {
            side: LimitSide::Maximum,
            value: 100.0,
            marginal_from: 95.0,
            source: LimitSource::Profile,
        };
        let bounds = Interval {
            low: value,
            high: value,
        };
        let measurement = judge(quantity, Ok(bounds), limit, 0.05);

        assert_eq!(is_explained_by(oscillator, &measurement), is_explained);
    }
}
