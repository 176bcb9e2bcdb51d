//! Benches: what the rack file says of them, and all that it takes to get one ready.

mod child;
pub mod discover;
mod file;
pub mod flash;
pub mod labgrid;
mod ladder;
pub mod link;
mod lock;
mod program;
pub mod simulator;
mod target;

use std::{collections::BTreeMap, path::PathBuf};

pub use file::{RackFile, load};
use hd44780_model::Spec;
use hil_boards::Board;
use hil_console::Problem;
use hil_image::Image;
pub use ladder::{Claim, Progress};
pub use program::{Batch, Program};
use serde::{Deserialize, Serialize};
pub use target::Target;

use link::Address;

/// Who made a module. All of it is the user's own text.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Label {
    pub vendor: Option<String>,
    pub part: Option<String>,
    pub lot: Option<String>,
}

impl std::fmt::Display for Label {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let lot = self.lot.as_ref().map(|lot| format!("lot {lot}"));
        f.write_str(
            &[self.vendor.clone(), self.part.clone(), lot]
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}

#[derive(Debug)]
pub struct Bench {
    pub name: String,
    pub target: Target,
    pub label: Label,
    pub site: Site,
    /// Scenarios whose mismatches do not fail the run, each with its reason.
    pub quarantine: BTreeMap<String, String>,
    /// The flags that choose this bench on a command line.
    pub flags: Vec<String>,
}

#[derive(Debug)]
pub enum Site {
    InProcess { module: Spec, power_pin: bool },
    Attached(Attached),
}

#[derive(Debug)]
pub struct Attached {
    /// Absent for a served simulation.
    pub board: Option<&'static Board>,
    pub serial: Address,
    pub baud: u32,
    pub probe: Option<String>,
    pub firmware: Option<PathBuf>,
    /// A command that power-cycles the board.
    pub power: Option<Vec<String>>,
    pub place: Option<String>,
    /// Only for reports.
    pub emulated: bool,
    pub folder: PathBuf,
}

impl Bench {
    pub fn attached(&self) -> Option<&Attached> {
        if let Site::Attached(attached) = &self.site {
            Some(attached)
        } else {
            None
        }
    }

    pub fn board(&self) -> Option<&'static Board> {
        self.attached()?.board
    }

    /// Refuses firmware for another chip. An image that is only missing from the usual places is a rig fault instead.
    pub fn check_firmware(&self) -> Result<(), Problem> {
        match self.attached().map(Attached::image) {
            Some(Err(problem)) if problem.exit == hil_console::Exit::BadInput => Err(problem),
            _ => Ok(()),
        }
    }
}

impl Attached {
    /// The image that the board should be running. One without a probe can do without.
    fn image(&self) -> Result<Option<Image>, Problem> {
        let Some(board) = self.board.filter(|board| board.chip.is_some()) else {
            return Ok(None);
        };
        let path = match self
            .firmware
            .clone()
            .map_or_else(|| hil_image::find(board), Ok)
        {
            Err(_) if self.probe.is_none() => return Ok(None),
            found => found?,
        };
        let image = Image::read(&path, board)?;
        if image.build.is_none() {
            return Err(Problem::in_file(
                &path,
                "is not the test firmware",
                "use the image that `cargo make firmware` builds",
            ));
        }
        Ok(Some(image))
    }
}
