//! The values that steps take, and the forms that each may have in a file.
//!
//! `hil-runner schema` prints the doc comments of the types that derive `JsonSchema`. The visitors
//! are written out because serde's `untagged` would lose the position and cause of an error.

use std::{collections::BTreeMap, fmt};

use hd44780_model::{Geometry, Nanos};
use schemars::JsonSchema;
use serde::{
    Deserialize, Deserializer,
    de::{
        self, MapAccess, SeqAccess, Visitor,
        value::{I64Deserializer, MapAccessDeserializer, SeqAccessDeserializer},
    },
};

#[derive(Debug, Clone, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Span {
    pub at: u8,
    pub bytes: Bytes,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    Up,
    Down,
}

/// The gap after a raw transfer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pacing {
    /// Until the controller is ready.
    Ready,
    Fixed(Nanos),
}

impl<'de> Deserialize<'de> for Pacing {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        if text.trim().eq_ignore_ascii_case("ready") {
            return Ok(Self::Ready);
        }
        match text.parse() {
            Ok(gap) => Ok(Self::Fixed(gap)),
            Err(error) => Err(de::Error::custom(format!("{error}, or \"ready\""))),
        }
    }
}

/// One byte, a list of bytes, or ASCII text.
#[derive(Debug, Clone, PartialEq, JsonSchema)]
#[schemars(with = "BytesSchema")]
pub struct Bytes(pub Vec<u8>);

#[derive(JsonSchema)]
#[schemars(untagged)]
#[allow(dead_code, reason = "it only describes the forms that `Bytes` takes")]
enum BytesSchema {
    One(u8),
    Many(Vec<u8>),
    Text(String),
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(BytesVisitor)
    }
}

struct BytesVisitor;

impl<'de> Visitor<'de> for BytesVisitor {
    type Value = Bytes;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a byte, a list of bytes, or text")
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Bytes, E> {
        let byte = u8::deserialize(I64Deserializer::<E>::new(number))?;
        Ok(Bytes(vec![byte]))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Bytes, E> {
        let mut bytes = Vec::new();
        for character in text.chars() {
            let Some(code) = code_of(character) else {
                return Err(E::custom(format!(
                    "`{character}` is not ASCII; give its code in a list, or use `print`"
                )));
            };
            bytes.push(code);
        }
        Ok(Bytes(bytes))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Bytes, A::Error> {
        let bytes = Vec::deserialize(SeqAccessDeserializer::new(list))?;
        Ok(Bytes(bytes))
    }
}

/// ASCII stands for itself, and `₀` to `₇` for the custom glyphs.
fn code_of(character: char) -> Option<u8> {
    match character {
        '\0'..='\x7F' => Some(character as u8),
        '₀'..='₇' => Some((character as u32 - '₀' as u32) as u8),
        _ => None,
    }
}

#[derive(Debug, Clone, PartialEq, JsonSchema)]
#[schemars(
    untagged,
    description = "The same rows for any glass, or rows for each geometry. Other geometries then \
                   skip the scenario."
)]
pub enum Screens {
    Any(Vec<String>),
    ByGeometry(#[schemars(with = "BTreeMap<String, Vec<String>>")] BTreeMap<Geometry, Vec<String>>),
}

impl Screens {
    /// Of every geometry.
    pub fn every_row(&self) -> Vec<String> {
        match self {
            Self::Any(rows) => rows.clone(),
            Self::ByGeometry(screens) => screens.values().flatten().cloned().collect(),
        }
    }

    pub fn rows(&self, geometry: Geometry) -> &[String] {
        match self {
            Self::Any(rows) => rows,
            Self::ByGeometry(screens) => screens.get(&geometry).map_or(&[], Vec::as_slice),
        }
    }
}

impl<'de> Deserialize<'de> for Screens {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ScreensVisitor)
    }
}

struct ScreensVisitor;

impl<'de> Visitor<'de> for ScreensVisitor {
    type Value = Screens;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            "rows; write a list such as [\"Hello\", \"world\"], or a table of such lists by \
             geometry",
        )
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Screens, A::Error> {
        let rows = Vec::deserialize(SeqAccessDeserializer::new(list))?;
        Ok(Screens::Any(rows))
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Screens, A::Error> {
        let screens = BTreeMap::deserialize(MapAccessDeserializer::new(table))?;
        Ok(Screens::ByGeometry(screens))
    }
}
