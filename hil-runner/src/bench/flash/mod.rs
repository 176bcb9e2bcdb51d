//! Flashing through probe-rs. Its calls have no deadline, so they run in a helper process that can
//! be killed. This is the runner's side.

mod helper;
mod select;

use std::{
    path::Path,
    time::{Duration, Instant},
};

use clap::ValueEnum;
pub use helper::helper;
use serde::{Deserialize, Serialize};

use super::child::{
    NoLine,
    helper::{Heard, Helper},
};
use crate::outcome::{
    Flashing, RigFault,
    rig_fault::{ProbeFault, ProbeStage},
};

const ATTACH_DEADLINE: Duration = Duration::from_secs(8);
const FLASH_DEADLINE: Duration = Duration::from_secs(45);

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Job {
    /// Reset the chip.
    Reset,
    /// Write the image if the flash differs, then reset.
    Update,
    /// Write the image, then reset.
    Write,
}

/// A line from the helper. All but `Attached` are its last.
#[derive(Debug, Serialize, Deserialize)]
enum Report {
    Attached,
    Done(Flashing),
    Refused(Refusal),
}

/// Why the helper could not do its job.
#[derive(Debug, Serialize, Deserialize)]
enum Refusal {
    NoSuchProbe,
    /// With the whole serial number that it is the start of.
    PartOfSerial(String),
    Ambiguous {
        matches: usize,
    },
    NoPermission(String),
    Failed(String),
}

impl From<Refusal> for ProbeFault {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::NoSuchProbe => Self::NotAttached,
            Refusal::PartOfSerial(whole) => Self::PartOfSerial(whole),
            Refusal::Ambiguous { matches } => Self::Ambiguous { matches },
            Refusal::NoPermission(causes) => Self::NoPermission(causes),
            Refusal::Failed(causes) => Self::Failed(causes),
        }
    }
}

/// Does a job on the probe that `selector` names.
pub(super) fn run(
    job: Job,
    selector: &str,
    chip: &str,
    image: &Path,
) -> Result<Flashing, RigFault> {
    let job = job.to_possible_value().expect("no job is skipped");
    let arguments = [
        "probe-helper".as_ref(),
        job.get_name().as_ref(),
        selector.as_ref(),
        chip.as_ref(),
        image.as_os_str(),
    ];
    match Helper::start(&arguments) {
        Ok(helper) => follow(helper, selector),
        Err(error) => Err(on_probe(
            selector,
            ProbeFault::HelperNotStarted(error.into()),
        )),
    }
}

/// Listens to the helper until its last report.
fn follow(mut helper: Helper<Report>, selector: &str) -> Result<Flashing, RigFault> {
    let mut stage = ProbeStage::Attaching;
    let mut stage_began = Instant::now();
    let mut last_line = String::new();
    let fault = loop {
        let limit = time_limit(stage);
        match helper.listen(stage_began + limit) {
            Ok(Heard::Text(line)) => last_line = line,
            Ok(Heard::Report(Report::Attached)) => {
                stage = ProbeStage::Flashing;
                stage_began = Instant::now();
            }
            Ok(Heard::Report(Report::Done(flashing))) => return Ok(flashing),
            Ok(Heard::Report(Report::Refused(refusal))) => break refusal.into(),
            Err(NoLine::Ended) => break ProbeFault::Crashed { stage, last_line },
            Err(NoLine::Overdue) => break ProbeFault::Overdue { stage, limit },
            Err(NoLine::Interrupted) => return Err(RigFault::Interrupted),
        }
    };
    Err(on_probe(selector, fault))
}

fn time_limit(stage: ProbeStage) -> Duration {
    match stage {
        ProbeStage::Attaching => ATTACH_DEADLINE,
        ProbeStage::Flashing => FLASH_DEADLINE,
    }
}

fn on_probe(selector: &str, fault: ProbeFault) -> RigFault {
    RigFault::Probe {
        selector: selector.into(),
        fault,
    }
}
