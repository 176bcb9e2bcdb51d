//! Whether a module that answers keeps up with the scenarios, and if not, in which ways it is slow.

use hd44780_model::{Fault, Nanos};

use super::{Findings, contact, lost_strobe};
use crate::{
    bench::{Patience, Target, link::Session},
    check::{
        bus::{Misread, Transcript},
        measure::{self, Oscillator},
        recurrence::{self, Recurrence},
    },
    outcome::{Diagnosis, DoctorNote, Health, Interval, Measured, RigFault},
};

/// `misread` is a bus test that failed, though the same one then passed.
pub fn examine(
    session: &mut Session,
    target: &Target,
    misread: Option<Misread>,
    transcript: &mut Transcript,
) -> Result<Findings, RigFault> {
    let mut faults = Vec::new();
    let mut notes = Vec::new();
    if target.patience == Patience::Utmost {
        faults = reasons_for_patience(session, target)?;
    }

    if measure::starts_late(session, target, target.power_on_wait(), transcript)? {
        let Some(start_ms) = confirm_late_start(session, target)? else {
            return Ok(lost_strobe::near_end_of(target, transcript));
        };
        let about_ms = start_ms.estimate().unwrap_or(start_ms.low).round();
        faults.push(Fault::SlowStart(Nanos::from_millis(about_ms as u64)));
        if start_ms.high.is_infinite() {
            notes.push(DoctorNote::StillStarting);
        }
    }

    if !faults.is_empty() {
        let health = Health::Slow { faults };
        return Ok(Findings::of(Diagnosis { health, notes }));
    }
    match misread {
        Some(misread) => Ok(explain_misread(target, misread)),
        None => Ok(Findings::of(Diagnosis::new(Health::Healthy))),
    }
}

/// Gives the time that it takes, if it is late every time.
fn confirm_late_start(
    session: &mut Session,
    target: &Target,
) -> Result<Option<Interval>, RigFault> {
    let deadline = target.power_on_wait();
    let start_ms = measure::late_start_ms(session, target, deadline)?;
    // It stayed busy through every poll, and is not ready for another try.
    if start_ms.high.is_infinite() {
        return Ok(Some(start_ms));
    }
    let recurrence = recurrence::confirm(session, target, &(), |session| {
        let is_late = measure::starts_late(session, target, deadline, &mut Transcript::default())?;
        // It must have started before the bus can be tested again.
        measure::wait_for_start(session, target, start_ms)?;
        Ok(is_late.then_some(()))
    })?;
    Ok((recurrence == Recurrence::Recurs(())).then_some(start_ms))
}

fn explain_misread(target: &Target, misread: Misread) -> Findings {
    /// A lost strobe can make one or two answers look busy.
    const FIRST_ANSWERS: usize = 8;

    let mut first_answers = misread.output.iter().take(FIRST_ANSWERS);
    if !first_answers.all(|status| measure::is_busy(*status)) {
        return lost_strobe::before(target, misread);
    }
    let rivals = vec![Fault::SlowStart(contact::start_wait(target))];
    Findings::of(Diagnosis {
        health: Health::Intermittent { rivals },
        notes: vec![DoctorNote::MayHaveBeenStarting],
    })
}

/// For a module that answers only with the utmost patience. There is at least one.
fn reasons_for_patience(session: &mut Session, patient: &Target) -> Result<Vec<Fault>, RigFault> {
    let mut causes = Vec::new();
    if let Some(khz) = oscillator_below_limit(session, patient)? {
        causes.push(Fault::SlowOscillator(khz.middle().round() as u32));
    }

    let slowest_pulse = Nanos(patient.setup().strobe.high_ns.into());
    if measure::has_fine_timing(session, patient) {
        let pulse_ns = measure::shortest_pulse_ns(session, patient)?;
        let timing = patient.spec.profile.bus_timing(patient.spec.supply);
        if pulse_ns.low > timing.e_pulse_width.0 as f64 {
            let needed = Nanos(pulse_ns.middle().round() as u64);
            causes.push(Fault::SlowEnable(needed.min(slowest_pulse)));
        }
    }
    if causes.is_empty() {
        // Its waits are in specification, which leaves the pulses.
        causes.push(Fault::SlowEnable(slowest_pulse));
    }
    Ok(causes)
}

/// For a module that answers as it is.
pub fn oscillator_note(
    session: &mut Session,
    target: &Target,
) -> Result<Option<DoctorNote>, RigFault> {
    let khz = oscillator_below_limit(session, target)?;
    Ok(khz
        .map(Measured::spanning)
        .map(DoctorNote::OscillatorBelowLimit))
}

fn oscillator_below_limit(
    session: &mut Session,
    target: &Target,
) -> Result<Option<Interval>, RigFault> {
    let oscillator = Oscillator::measure(session, target)?;
    Ok(oscillator.below_limit(&target.spec.profile))
}
