//! Qualifying one module: the doctor, the measurements, the scenarios and a look at the glass.
//!
//! Each stage adds its evidence to the record, and a reason for anything that is not right. A
//! module is accepted only if every stage has ended with no reason.

mod fingerprint;
mod glass;
mod habits;
mod judge;
mod limits;
mod margins;
mod scenarios;

use std::time::Duration;

use hd44780_model::Fault;
pub use limits::{Limits, LimitsFile};

use super::{
    connect::{connect, record_of},
    doctor::{self, Doctor},
};
use crate::{
    bench::{Bench, Target, link::Session},
    check::{Station, scenario::Scenario},
    outcome::{Answer, Health, LikelyCauses, Look, Pattern, Ram, Reason, Record, RigFault, Rung},
};

/// What is under way.
#[derive(Debug, Clone, Copy)]
pub enum Stage<'a> {
    WiringAndRam,
    Measurements,
    Scenario(&'a str),
    Glass,
}

/// Shows the operator what the glass should look like, and gives their answer.
pub type Operator = fn(Pattern, &hd44780_model::Picture) -> Answer;

pub struct Qualification<'a> {
    pub bench: &'a Bench,
    pub scenarios: &'a [Scenario],
    pub limits: &'a Limits,
    /// Absent if nobody is there to look at the glass.
    pub operator: Option<Operator>,
    pub on_stage: &'a dyn Fn(Stage<'_>),
    pub on_recovery: &'a dyn Fn(Rung, &RigFault),
}

impl Qualification<'_> {
    /// Fills in a record as far as the bench allows.
    pub fn run(&self) -> Record {
        let mut record = Record::new(record_of(self.bench));
        if let Err(fault) = self.fill_in(&mut record) {
            record.add_reason(Reason::Rig(fault));
        }
        record
    }

    fn fill_in(&self, record: &mut Record) -> Result<(), RigFault> {
        let (claim, session) = connect(self.bench, &mut record.bench, self.on_recovery)?;
        let mut session = self.read_back(session, record)?;
        if let (Some(simulation), Some(session)) = (claim.simulation(), &session) {
            let bench_time = Duration::from(simulation.now()) + session.wire_time();
            record.bench_seconds = Some(bench_time.as_secs_f64());
        }

        (self.on_stage)(Stage::Glass);
        for pattern in glass::PATTERNS {
            let look = self.look(pattern, session.as_mut())?;
            if look.answer == Answer::No {
                record.add_reason(Reason::GlassFault(pattern));
            }
            record.glass.push(look);
        }
        Ok(())
    }

    /// Every stage that reads the module. Gives the session back if the glass can be written to.
    fn read_back(
        &self,
        mut session: Session,
        record: &mut Record,
    ) -> Result<Option<Session>, RigFault> {
        let target = &self.bench.target;
        if target.is_write_only() {
            target.check_servable(session.identity.capabilities)?;
            record.add_reason(Reason::WriteOnly);
            return Ok(Some(session));
        }

        (self.on_stage)(Stage::WiringAndRam);
        match examine(&mut session, target, record)? {
            BusState::Works => {}
            BusState::OnlyWrites => return Ok(Some(session)),
            BusState::Broken => return Ok(None),
        }

        (self.on_stage)(Stage::Measurements);
        let mut station = Station::survey(session, target)?;
        record.bench.set_survey(station.survey.record());
        let busy_times = margins::measure(&mut station, self.limits, record)?;
        habits::add_advice(record, target, &busy_times);
        record.fingerprint = fingerprint::take(&mut station.session, target)?;

        scenarios::run_all(&mut station, self.scenarios, record, self.on_stage)?;
        Ok(Some(station.session))
    }

    /// With nobody to look, or no session, nothing is written.
    fn look(&self, pattern: Pattern, session: Option<&mut Session>) -> Result<Look, RigFault> {
        let (program, picture) = glass::draw(pattern, &self.bench.target);
        let mut answer = Answer::NotChecked;
        if let (Some(operator), Some(session)) = (self.operator, session) {
            session.run(&program)?;
            answer = operator(pattern, &picture);
        }
        Ok(Look {
            pattern,
            answer,
            picture,
        })
    }
}

enum BusState {
    Works,
    OnlyWrites,
    Broken,
}

/// The doctor's stage.
fn examine(
    session: &mut Session,
    target: &Target,
    record: &mut Record,
) -> Result<BusState, RigFault> {
    let diagnosis = Doctor::new(target).examine(session)?;
    let pinout = doctor::pinout(target, session);
    for cause in diagnosis.named_causes() {
        record.causes.push((*cause).into());
    }
    for note in &diagnosis.notes {
        record.notes.push(note.clone().into());
    }

    match &diagnosis.health {
        Health::Healthy => {}
        Health::ModuleFault { .. } => {
            for fault in diagnosis.named_causes() {
                record.add_reason(Reason::ModuleFault(pinout.advice(*fault)));
            }
        }
        Health::BenchFault { rivals } => {
            record.add_reason(Reason::BenchFault(LikelyCauses {
                rivals: rivals.clone(),
                pinout,
            }));
            if rivals.contains(&Fault::RwGrounded) {
                return Ok(BusState::OnlyWrites);
            }
            return Ok(BusState::Broken);
        }
    }
    let layout = target.spec.geometry.layout(&target.spec.profile);
    record.ram = Some(Ram {
        controllers: target.controllers().end,
        ddram: layout.addresses().collect(),
        bad_cells: diagnosis.bad_cells().to_vec(),
    });
    Ok(BusState::Works)
}
