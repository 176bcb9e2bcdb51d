//! A case as it is stored, and the sentences in it.

use std::fmt;

use hil_console::terminal::count;
use serde::{Deserialize, Serialize};

use super::glass::list_faults;
use crate::outcome::{
    BrokenRule, Case, Caveat, Difference, Evidence, Failure, FindingRecord, GlassCheck, Hint,
    Mismatch, NoEvidence, Outcome, Outrun, Sentence, Skip, StepLocation, Untested, Verdict,
    rig_fault::LOOK_AT_E,
};

/// Every key is there whatever the verdict, so that a script need not look first.
#[derive(Serialize, Deserialize)]
pub struct StoredCase {
    bench: String,
    scenario: String,
    verdict: Verdict,
    reason: Option<String>,
    screen: Vec<String>,
    findings: Vec<FindingRecord>,
    verified: usize,
    unverified: usize,
    /// The caveats, and then `glass_not_seen`.
    notes: Vec<String>,
    #[serde(default)]
    screens_seen: usize,
    #[serde(default)]
    glass_not_seen: Option<String>,
    mismatch: Option<Mismatch>,
    attempts: u32,
    passes: u32,
    flaky: bool,
    quarantined: Option<String>,
    seconds: f64,
    link_log: Vec<String>,
    repeat: Option<String>,
}

impl From<Case> for StoredCase {
    fn from(case: Case) -> Self {
        let outcome = &case.outcome;
        let evidence = outcome.evidence();
        let glass_not_seen = outcome.unseen_glass().map(ToString::to_string);
        let caveats = outcome.caveats().iter().map(ToString::to_string);
        Self {
            bench: case.bench,
            scenario: case.scenario,
            verdict: outcome.verdict(),
            reason: outcome.reason(),
            screen: outcome.screen().to_vec(),
            findings: case.findings,
            verified: evidence.map_or(0, |evidence| evidence.verified),
            unverified: evidence.map_or(0, |evidence| evidence.unverified),
            notes: caveats.chain(glass_not_seen.clone()).collect(),
            screens_seen: evidence.map_or(0, |evidence| evidence.glass.screens_seen),
            glass_not_seen,
            mismatch: outcome.mismatch().cloned(),
            attempts: case.attempts,
            passes: case.passes,
            flaky: case.flaky,
            quarantined: case.quarantined,
            seconds: case.seconds,
            link_log: case.link_log,
            repeat: case.repeat,
        }
    }
}

impl From<StoredCase> for Case {
    fn from(stored: StoredCase) -> Self {
        let reason = stored.reason.unwrap_or_default();
        let mut caveats = stored.notes;
        caveats.retain(|note| Some(note) != stored.glass_not_seen.as_ref());
        let evidence = Evidence {
            screen: stored.screen,
            verified: stored.verified,
            unverified: stored.unverified,
            caveats: caveats.into_iter().map(Sentence::Words).collect(),
            glass: GlassCheck {
                screens_seen: stored.screens_seen,
                unseen: stored.glass_not_seen.map(Sentence::Words),
            },
        };
        let outcome = match stored.verdict {
            Verdict::Skip => Outcome::Skipped(Sentence::Words(reason)),
            Verdict::Pass => Outcome::Passed(evidence),
            Verdict::Error => match stored.mismatch {
                Some(mismatch) => Outcome::Unconfirmed(Box::new(mismatch), evidence),
                None if !evidence.screen.is_empty() || evidence.glass.unseen.is_some() => {
                    Outcome::Unverified(Sentence::Words(reason), evidence)
                }
                None => Outcome::Untested(Sentence::Words(reason)),
            },
            Verdict::Fail => {
                let failure = match stored.mismatch {
                    Some(mismatch) => Failure::Mismatch(Box::new(mismatch)),
                    None => Failure::BrokenRule(Sentence::Words(reason)),
                };
                Outcome::Failed(failure, evidence)
            }
        };
        Self {
            bench: stored.bench,
            scenario: stored.scenario,
            outcome,
            findings: stored.findings,
            attempts: stored.attempts,
            passes: stored.passes,
            flaky: stored.flaky,
            quarantined: stored.quarantined,
            seconds: stored.seconds,
            link_log: stored.link_log,
            repeat: stored.repeat,
        }
    }
}

impl Outcome {
    /// Why it is not a pass.
    pub fn reason(&self) -> Option<String> {
        match self {
            Self::Passed(_) => None,
            Self::Skipped(reason) => Some(reason.to_string()),
            Self::Unverified(reason, _) => Some(reason.to_string()),
            Self::Unconfirmed(mismatch, _) => Some(format!("not confirmed: {mismatch}")),
            Self::Untested(reason) => Some(reason.to_string()),
            Self::Failed(Failure::Mismatch(mismatch), _) => Some(mismatch.to_string()),
            Self::Failed(Failure::BrokenRule(rule), _) => Some(rule.to_string()),
        }
    }
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Restricted(restriction) => restriction.fmt(f),
            Self::NoPowerPin => f.write_str("needs a power pin that restarts the module"),
            Self::OutrunsProfile => f.write_str("its fixed pacing is too quick for this profile"),
            Self::NeedsReadBack => f.write_str("needs read-back, and the bench is write-only"),
            Self::TooSlow { needed, measured } => {
                write!(f, "its fixed pacing needs {needed}, ")?;
                match measured {
                    Some(measured) => write!(f, "and the module's oscillator measures {measured}"),
                    None => f.write_str("and the module's oscillator could not be measured"),
                }
            }
        }
    }
}

