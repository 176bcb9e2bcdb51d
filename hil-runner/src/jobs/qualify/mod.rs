//! Qualifying one module: the doctor, the measurements, the scenarios and a look at the glass.
//!
//! Each stage adds its evidence to the record, and a reason for anything that is not right. A
//! module is accepted only if every stage has ended with no reason.

mod camera;
mod fingerprint;
mod habits;
mod judge;
mod limits;
mod margins;
mod operator;
mod readings;
mod scenarios;

use std::time::Duration;

use hd44780_model::Fault;
pub use limits::{Limits, LimitsFile};
pub use operator::Operator;
use readings::{Start, Subject};

use super::{
    connect::{connect, pattern_seed, record_of},
    doctor::{self, Doctor, Examination},
};
use crate::{
    bench::{Access, Bench, PowerPin, Target, link::Session},
    check::{Station, glass::Shutter, measure::Survey, scenario::Scenario},
    outcome::{
        Diagnosis, Health, Pinout, ProfileRecord, Ram, Reason, Record, RigFault, Rung, Untestable,
    },
};

/// What is under way.
#[derive(Debug, Clone, Copy)]
pub enum Stage<'a> {
    WiringAndRam,
    Measurements,
    Scenario(&'a str),
    Camera,
    Operator,
}

pub struct Qualification<'a> {
    pub bench: &'a Bench,
    pub scenarios: &'a [Scenario],
    pub limits: &'a Limits,
    /// Absent if nobody is there to look at the glass.
    pub operator: Option<Operator>,
    pub on_stage: &'a dyn Fn(Stage<'_>),
    pub on_recovery: &'a dyn Fn(Rung, &RigFault),
}

/// What is left for a look at the glass.
struct Glass {
    target: Target,
    /// Absent if the glass cannot be written to.
    session: Option<Session>,
}

