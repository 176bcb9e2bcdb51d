//! A bench outside this process, and the firmware that it should run.

use std::path::PathBuf;

use hil_boards::Board;
use hil_console::Problem;
use hil_image::Image;

use super::{child::CommandLine, link::Address, simulated};

/// What the rack file says of a bench's board.
#[derive(Debug)]
pub struct Attached {
    /// Absent for a served simulation.
    pub board: Option<&'static Board>,
    pub serial: Address,
    pub baud: u32,
    /// The selector of its debug probe.
    pub probe: Option<String>,
    /// An image to use in place of the usual one.
    pub firmware: Option<PathBuf>,
    /// A command that power-cycles the board.
    pub power: Option<CommandLine>,
    /// The name of its labgrid place.
    pub place: Option<String>,
    /// Only for reports.
    pub emulated: bool,
}

impl Attached {
    /// The name that its agent should give in the greeting.
    pub(super) fn board_name(&self) -> &'static str {
        self.board.map_or(simulated::BOARD_NAME, |board| board.name)
    }

    /// The image that the board should be running. One without a probe can do without.
    pub(super) fn image(&self) -> Result<Option<Image>, Problem> {
        let Some(board) = self.board.filter(|board| board.is_flashed()) else {
            return Ok(None);
        };
        let path = match &self.firmware {
            Some(path) => path.clone(),
            None => match hil_image::find(board) {
                Ok(path) => path,
                Err(_) if self.probe.is_none() => return Ok(None),
                Err(problem) => return Err(problem),
            },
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
