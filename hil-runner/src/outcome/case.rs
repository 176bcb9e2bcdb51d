//! What came of one scenario on one bench.

use hd44780_model::Kilohertz;
use serde::{Deserialize, Serialize};

use super::{
    FindingRecord, GlassCheck, Mismatch, Restriction, RigFault, Sentence, StepLocation,
    UnseenGlass, stored::StoredCase,
};

/// The name of the case that a camera adds if it finds bad dots. No scenario can have it.
pub const GLASS_CASE: &str = "/glass";

/// What came of one attempt. `check/verdict` decides it.
#[derive(Debug, Clone)]
pub enum Outcome {
    Skipped(Sentence<Skip>),
    Passed(Evidence),
    /// Nothing that the datasheet guarantees differed, and that is too little.
    Unverified(Sentence<NoEvidence>, Evidence),
    /// Something differed, and the bench failed before that could be confirmed.
    Unconfirmed(Box<Mismatch>, Evidence),
    Untested(Sentence<Untested>),
    Failed(Failure, Evidence),
}

/// What was read back from the module, and seen of it.
#[derive(Debug, Clone, Default)]
pub struct Evidence {
    /// The module's last screen.
    pub screen: Vec<String>,
    /// Bytes that the datasheet guarantees, and that agreed.
    pub verified: usize,
    /// Bytes that the model could only guess.
    pub unverified: usize,
    pub caveats: Vec<Sentence<Caveat>>,
    pub glass: GlassCheck,
}

/// What the evidence does not show.
#[derive(Debug, Clone)]
pub enum Caveat {
    /// This `expect-` step speaks of a value that the model could only guess.
    RestsOnGuess(StepLocation),
    /// The scenario's own pace lost writes on a module that it was not meant for.
    AtSafePace,
    /// The bench is write-only, and this `expect-` step is not about the screen.
    NeedsReadBack(StepLocation),
}

#[derive(Debug, Clone)]
pub enum NoEvidence {
    /// The datasheet guarantees nothing that the scenario left.
    NothingVerified,
    /// The module does not meet this `expect-` step, and the model can only guess that it should.
    ExpectationContradicted(StepLocation),
    /// The scenario turns on something that shows only on the glass.
    CameraFailed,
    /// The bench is write-only, and a screen rests on a guess.
    ScreenNotSeen,
}

#[derive(Debug, Clone)]
pub enum Failure {
    Mismatch(Box<Mismatch>),
    BrokenRule(Sentence<BrokenRule>),
}

/// A finding, which fails its scenario under `--strict`.
#[derive(Debug, Clone)]
pub struct BrokenRule(pub FindingRecord);

/// Why a scenario does not apply to a bench.
#[derive(Debug, Clone)]
pub enum Skip {
    /// The scenario is for other modules.
    Restricted(Restriction),
    NoPowerPin,
    /// The module is slower than the scenario's `min-fosc`.
    TooSlow {
        needed: Kilohertz,
        measured: Option<Kilohertz>,
    },
    /// A built-in scenario's fixed pace is too quick for the user's profile.
    OutrunsProfile,
    /// The bench is write-only, and the scenario reads, or has no screen that a camera can judge.
    NeedsReadBack,
}

/// Why a scenario that applies gave no answer.
#[derive(Debug, Clone)]
pub enum Untested {
    /// The run ended first.
    NeverRan,
    /// The scenario leaves even the reference busy at this step.
    ReferenceStalls(StepLocation),
    /// The module stopped answering in one run, and not in the next.
    BrokeOffOnce,
    Rig(Sentence<RigFault>),
}

/// An outcome without its details, from the least to the most serious.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Skip,
    Pass,
    Error,
    Fail,
}

/// A verdict, with flaky and quarantined failures told apart from the rest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    Pass,
    Fail,
    Flaky,
    Quarantined,
    Error,
    Skip,
}

/// One scenario on one bench. After several attempts, the details are those of the first of the
/// worst.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(into = "StoredCase", from = "StoredCase")]
pub struct Case {
    pub bench: String,
    pub scenario: String,
    pub outcome: Outcome,
    /// The rules that the scenario's steps break on the reference.
    pub findings: Vec<FindingRecord>,
    pub attempts: u32,
    pub passes: u32,
    /// It passes only sometimes.
    pub flaky: bool,
    /// The rack file's reason why this failure does not fail the run.
    pub quarantined: Option<String>,
    pub seconds: f64,
    pub link_log: Vec<String>,
    /// The command that runs it again.
    pub repeat: Option<String>,
}

impl Outcome {
    pub fn skipped(reason: Skip) -> Self {
        Self::Skipped(reason.into())
    }

