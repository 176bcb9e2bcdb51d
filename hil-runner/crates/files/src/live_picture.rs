//! A PNG file that follows a simulated glass.

use std::path::{Path, PathBuf};

use hd44780_model::Picture;
use hil_console::Problem;

/// It is replaced in one step, so a camera command never reads half of it.
#[derive(Debug)]
pub struct LivePicture {
    path: PathBuf,
    written: Option<Picture>,
}

impl LivePicture {
    /// Nothing is written yet.
    pub fn new(path: &Path) -> Result<Self, Problem> {
        if !path
            .extension()
            .is_some_and(|ending| ending.eq_ignore_ascii_case("png"))
        {
            return Err(Problem::in_file(
                path,
                "is not a PNG's name",
                "end it with .png",
            ));
        }
        Ok(Self {
            path: path.into(),
            written: None,
        })
    }

    /// Where it is kept.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes the file, unless it has this picture already.
    pub fn show(&mut self, picture: Picture) -> Result<(), Problem> {
        if self.written.as_ref() != Some(&picture) {
            crate::write(&self.path, picture.png())?;
            self.written = Some(picture);
        }
        Ok(())
    }
}
