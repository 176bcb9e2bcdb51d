//! What `look` made of one photograph.

use hil_vision::text::{Reading, Unread};

#[derive(Debug)]
pub enum PhotoReading {
    Unread(Unread),
    Read {
        reading: Box<Reading>,
        /// Absent if no text was expected.
        check: Option<TextCheck>,
    },
}

/// The reading, held against the text that was expected.
#[derive(Debug)]
pub struct TextCheck {
    /// In full-width rows.
    pub expected: Vec<String>,
    /// The row and column of each cell that surely differs.
    pub differing: Vec<(usize, usize)>,
    /// Those that could not be made out.
    pub unsure: Vec<(usize, usize)>,
    /// Why the differing cells may be the grid's fault.
    pub doubt: Option<GridDoubt>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GridDoubt {
    /// It was found unaided, and the text would be right if it were whole cells out.
    MayBeMisplaced,
    /// Most of what is in it is no character, as when it is upside down.
    MostlyUnread,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PhotoVerdict {
    /// It was read, and nothing was expected.
    Read,
    Same,
    Differs,
    CouldNotTell,
}

impl PhotoReading {
    pub fn verdict(&self) -> PhotoVerdict {
        match self {
            Self::Unread(_) => PhotoVerdict::CouldNotTell,
            Self::Read { check: None, .. } => PhotoVerdict::Read,
            Self::Read {
                check: Some(check), ..
            } => check.verdict(),
        }
    }
}

impl TextCheck {
    fn verdict(&self) -> PhotoVerdict {
        if self.doubt.is_some() {
            PhotoVerdict::CouldNotTell
        } else if !self.differing.is_empty() {
            PhotoVerdict::Differs
        } else if !self.unsure.is_empty() {
            PhotoVerdict::CouldNotTell
        } else {
            PhotoVerdict::Same
        }
    }
}
