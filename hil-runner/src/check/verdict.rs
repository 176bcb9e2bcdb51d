//! Where a scenario passes or fails. Nothing else in a run makes an [`Outcome::Passed`].

use std::time::Instant;

use hd44780_model::Kilohertz;

use super::{
    Plan, PlanCache, Station,
    compare::{Comparison, Divergence, locate},
    explain::{self, Recurrence},
    scenario::Scenario,
};
use crate::outcome::{
    BrokenRule, Case, Caveat, Evidence, Failure, Outcome, RigFault, Skip, Untested,
};

/// What a rule of the datasheet that a scenario breaks does to its verdict.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strictness {
    FindingsWarn,
    FindingsFail,
}

/// Tests scenarios on one bench.
pub struct Tester<'a> {
    /// The bench's name.
    pub bench: &'a str,
    pub plans: &'a PlanCache,
    pub strictness: Strictness,
}

impl Tester<'_> {
    /// Runs a scenario once, and judges what is read back. A fault of the rig gives no verdict.
    ///
    /// `after_run` is called once the scenario has run, before any further runs that look for the
    /// cause of a mismatch.
    pub fn test(
        &self,
        station: &mut Station,
        scenario: &Scenario,
        after_run: impl FnOnce(),
    ) -> Result<Case, RigFault> {
        if let Some(reason) = station.reason_to_skip(scenario) {
            return Ok(Case::new(
                self.bench,
                &scenario.name,
                Outcome::skipped(reason),
            ));
        }
        let attempt = Attempt {
            bench: self.bench,
            scenario,
            plan: &self.plans.get(scenario, station),
            strictness: self.strictness,
        };
        attempt.run(station, after_run)
    }
}

/// One attempt at a scenario that suits its bench.
struct Attempt<'a> {
    bench: &'a str,
    scenario: &'a Scenario,
    plan: &'a Plan,
    strictness: Strictness,
}

impl Attempt<'_> {
    fn run(&self, station: &mut Station, after_run: impl FnOnce()) -> Result<Case, RigFault> {
        if let Some(step) = self.plan.stalled_at {
            let reason = Untested::ReferenceStalls(locate(self.scenario, step));
            return Ok(self.case(Outcome::untested(reason)));
        }

        let began = Instant::now();
        let comparison = station.run(self.scenario, self.plan)?;
        after_run();

        let evidence = evidence(&comparison);
        let mut case = match comparison.divergence {
            None => self.case(self.judge_agreement(evidence)),
            Some(divergence) => {
                if let Some(reason) = self.pacing_excuse(station) {
                    let skipped = Outcome::skipped(reason);
                    return Ok(Case::new(self.bench, &self.scenario.name, skipped));
                }
                self.failed_case(station, divergence, evidence)
            }
        };
        case.seconds = began.elapsed().as_secs_f64();
        Ok(case)
    }

    /// The whole program ran, no guaranteed bit differed, and every expectation was met.
    fn judge_agreement(&self, evidence: Evidence) -> Outcome {
        if self.strictness == Strictness::FindingsFail
            && let Some(finding) = self.plan.findings.first()
        {
            let rule = BrokenRule(finding.clone());
            return Outcome::Failed(Failure::BrokenRule(rule.into()), evidence);
        }
        Outcome::Passed(evidence)
    }

    /// Within the measurement's uncertainty, the module may be too slow for this pacing after all.
    fn pacing_excuse(&self, station: &Station) -> Option<Skip> {
        let slowest_possible = Kilohertz(station.survey.fosc_khz.low);
        let too_slow = station.too_slow_at(slowest_possible, self.scenario)?;
        let loses_writes = explain::outrun(station, self.scenario, self.plan).is_some();
        loses_writes.then_some(too_slow)
    }

    fn failed_case(
        &self,
        station: &mut Station,
        mut divergence: Divergence,
        evidence: Evidence,
    ) -> Case {
        // Taken first, since looking for the cause adds to the log.
        let link_log = station.session.log();
        let recurrence = explain::explain(station, self.scenario, self.plan, &mut divergence);
        let failure = Failure::Mismatch(Box::new(divergence.mismatch));
        Case {
            link_log,
            flaky: recurrence == Recurrence::DidNotRecur,
            ..self.case(Outcome::Failed(failure, evidence))
        }
    }

    fn case(&self, outcome: Outcome) -> Case {
        Case {
            findings: self.plan.findings.clone(),
            ..Case::new(self.bench, &self.scenario.name, outcome)
        }
    }
}

fn evidence(comparison: &Comparison) -> Evidence {
    let mut caveats = Vec::new();
    for step in &comparison.guessed_steps {
        caveats.push(Caveat::RestsOnGuess(step.clone()).into());
    }
    if comparison.verified == 0 {
        caveats.push(Caveat::NothingVerified.into());
    }
    Evidence {
        screen: comparison.screen.clone(),
        verified: comparison.verified,
        unverified: comparison.unverified,
        caveats,
    }
}
