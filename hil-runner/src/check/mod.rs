//! One scenario on one module: plan it on the reference, run it on the bench, compare, and explain a difference.

mod compare;
mod explain;
pub mod measure;
mod mismatch;
mod plan;
pub mod scenario;
pub mod script;

pub use compare::{Comparison, compare};
use hd44780_model::Kilohertz;
pub use mismatch::{Mismatch, Place};
pub use plan::Plan;

use crate::{
    bench::{Target, link::Session},
    check::{
        measure::Survey,
        scenario::{Scenario, Step},
    },
    outcome::RigFault,
};

/// A connected bench that has passed the quick check.
pub struct Station {
    pub session: Session,
    pub target: Target,
    pub survey: Survey,
}

impl Station {
    /// Why this bench skips a scenario, if it does.
    pub fn unsuited(&self, scenario: &Scenario) -> Option<String> {
        let restriction = scenario.unsuited(&self.target.spec);
        restriction.map(|unmet| unmet.to_string()).or_else(|| {
            if scenario.steps.contains(&Step::PowerCycle) && !self.survey.power_pin {
                return Some("needs a power pin that restarts the module".into());
            }
            self.too_slow(scenario, |fosc| fosc.high)
        })
    }

    /// Compares `min-fosc` with one end of the measured oscillator. One that was not measured counts as unknown.
    pub fn too_slow(
        &self,
        scenario: &Scenario,
        end: fn(crate::check::measure::Interval) -> f64,
    ) -> Option<String> {
        let (least, fosc) = (scenario.min_fosc?, self.survey.fosc);
        let measured = fosc
            .estimate()
            .map_or("could not be measured".into(), |khz| {
                format!("measures {}", Kilohertz(khz))
            });
        (end(fosc) < least.0).then(|| {
            format!("its fixed pacing needs {least}, and the module's oscillator {measured}")
        })
    }

    /// Runs a plan, and compares what is read back. A difference counts even if the run then breaks off.
    pub fn run(&mut self, scenario: &Scenario, plan: &Plan) -> Result<Comparison, RigFault> {
        let mut output = Vec::new();
        let outcome = self.session.run_into(
            &plan.program,
            &mut output,
            crate::bench::link::Mark::BeforeBatch(plan.first_batch),
        );
        let comparison = compare(scenario, &self.target.spec, plan, &output);
        if comparison.mismatch.is_some() {
            Ok(comparison)
        } else {
            outcome.map(|()| comparison)
        }
    }

    /// Plans and runs some steps, and gives what differed.
    pub fn try_steps(&mut self, steps: &[Step]) -> Result<Option<Mismatch>, RigFault> {
        let scenario = Scenario::from_steps(steps.to_vec());
        let plan = Plan::new(&scenario, &self.target, self.survey.power_pin, false);
        Ok(self.run(&scenario, &plan)?.mismatch)
    }
}
