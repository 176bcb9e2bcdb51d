//! Finds out more about a mismatch. Nothing here can turn it into a pass.

use hd44780_model::{Code, Kilohertz};

use super::{Mismatch, Place, Plan, Station};
use crate::{
    check::scenario::{Pacing, Scenario, Step},
    outcome::RigFault,
};

/// Up to this many suspect steps are tried one by one. More are bisected.
const TRIED_IN_TURN: usize = 12;

impl Station {
    /// Adds the step after which things first differed, and any hints. Returns false if the difference did not recur.
    pub fn explain(&mut self, scenario: &Scenario, plan: &Plan, mismatch: &mut Mismatch) -> bool {
        mismatch.hints.extend(self.outrun(scenario, plan));
        let Some((agreed, differed)) = mismatch.between else {
            let hint = if mismatch.module_differs {
                "The module already differed after the set-up, before step 1."
            } else {
                "The module agrees with the reference wherever the datasheet is sure, so look at the scenario first."
            };
            mismatch.hints.push(hint.into());
            return true;
        };
        match self.first_differing(&scenario.steps, agreed, differed) {
            Ok(Some(0)) => mismatch
                .hints
                .push("The module already differed in its power-on state, before step 1.".into()),
            Ok(Some(count)) => mismatch.first_differed = Some(Place::new(scenario, count - 1)),
            Ok(None) => {
                mismatch.hints.push(
                    "The difference did not recur when the same steps were run again.".into(),
                );
                return false;
            }
            Err(fault) => mismatch.hints.push(format!(
                "The step that caused it could not be found: {fault}."
            )),
        }
        true
    }

    /// Runs ever more of the steps from the start, so that their pacing is never disturbed by a read-back.
    fn first_differing(
        &mut self,
        steps: &[Step],
        mut agreed: usize,
        mut differed: usize,
    ) -> Result<Option<usize>, RigFault> {
        let mut differs = |count: usize| {
            Ok::<_, RigFault>(
                self.try_steps(&steps[..count])?
                    .is_some_and(|it| it.module_differs),
            )
        };
        if !differs(differed)? {
            return Ok(None);
        }
        while differed - agreed > 1 {
            let count = if differed - agreed > TRIED_IN_TURN {
                agreed.midpoint(differed)
            } else {
                agreed + 1
            };
            *(if differs(count)? {
                &mut differed
            } else {
                &mut agreed
            }) = count;
        }
        Ok(Some(if differed == 1 && differs(0)? {
            0
        } else {
            differed
        }))
    }

    /// Replays the plan on a model as slow as the module may be, to see whether a fixed pace loses writes there.
    pub fn outrun(&self, scenario: &Scenario, plan: &Plan) -> Option<String> {
        scenario
            .steps
            .iter()
            .find(|step| matches!(step, Step::Pace(Pacing::Fixed(_)) | Step::Nibble(_)))?;
        let (fosc, khz) = (self.survey.fosc, Kilohertz(self.survey.fosc.estimate()?));
        let model = self.target.model(|spec| spec.fosc = Kilohertz(fosc.low));
        model.wait(self.target.power_on_wait());
        plan.program.simulate(&model);
        let lost = model
            .findings()
            .into_iter()
            .find(|finding| finding.code == Code::WriteWhileBusy)?;
        let in_spec = if fosc.high >= self.target.spec.profile.slowest_khz.0 {
            " That module is in specification, so slow the pace or declare `min-fosc`."
        } else {
            ""
        };
        Some(format!(
            "The scenario's fixed pace outruns the module, whose oscillator measures {khz}: {}.{in_spec}",
            lost.message
        ))
    }
}