impl Qualification<'_> {
    /// Fills in a record as far as the bench allows.
    pub fn run(&self) -> Record {
        let mut record = Record::new(record_of(self.bench));
        if let Err(fault) = self.fill_in(&mut record) {
            record.add_reason(Reason::Rig(fault));
        }
        if self.limits.requires_glass() && record.glass_checked_by.is_none() {
            record.add_reason(Reason::GlassNotChecked);
        }
        record
    }

    fn fill_in(&self, record: &mut Record) -> Result<(), RigFault> {
        let (claim, session) = connect(self.bench, &mut record.bench, self.on_recovery)?;
        let mut glass = self.read_back(session, record)?;
        if let (Some(simulation), Some(session)) = (claim.simulation(), &glass.session) {
            let bench_time = Duration::from(simulation.now()) + session.wire_time();
            record.bench_seconds = Some(bench_time.as_secs_f64());
        }

        // Bad RAM would show on the glass too, and be named twice.
        let has_bad_ram = record
            .ram
            .as_ref()
            .is_some_and(|ram| !ram.bad_cells.is_empty());
        if let (Some(camera), Some(session), false) =
            (claim.camera(), &mut glass.session, has_bad_ram)
        {
            (self.on_stage)(Stage::Camera);
            let (shutter, seed) = (Shutter::new(camera), pattern_seed(self.bench));
            return camera::examine(session, &glass.target, shutter, seed, record);
        }
        (self.on_stage)(Stage::Operator);
        operator::ask(
            self.operator.zip(glass.session.as_mut()),
            &glass.target,
            record,
        )
    }

    /// Every stage that reads the module.
    fn read_back(&self, mut session: Session, record: &mut Record) -> Result<Glass, RigFault> {
        let declared = &self.bench.target;
        if declared.is_write_only() {
            declared.check_servable(session.identity.capabilities)?;
            record.add_reason(Reason::WriteOnly);
            return Ok(Glass {
                target: declared.clone(),
                session: Some(session),
            });
        }

        (self.on_stage)(Stage::WiringAndRam);
        let Examination { fitting, findings } = Doctor::new(declared).examine(&mut session)?;
        let diagnosis = findings.diagnosis;
        add_diagnosis(record, &diagnosis, doctor::pinout(declared, &session));
        if let Some(fitting) = &fitting {
            add_recognition(record, fitting);
        }

        let mut target = fitting.unwrap_or_else(|| declared.clone());
        let session = match &diagnosis.health {
            Health::Healthy | Health::ModuleFault { .. } => {
                record.ram = Some(ram_of(&target, &diagnosis));
                return self.measure_and_test(session, target, record);
            }
            Health::Slow { faults } => {
                self.measure_slow_module(&mut session, &target, faults, record)?;
                None
            }
            Health::BenchFault { rivals } if rivals.contains(&Fault::RwGrounded) => {
                target.access = Access::WriteOnly;
                Some(session)
            }
            Health::BenchFault { .. }
            | Health::Intermittent { .. }
            | Health::OtherController(_) => None,
        };
        Ok(Glass { target, session })
    }

    fn measure_and_test(
        &self,
        session: Session,
        target: Target,
        record: &mut Record,
    ) -> Result<Glass, RigFault> {
        let mut station = Station::survey(session, target)?;
        let subject = Subject {
            target: &station.target,
            power_pin: station.survey.power_pin,
            start: Start::InTime,
        };
        let (target, survey) = self.measure(&mut station.session, subject, record)?;
        station.target = target;
        station.survey = survey;

        scenarios::run_all(&mut station, self.scenarios, record, self.on_stage)?;
        Ok(Glass {
            target: station.target,
            session: Some(station.session),
        })
    }

    /// It cannot run the scenarios, but its measurements may be enough to reject it.
    fn measure_slow_module(
        &self,
        session: &mut Session,
        target: &Target,
        faults: &[Fault],
        record: &mut Record,
    ) -> Result<(), RigFault> {
        let mut subject = Subject {
            target,
            // A late start is seen only through the power pin.
            power_pin: PowerPin::Present,
            start: Start::Late,
        };
        if !faults
            .iter()
            .any(|fault| matches!(fault, Fault::SlowStart(_)))
        {
            subject.power_pin = Survey::take(session, target)?.power_pin;
            subject.start = Start::InTime;
        }
        self.measure(session, subject, record)?;
        Ok(())
    }

    /// Gives the target with the profile that the module was judged by, and a confirmed survey.
    fn measure(
        &self,
        session: &mut Session,
        subject: Subject<'_>,
        record: &mut Record,
    ) -> Result<(Target, Survey), RigFault> {
        (self.on_stage)(Stage::Measurements);
        let margins::Margins { readings, target } =
            margins::measure(session, subject, self.limits, record)?;
        let survey = Survey {
            power_pin: subject.power_pin,
            oscillator: readings.oscillator,
        };
        add_recognition(record, &target);
        record.bench.set_survey(survey.record(&target.spec.profile));
        record.fingerprint = fingerprint::take(session, &target)?;
        habits::add_advice(record, &target, &readings);
        Ok((target, survey))
    }
}

fn add_diagnosis(record: &mut Record, diagnosis: &Diagnosis, pinout: Pinout) {
    for cause in diagnosis.named_causes() {
        record.causes.push((*cause).into());
    }
    for note in &diagnosis.notes {
        record.notes.push(note.clone().into());
    }
    match diagnosis.obstacle(pinout) {
        Some(Untestable::Unreadable(causes)) => record.add_reason(Reason::BenchFault(causes)),
        Some(obstacle) => record.add_reason(Reason::Rig(obstacle.into())),
        None => {
            for fault in diagnosis.named_causes() {
                record.add_reason(Reason::ModuleFault(pinout.advice(*fault)));
            }
        }
    }
}

fn add_recognition(record: &mut Record, fitting: &Target) {
    let spec = &fitting.spec;
    record.bench.set_recognition(doctor::recognition(fitting));
    record.answers_like.clone_from(&record.bench.answers_like);
    record.profile = Some(ProfileRecord::new(&spec.profile, spec.supply));
}

fn ram_of(target: &Target, diagnosis: &Diagnosis) -> Ram {
    let layout = target.spec.geometry.layout(&target.spec.profile);
    Ram {
        controllers: target.controllers().end,
        ddram: layout.addresses().collect(),
        bad_cells: diagnosis.bad_cells().to_vec(),
    }
}