impl fmt::Display for Untested {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NeverRan => f.write_str("it had not run when the run ended"),
            Self::ReferenceStalls(step) => write!(
                f,
                "the reference itself stays busy at {step}; add a wait, or a fixed pace"
            ),
            Self::BrokeOffOnce => write!(
                f,
                "the module stopped answering, and then ran the same steps to their end, \
                 so the fault is intermittent: {LOOK_AT_E}"
            ),
            Self::Rig(fault) => fault.fmt(f),
        }
    }
}

impl fmt::Display for NoEvidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NothingVerified => f.write_str(
                "nothing was verified, since the datasheet guarantees none of what the steps \
                 did; mend the rules that they break",
            ),
            Self::CameraFailed => f.write_str(
                "it read back as it should, but the camera failed, so the glass was not seen",
            ),
            Self::ScreenNotSeen => {
                f.write_str("the bench is write-only, and the camera cannot judge every screen")
            }
            Self::ExpectationContradicted(step) => write!(
                f,
                "the module does not meet an expectation that the datasheet does not guarantee, \
                 at {step}"
            ),
        }
    }
}

impl fmt::Display for BrokenRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(finding) = self;
        write!(f, "{}: {} (--strict)", finding.code, finding.message)
    }
}

impl fmt::Display for Caveat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RestsOnGuess(step) => write!(f, "not verified, as it rests on a guess: {step}"),
            Self::NeedsReadBack(step) => write!(f, "not verified, as it needs read-back: {step}"),
            Self::AtSafePace => f.write_str(
                "passed only at a safe pace: the module is too slow for the scenario's own, \
                 which was not verified",
            ),
        }
    }
}

/// Its first difference, in one line.
impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.differences[..] {
            [only] => only.fmt(f),
            [first, others @ ..] => write!(f, "{first}, and {} more", others.len()),
            [] => {
                match &self.photograph {
                    Some(photograph) => {
                        let dots = count(photograph.wrong_dots.len(), "wrong dot");
                        write!(f, "the camera sees {dots} on the glass")?;
                    }
                    None => f.write_str("the screen is not as expected")?,
                }
                if let Some((row, column)) = self.cells.first() {
                    write!(f, ", from row {row}, column {column}")?;
                }
                Ok(())
            }
        }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.byte.source)?;
        if let Some(address) = self.byte.address {
            write!(f, " {address:#04X}")?;
        }
        if let Some(controller) = self.byte.controller {
            write!(f, " of controller {controller}")?;
        }
        write!(f, ": expected {:#04X}, ", self.expected)?;
        match self.actual {
            Some(actual) => write!(f, "read {actual:#04X}"),
            None => f.write_str("but this line mode has no such address"),
        }
    }
}

impl fmt::Display for StepLocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "step {} ({}:{}): {}",
            self.step, self.file, self.line, self.text
        )
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TextDoesNotFit { columns, rows } => write!(
                f,
                "The expected text does not fit {columns} columns by {rows} rows."
            ),
            Self::ModuleAgrees => f.write_str(
                "The module agrees with the reference wherever the datasheet is sure, \
                 so look at the scenario first.",
            ),
            Self::DifferedAfterSetUp => {
                f.write_str("The module already differed after the set-up, before step 1.")
            }
            Self::DifferedAtPowerOn => {
                f.write_str("The module already differed in its power-on state, before step 1.")
            }
            Self::DidNotRecur => write!(
                f,
                "The difference did not recur when the same steps were run again, \
                 so the fault is intermittent: {LOOK_AT_E}."
            ),
            Self::NotRunAgain(fault) => write!(
                f,
                "The difference could not be confirmed, so the rig may be its cause: {fault}."
            ),
            Self::AgreesAtSafePace => f.write_str(
                "The module agrees at a safe pace, so it is slower than its profile says: \
                 slow the pace, or name its controller.",
            ),
            Self::SearchFailed(fault) => {
                write!(f, "The step that caused it could not be found: {fault}.")
            }
            Self::Outrun(outrun) => outrun.fmt(f),
            Self::BadDots(faults) => write!(f, "The glass has bad dots: {}.", list_faults(faults)),
            Self::OtherRom(other) => write!(f, "It has another ROM: {other}."),
            Self::DidNotShowAgain => f.write_str(
                "The glass did not look so when the same steps were run again, \
                 so look for a loose contact, or for something that crossed the camera's view.",
            ),
            Self::SlowOscillator(khz) => write!(
                f,
                "The module is slow, which may be the cause: its oscillator measures {khz} kHz, \
                 below its profile's range."
            ),
        }
    }
}

impl fmt::Display for Outrun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "The scenario's fixed pace outruns the module, whose oscillator measures {}: {}.",
            self.measured, self.lost_write
        )?;
        if self.in_specification {
            f.write_str(
                " That module is in specification, so slow the pace or declare `min-fosc`.",
            )?;
        }
        Ok(())
    }
}
