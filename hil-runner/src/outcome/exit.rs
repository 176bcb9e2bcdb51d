//! The one place where outcomes become an exit code.

use hil_capture::Verdict as CaptureVerdict;
use hil_console::{Exit, Problem};

use super::{
    Decision, Diagnosis, Exploration, FlashOutcome, Flashing, Health, PhotoVerdict, RunVerdict,
};

/// What a command came to.
pub enum Conclusion {
    /// It judges nothing, and did what was asked.
    Done,
    /// These kept it from its work. There is at least one.
    Problems(Vec<Problem>),
    Run(RunVerdict),
    /// The run ended, and its results could not all be saved.
    UnsavedRun(RunVerdict, Problem),
    Doctor(Diagnosis),
    Qualify(Decision),
    Explore(Exploration),
    Trace(CaptureVerdict),
    Look(PhotoVerdict),
    Flash(Vec<FlashOutcome>),
    /// A labgrid place could not be given back.
    PlaceStillHeld,
}

impl Conclusion {
    /// The errors that are still to be printed.
    pub fn problems(&self) -> &[Problem] {
        match self {
            Self::Problems(problems) => problems,
            Self::UnsavedRun(_, problem) => std::slice::from_ref(problem),
            Self::Done
            | Self::Run(_)
            | Self::Doctor(_)
            | Self::Qualify(_)
            | Self::Explore(_)
            | Self::Trace(_)
            | Self::Look(_)
            | Self::Flash(_)
            | Self::PlaceStillHeld => &[],
        }
    }
}

pub fn exit_code(conclusion: &Conclusion) -> Exit {
    match conclusion {
        Conclusion::Done => Exit::Passed,
        Conclusion::Problems(problems) => {
            let gravest = problems.iter().map(|problem| problem.exit).max();
            gravest.unwrap_or(Exit::CouldNotTest)
        }
        Conclusion::Run(verdict) => match verdict {
            RunVerdict::Passed => Exit::Passed,
            RunVerdict::Failed => Exit::Failed,
            RunVerdict::CouldNotTest => Exit::CouldNotTest,
        },
        Conclusion::UnsavedRun(verdict, _) => match verdict {
            RunVerdict::Failed => Exit::Failed,
            RunVerdict::Passed | RunVerdict::CouldNotTest => Exit::CouldNotTest,
        },
        Conclusion::Doctor(diagnosis) => match diagnosis.health {
            Health::Healthy => Exit::Passed,
            Health::BenchFault { .. }
            | Health::Intermittent { .. }
            | Health::OtherController(_)
            | Health::Slow { .. }
            | Health::ModuleFault { .. } => Exit::Failed,
        },
        Conclusion::Qualify(decision) => match decision {
            Decision::Accept | Decision::Marginal => Exit::Passed,
            Decision::Untested => Exit::CouldNotTest,
            Decision::Reject => Exit::Failed,
        },
        Conclusion::Explore(exploration) => match exploration {
            Exploration::Agreed { .. } => Exit::Passed,
            Exploration::Disagreed(found) if found.recurs() => Exit::Failed,
            Exploration::Disagreed(_) => Exit::CouldNotTest,
        },
        Conclusion::Trace(verdict) => match verdict {
            CaptureVerdict::Clean => Exit::Passed,
            CaptureVerdict::Findings => Exit::Failed,
            CaptureVerdict::PartlyRead => Exit::CouldNotTest,
        },
        Conclusion::Look(verdict) => match verdict {
            PhotoVerdict::Read | PhotoVerdict::Same => Exit::Passed,
            PhotoVerdict::Differs => Exit::Failed,
            PhotoVerdict::CouldNotTell => Exit::CouldNotTest,
        },
        Conclusion::Flash(outcomes) if is_up_to_date(outcomes) => Exit::Passed,
        Conclusion::Flash(_) | Conclusion::PlaceStillHeld => Exit::CouldNotTest,
    }
}

/// No board failed, and at least one has a probe.
fn is_up_to_date(outcomes: &[FlashOutcome]) -> bool {
    let mut any_checked = false;
    for outcome in outcomes {
        match outcome.result {
            Err(_) => return false,
            Ok(Flashing::Written | Flashing::Unchanged) => any_checked = true,
            Ok(Flashing::NoProbe) => {}
        }
    }
    any_checked
}

#[cfg(test)]
mod tests {
    use std::process::ExitCode;

    use rstest::rstest;

    use super::*;
    use crate::outcome::RigFault;

    fn full_disk() -> Problem {
        Problem::rig("the disk is full", "")
    }

    fn bad_file() -> Problem {
        Problem::input("the file is bad", "")
    }

    fn flash<const N: usize>(results: [Result<Flashing, RigFault>; N]) -> Conclusion {
        let outcomes = results.map(|result| FlashOutcome {
            bench: "a1".into(),
            result,
        });
        Conclusion::Flash(outcomes.into())
    }

    #[rstest]
    #[case::passed(Conclusion::Run(RunVerdict::Passed), 0)]
    #[case::failed(Conclusion::Run(RunVerdict::Failed), 1)]
    #[case::not_tested(Conclusion::Run(RunVerdict::CouldNotTest), 3)]
    #[case::unsaved_pass(Conclusion::UnsavedRun(RunVerdict::Passed, bad_file()), 3)]
    #[case::unsaved_failure(Conclusion::UnsavedRun(RunVerdict::Failed, full_disk()), 1)]
    #[case::accepted(Conclusion::Qualify(Decision::Accept), 0)]
    #[case::marginal(Conclusion::Qualify(Decision::Marginal), 0)]
    #[case::rejected(Conclusion::Qualify(Decision::Reject), 1)]
    #[case::not_qualified(Conclusion::Qualify(Decision::Untested), 3)]
    #[case::bad_input_wins(Conclusion::Problems(vec![full_disk(), bad_file()]), 2)]
    #[case::one_board_checked(flash([Ok(Flashing::NoProbe), Ok(Flashing::Unchanged)]), 0)]
    #[case::no_board_checked(flash([Ok(Flashing::NoProbe)]), 3)]
    #[case::one_board_failed(flash([Ok(Flashing::Written), Err(RigFault::Interrupted)]), 3)]
    fn each_conclusion_has_its_documented_code(#[case] conclusion: Conclusion, #[case] code: u8) {
        assert_eq!(ExitCode::from(exit_code(&conclusion)), ExitCode::from(code));
    }
}
