//! A bench that is ready for scenarios.

use hd44780_model::Kilohertz;

use super::{
    Plan,
    compare::{Comparison, Divergence, Onset, compare},
    measure::Survey,
    plan::GlassPlan,
    recurrence::{self, Recurrence},
    scenario::{Scenario, Step},
};
use crate::{
    bench::{
        PowerPin, Target,
        link::{Mark, Session},
    },
    outcome::{Interval, Measured, Mismatch, RigFault, Skip, SurveyRecord},
};

/// A connected bench. Unless it is write-only, its wiring works and its module has been surveyed.
pub struct Station {
    pub session: Session,
    /// With the profile that fits.
    pub target: Target,
    pub survey: Survey,
}

impl Station {
    /// The wiring must have been checked.
    pub fn survey(mut session: Session, target: Target) -> Result<Self, RigFault> {
        let survey = Survey::take(&mut session, &target)?;
        Ok(Self {
            session,
            target,
            survey,
        })
    }

    pub fn write_only(session: Session, target: Target) -> Self {
        Self {
            session,
            target,
            survey: Survey::NOTHING_KNOWN,
        }
    }

    pub fn fosc_khz(&self) -> Interval {
        self.survey.oscillator.khz(&self.target.spec.profile)
    }

    /// In kHz, if it is surely slower than its profile allows.
    pub fn oscillator_below_limit(&self) -> Option<Measured> {
        let profile = &self.target.spec.profile;
        let khz = self.survey.oscillator.below_limit(profile);
        khz.map(Measured::spanning)
    }

    pub fn survey_record(&self) -> SurveyRecord {
        self.survey.record(&self.target.spec.profile)
    }

    /// Why this bench skips a scenario, if it does.
    pub fn reason_to_skip(&self, scenario: &Scenario) -> Option<Skip> {
        if let Some(restriction) = scenario.unsuited(&self.target.spec) {
            return Some(Skip::Restricted(restriction));
        }
        let cycles_power = scenario.steps.contains(&Step::PowerCycle);
        if cycles_power && self.survey.power_pin == PowerPin::Absent {
            return Some(Skip::NoPowerPin);
        }
        let needed = scenario.min_fosc?;
        let fosc_khz = self.fosc_khz();
        let measured = fosc_khz.estimate().map(Kilohertz);
        let may_be_too_slow = fosc_khz.high < needed.0 || self.target.is_write_only();
        may_be_too_slow.then_some(Skip::TooSlow { needed, measured })
    }

    pub fn plan(&self, scenario: &Scenario) -> Plan {
        Plan::new(scenario, &self.target, self.survey.power_pin)
    }

    /// A fixed pace may lose a write that only the glass shows, if the module is slower than the
    /// reference. So the plan is held to the slowest that the module may be.
    pub(super) fn glass_plan(&self, scenario: &Scenario) -> GlassPlan {
        let mut plan = GlassPlan::new(scenario, &self.target, self.survey.power_pin);
        let mut slow = self.target.clone();
        let fosc_khz = self.fosc_khz();
        slow.spec.fosc = match fosc_khz.estimate() {
            Some(_) => Kilohertz(fosc_khz.low),
            None => slow.spec.profile.slowest_khz,
        };
        let when_slow = GlassPlan::new(scenario, &slow, self.survey.power_pin).stops;
        for (index, stop) in plan.stops.iter_mut().enumerate() {
            let slow_stop = when_slow.get(index);
            stop.may_have_lost_a_write |= slow_stop.is_none_or(|stop| stop.may_have_lost_a_write);
        }
        plan
    }

    /// Runs a plan, and compares what is read back.
    pub(super) fn run(&mut self, scenario: &Scenario, plan: &Plan) -> Result<Comparison, RigFault> {
        run(&mut self.session, &self.target, scenario, plan)
    }

    /// Whether further runs of a plan differ as the first did.
    pub(super) fn confirm(
        &mut self,
        scenario: &Scenario,
        plan: &Plan,
        first: &Divergence,
    ) -> Result<Recurrence<Divergence>, RigFault> {
        recurrence::confirm(&mut self.session, &self.target, first, |session| {
            let divergence = run(session, &self.target, scenario, plan)?.divergence;
            Ok(divergence.filter(|divergence| divergence.onset != Onset::Never))
        })
    }

    /// Plans and runs some steps, and gives what differed.
    pub fn try_steps(&mut self, steps: &[Step]) -> Result<Option<Mismatch>, RigFault> {
        let scenario = Scenario::from_steps(steps.to_vec());
        let plan = self.plan(&scenario);
        let comparison = self.run(&scenario, &plan)?;
        Ok(comparison.divergence.map(|found| found.mismatch))
    }

    /// What some steps show every time. A difference that only the set-up has is left out, since it
    /// depends on what ran before.
    pub fn lasting_mismatch(&mut self, steps: &[Step]) -> Result<Option<Mismatch>, RigFault> {
        let scenario = Scenario::from_steps(steps.to_vec());
        let plan = self.plan(&scenario);
        let Some(first) = self.run(&scenario, &plan)?.divergence else {
            return Ok(None);
        };
        match self.confirm(&scenario, &plan, &first)? {
            Recurrence::Recurs(found) if found.onset != Onset::OnlyInSetUp => {
                Ok(Some(found.mismatch))
            }
            Recurrence::Recurs(_) | Recurrence::Intermittent => Ok(None),
        }
    }
}

fn run(
    session: &mut Session,
    target: &Target,
    scenario: &Scenario,
    plan: &Plan,
) -> Result<Comparison, RigFault> {
    let mut output = Vec::new();
    let mark = Mark::BeforeBatch(plan.first_batch);
    let ran = session.run_into(&plan.program, &mut output, mark);
    let comparison = compare(scenario, &target.spec, plan, &output);
    // A difference counts even if the run then broke off. Agreement counts only to the end.
    if comparison.divergence.is_none() {
        ran?;
    }
    Ok(comparison)
}
