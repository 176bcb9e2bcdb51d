//! What an operator saw on the glass.

use hd44780_model::Picture;
use serde::{Deserialize, Serialize};

use crate::outcome::stored::StoredLook;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(into = "StoredLook", from = "StoredLook")]
pub struct Look {
    pub pattern: Pattern,
    /// Whether the glass looked like the picture.
    pub answer: Answer,
    pub picture: Picture,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Pattern {
    #[serde(rename = "all dots on")]
    AllDotsOn,
    #[serde(rename = "all dots off")]
    AllDotsOff,
    #[serde(rename = "row order")]
    RowOrder,
    #[serde(rename = "character ROM")]
    CharacterRom,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Answer {
    #[serde(rename = "yes")]
    Yes,
    #[serde(rename = "no")]
    No,
    #[serde(rename = "not checked")]
    NotChecked,
}