    pub fn untested(reason: Untested) -> Self {
        Self::Untested(reason.into())
    }

    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Skipped(_) => Verdict::Skip,
            Self::Passed(_) => Verdict::Pass,
            Self::Unverified(..) | Self::Unconfirmed(..) | Self::Untested(_) => Verdict::Error,
            Self::Failed(..) => Verdict::Fail,
        }
    }

    pub fn evidence(&self) -> Option<&Evidence> {
        match self {
            Self::Passed(evidence)
            | Self::Unverified(_, evidence)
            | Self::Unconfirmed(_, evidence)
            | Self::Failed(_, evidence) => Some(evidence),
            Self::Skipped(_) | Self::Untested(_) => None,
        }
    }

    pub fn mismatch(&self) -> Option<&Mismatch> {
        match self {
            Self::Failed(Failure::Mismatch(mismatch), _) | Self::Unconfirmed(mismatch, _) => {
                Some(mismatch)
            }
            Self::Failed(Failure::BrokenRule(_), _)
            | Self::Skipped(_)
            | Self::Passed(_)
            | Self::Unverified(..)
            | Self::Untested(_) => None,
        }
    }

    pub fn is_unconfirmed(&self) -> bool {
        matches!(self, Self::Unconfirmed(..))
    }

    /// The module's last screen, or no rows if nothing was read back.
    pub fn screen(&self) -> &[String] {
        self.evidence().map_or(&[], |evidence| &evidence.screen)
    }

    pub fn caveats(&self) -> &[Sentence<Caveat>] {
        self.evidence().map_or(&[], |evidence| &evidence.caveats)
    }

    pub fn unseen_glass(&self) -> Option<&Sentence<UnseenGlass>> {
        self.evidence()?.glass.unseen.as_ref()
    }
}

impl Verdict {
    /// Whether someone must look into it.
    pub fn needs_attention(self) -> bool {
        match self {
            Self::Error | Self::Fail => true,
            Self::Skip | Self::Pass => false,
        }
    }
}

impl Case {
    /// One attempt.
    pub fn new(bench: &str, scenario: &str, outcome: Outcome) -> Self {
        let passed = outcome.verdict() == Verdict::Pass;
        Self {
            bench: bench.into(),
            scenario: scenario.into(),
            outcome,
            findings: Vec::new(),
            attempts: 1,
            passes: u32::from(passed),
            flaky: false,
            quarantined: None,
            seconds: 0.0,
            link_log: Vec::new(),
            repeat: None,
        }
    }

    /// The same attempt, with more known of it.
    pub fn with_outcome(self, outcome: Outcome) -> Self {
        Self {
            passes: u32::from(outcome.verdict() == Verdict::Pass),
            outcome,
            ..self
        }
    }

    /// A case that is planned. It counts as untested until an attempt takes its place.
    pub fn planned(bench: &str, scenario: &str) -> Self {
        Self {
            attempts: 0,
            ..Self::new(bench, scenario, Outcome::untested(Untested::NeverRan))
        }
    }

    pub fn was_attempted(&self) -> bool {
        self.attempts > 0
    }

    pub fn verdict(&self) -> Verdict {
        self.outcome.verdict()
    }

    pub fn standing(&self) -> Standing {
        match self.verdict() {
            Verdict::Skip => Standing::Skip,
            Verdict::Pass => Standing::Pass,
            Verdict::Error => Standing::Error,
            Verdict::Fail if self.quarantined.is_some() => Standing::Quarantined,
            Verdict::Fail if self.flaky => Standing::Flaky,
            Verdict::Fail => Standing::Fail,
        }
    }

    /// Adds more attempts at the same case. A later pass never hides a failure.
    pub(super) fn add_attempts(&mut self, other: Self) {
        let attempts = self.attempts.saturating_add(other.attempts);
        let passes = self.passes.saturating_add(other.passes);
        let seconds = self.seconds + other.seconds;

        let other_is_worse = other.was_attempted() && other.gravity() > self.gravity();
        if other_is_worse || !self.was_attempted() {
            *self = other;
        }

        let failed_and_passed = self.verdict() == Verdict::Fail && passes > 0;
        self.attempts = attempts;
        self.passes = passes;
        self.seconds = seconds;
        self.flaky |= failed_and_passed;
    }

    /// A failure that recurred is graver than one that did not.
    fn gravity(&self) -> (Verdict, bool) {
        (self.verdict(), !self.flaky)
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    fn attempt(standing: Standing) -> Case {
        let evidence = Evidence::default();
        let outcome = match standing {
            Standing::Pass => Outcome::Passed(evidence),
            Standing::Error => Outcome::untested(Untested::BrokeOffOnce),
            Standing::Skip => Outcome::skipped(Skip::NoPowerPin),
            Standing::Fail | Standing::Flaky | Standing::Quarantined => {
                let rule = Sentence::Words(String::new());
                Outcome::Failed(Failure::BrokenRule(rule), evidence)
            }
        };
        Case {
            flaky: standing == Standing::Flaky,
            ..Case::new("bench", "scenario", outcome)
        }
    }

    #[rstest]
    #[case(Standing::Pass, Standing::Pass, Standing::Pass)]
    #[case(Standing::Pass, Standing::Error, Standing::Error)]
    #[case(Standing::Pass, Standing::Fail, Standing::Flaky)]
    #[case(Standing::Error, Standing::Flaky, Standing::Flaky)]
    #[case(Standing::Error, Standing::Fail, Standing::Fail)]
    #[case(Standing::Flaky, Standing::Fail, Standing::Fail)]
    fn two_attempts_add_up_alike_in_either_order(
        #[case] one: Standing,
        #[case] other: Standing,
        #[case] both: Standing,
    ) {
        for (first, second) in [(one, other), (other, one)] {
            let mut case = attempt(first);

            case.add_attempts(attempt(second));

            assert_eq!(case.standing(), both);
        }
    }
}
