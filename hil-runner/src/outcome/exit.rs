//! The one place where outcomes become an exit code.

use hil_capture::Replay;
use hil_console::{Exit, Problem};

use super::{Decision, Diagnosis, Exploration, FlashOutcome, Flashing, Health, RunVerdict};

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
    Trace(Box<Replay>),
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
            Health::BenchFault { .. } | Health::ModuleFault { .. } => Exit::Failed,
        },
        Conclusion::Qualify(decision) => match decision {
            Decision::Accept | Decision::Marginal => Exit::Passed,
            Decision::Untested => Exit::CouldNotTest,
            Decision::Reject => Exit::Failed,
        },
        Conclusion::Explore(exploration) => match exploration {
            Exploration::Agreed { .. } => Exit::Passed,
            Exploration::Disagreed(_) => Exit::Failed,
        },
        Conclusion::Trace(replay) if is_clean(replay) => Exit::Passed,
        Conclusion::Trace(_) => Exit::Failed,
        Conclusion::Flash(outcomes) if is_up_to_date(outcomes) => Exit::Passed,
        Conclusion::Flash(_) | Conclusion::PlaceStillHeld => Exit::CouldNotTest,
    }
}

/// No rule was broken, and the chip answered every read as the model did.
fn is_clean(replay: &Replay) -> bool {
    replay.module.findings().kept().is_empty() && replay.wrong_answers == 0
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
