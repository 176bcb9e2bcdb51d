//! What running a plan showed, and whether any fault in it showed again.

use super::{
    Plan, Station,
    compare::{Comparison, Divergence, Onset},
    recurrence::Recurrence,
    scenario::Scenario,
};
use crate::outcome::{Caveat, Evidence, GlassCheck, NoEvidence, RigFault};

pub struct Observation {
    pub evidence: Evidence,
    /// Why that would not be enough for a pass.
    pub missing_evidence: Option<NoEvidence>,
    /// Absent if the whole program ran, no guaranteed bit differed and every expectation was met.
    pub fault: Option<Fault>,
}

pub struct Fault {
    pub divergence: Divergence,
    pub proof: Proof,
    /// As it was when the fault first showed.
    pub link_log: Vec<String>,
}

pub enum Proof {
    /// The reference itself misses an expectation, so another run could show nothing new.
    NotNeeded,
    Recurred,
    DidNotRecur,
    /// The bench failed before the steps had been run again.
    Prevented(RigFault),
}

impl Observation {
    /// Runs the plan again if the module differed from the reference.
    pub fn confirm(
        station: &mut Station,
        scenario: &Scenario,
        plan: &Plan,
        comparison: Comparison,
    ) -> Self {
        Self {
            evidence: evidence(&comparison),
            missing_evidence: comparison.missing_evidence(),
            fault: comparison
                .divergence
                .map(|first| prove(station, scenario, plan, first)),
        }
    }

    /// For when the bench failed before another explanation could be ruled out.
    pub fn unproven(mut self, cause: RigFault) -> Self {
        if let Some(fault) = &mut self.fault {
            fault.proof = Proof::Prevented(cause);
        }
        self
    }
}

fn prove(station: &mut Station, scenario: &Scenario, plan: &Plan, first: Divergence) -> Fault {
    let link_log = station.session.log();
    let (divergence, proof) = if first.onset == Onset::Never {
        (first, Proof::NotNeeded)
    } else {
        match station.confirm(scenario, plan, &first) {
            Ok(Recurrence::Recurs(latest)) => (latest, Proof::Recurred),
            Ok(Recurrence::Intermittent) => (first, Proof::DidNotRecur),
            Err(cause) => (first, Proof::Prevented(cause)),
        }
    };
    Fault {
        divergence,
        proof,
        link_log,
    }
}

fn evidence(comparison: &Comparison) -> Evidence {
    let mut caveats = Vec::new();
    for step in &comparison.guessed_steps {
        caveats.push(Caveat::RestsOnGuess(step.clone()).into());
    }
    Evidence {
        screen: comparison.screen.clone(),
        verified: comparison.verified,
        unverified: comparison.unverified,
        caveats,
        glass: GlassCheck::default(),
    }
}
