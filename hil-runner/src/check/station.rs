//! A bench that is ready for scenarios.

use hd44780_model::Kilohertz;

use super::{
    Plan,
    compare::{Comparison, compare},
    measure::Survey,
    scenario::{Scenario, Step},
};
use crate::{
    bench::{
        PowerPin, Target,
        link::{Mark, Session},
    },
    outcome::{Mismatch, RigFault, Skip},
};

/// A connected bench whose wiring works, and whose module has been surveyed.
pub struct Station {
    pub session: Session,
    pub target: Target,
    pub survey: Survey,
}

impl Station {
    /// The wiring must have been checked.
    pub fn survey(mut session: Session, target: &Target) -> Result<Self, RigFault> {
        let survey = Survey::take(&mut session, target)?;
        Ok(Self {
            session,
            target: target.clone(),
            survey,
        })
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
        let fastest_possible = Kilohertz(self.survey.fosc_khz.high);
        self.too_slow_at(fastest_possible, scenario)
    }

    /// Whether the module is below the scenario's `min-fosc`, if its oscillator is at `fosc`.
    pub(super) fn too_slow_at(&self, fosc: Kilohertz, scenario: &Scenario) -> Option<Skip> {
        let needed = scenario.min_fosc?;
        let measured = self.survey.fosc_khz.estimate().map(Kilohertz);
        (fosc < needed).then_some(Skip::TooSlow { needed, measured })
    }

    pub fn plan(&self, scenario: &Scenario) -> Plan {
        Plan::new(scenario, &self.target, self.survey.power_pin)
    }

    /// Runs a plan, and compares what is read back.
    pub(super) fn run(&mut self, scenario: &Scenario, plan: &Plan) -> Result<Comparison, RigFault> {
        let mut output = Vec::new();
        let ran = self.session.run_into(
            &plan.program,
            &mut output,
            Mark::BeforeBatch(plan.first_batch),
        );
        let comparison = compare(scenario, &self.target.spec, plan, &output);
        // A difference counts even if the run then broke off. Agreement counts only to the end.
        if comparison.divergence.is_none() {
            ran?;
        }
        Ok(comparison)
    }

    /// Plans and runs some steps, and gives what differed.
    pub fn try_steps(&mut self, steps: &[Step]) -> Result<Option<Mismatch>, RigFault> {
        let scenario = Scenario::from_steps(steps.to_vec());
        let plan = self.plan(&scenario);
        let comparison = self.run(&scenario, &plan)?;
        Ok(comparison.divergence.map(|found| found.mismatch))
    }
}
