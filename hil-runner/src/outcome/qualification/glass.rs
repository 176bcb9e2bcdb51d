//! What an operator or a camera saw on the glass.

use std::collections::BTreeMap;

use hd44780_model::{Geometry, Picture};
use hil_vision::DOTS_DOWN;
use serde::{Deserialize, Serialize};

use crate::outcome::{Photograph, stored::StoredLook};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(into = "StoredLook", from = "StoredLook")]
pub struct Look {
    pub pattern: Pattern,
    /// Whether the glass looked like the picture.
    pub answer: Answer,
    pub picture: Picture,
    /// Absent unless a camera looked.
    pub photograph: Option<Photograph>,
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
    #[serde(rename = "checkerboard")]
    Checkerboard,
    #[serde(rename = "inverse checkerboard")]
    InverseCheckerboard,
    #[serde(rename = "irregular")]
    Irregular,
    #[serde(rename = "display off")]
    DisplayOff,
    #[serde(rename = "cursor")]
    Cursor,
    #[serde(rename = "shift")]
    Shift,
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

/// Who saw every pattern, or else saw a fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum GlassChecker {
    Camera,
    Person,
}

/// How a camera saw the glass. What it did not get as far as is absent.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct CameraRecord {
    pub pictures: usize,
    pub geometry_seen: Option<Geometry>,
    /// Where dots are smallest.
    pub pixels_per_dot: Option<f32>,
    pub contrast: Option<f32>,
    /// Each code's rows of dots, as they were read out. One that fell on a bad dot is left out.
    pub rom: BTreeMap<u8, [u8; DOTS_DOWN]>,
}
