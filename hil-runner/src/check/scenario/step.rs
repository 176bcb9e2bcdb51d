//! One step of a scenario, as it is read and written.

use std::{collections::BTreeMap, fmt};

use hd44780_model::{Geometry, Layout, Nanos};
use schemars::JsonSchema;
use serde::{
    Deserialize, Deserializer,
    de::{self, Visitor, value},
};

const LONGEST_WAIT: Nanos = Nanos::from_millis(60_000);
const LONGEST_PACE: Nanos = Nanos::from_millis(1_000);

#[derive(Debug, Clone, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Step {
    /// The driver initialises the module.
    Init,
    /// The driver clears the screen.
    Clear,
    /// The driver goes home.
    Home,
    /// The driver prints text, wrapping at the end of a row.
    Print(String),
    /// The driver moves to a row and column, from 0.
    Goto([u8; 2]),
    /// The driver defines a custom glyph.
    Glyph { slot: u8, rows: Vec<u8> },
    /// Raw instruction bytes.
    Command(Bytes),
    /// Raw data bytes.
    Data(Bytes),
    /// One lone strobe, with this on D7 to D4.
    Nibble(u8),
    /// Reads this many data bytes, which are compared with the reference's.
    Read(u8),
    /// Writes these bytes over and over, to every DDRAM cell.
    Fill(Bytes),
    /// Sends later raw steps to controller 0 or 1 of a 40x4.
    Select(u8),
    /// A time, such as "2ms".
    Wait(#[schemars(with = "String")] Nanos),
    /// The gap after each later raw transfer: a time, or "ready".
    Pace(#[schemars(with = "String")] Pacing),
    /// Restarts the driver, and leaves the module powered.
    ResetHost,
    /// Restarts the module, with no wait added.
    PowerCycle,
    /// The rows on the glass. Short and missing ones are blank.
    ExpectScreen(Screens),
    /// Bytes of DDRAM.
    ExpectDdram(Span),
    /// Bytes of CGRAM.
    ExpectCgram(Span),
    /// The address counter.
    ExpectAddress(u8),
}

#[derive(Debug, Clone, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Span {
    pub at: u8,
    pub bytes: Bytes,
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

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pacing {
    Ready,
    Fixed(Nanos),
}

/// The same rows for any glass, or rows for each geometry. Other geometries then skip the scenario.
#[derive(Debug, Clone, PartialEq, JsonSchema)]
#[schemars(untagged)]
pub enum Screens {
    Any(Vec<String>),
    ByGeometry(#[schemars(with = "BTreeMap<String, Vec<String>>")] BTreeMap<Geometry, Vec<String>>),
}

impl Screens {
    pub fn rows(&self, geometry: Geometry) -> &[String] {
        match self {
            Self::Any(rows) => rows,
            Self::ByGeometry(screens) => screens.get(&geometry).map_or(&[], Vec::as_slice),
        }
    }
}

impl Step {
    pub fn is_expectation(&self) -> bool {
        matches!(
            self,
            Self::ExpectScreen(_)
                | Self::ExpectDdram(_)
                | Self::ExpectCgram(_)
                | Self::ExpectAddress(_)
        )
    }

    /// Roughly how many bytes it puts on the bus.
    pub(super) fn transfers(&self) -> usize {
        match self {
            Self::Print(text) => text.len(),
            Self::Command(bytes) | Self::Data(bytes) => bytes.0.len(),
            Self::Read(count) => usize::from(*count),
            _ if self.is_expectation() || matches!(self, Self::Fill(_)) => 160,
            _ => 1,
        }
    }

    /// What is wrong with the step on any module, and the cure.
    pub(super) fn check(&self) -> Result<(), (String, &'static str)> {
        let exists = |at: usize| {
            let layouts = [Layout::OneLine, Layout::TwoLines, Layout::FourLines];
            at < 0x80 && layouts.iter().any(|layout| layout.cell(at as u8).is_some())
        };
        let (problem, cure) = match self {
            Self::Glyph { slot: 8.., .. } => ("there is no such glyph slot", "give 0 to 7"),
            Self::Glyph { rows, .. } if rows.len() > 8 => {
                ("the glyph has too many rows", "give up to eight")
            }
            Self::Nibble(16..) => ("a nibble has four bits", "give 0 to 15"),
            Self::Select(2..) => ("there is no such controller", "give 0 or 1"),
            Self::Wait(time) if *time > LONGEST_WAIT => {
                ("the wait is past the limit of 60 s", "use several waits")
            }
            Self::Pace(Pacing::Fixed(time)) if *time > LONGEST_PACE => {
                ("the pace is past the limit of 1 s", "use waits")
            }
            Self::ExpectAddress(0x80..) => (
                "an address has seven bits",
                "leave out the 0x80 of the instruction",
            ),
            Self::Fill(bytes)
            | Self::ExpectDdram(Span { bytes, .. })
            | Self::ExpectCgram(Span { bytes, .. })
                if bytes.0.is_empty() =>
            {
                ("there are no bytes", "give at least one")
            }
            Self::ExpectCgram(span) if usize::from(span.at) + span.bytes.0.len() > 0x40 => {
                ("the bytes run past the end of CGRAM", "CGRAM is 0x00-0x3F")
            }
            Self::ExpectDdram(span)
                if !(usize::from(span.at)..)
                    .take(span.bytes.0.len())
                    .all(exists) =>
            {
                (
                    "the bytes run past the end of DDRAM",
                    "two-line DDRAM is 0x00-0x27 and 0x40-0x67",
                )
            }
            _ => return Ok(()),
        };
        Err((problem.into(), cure))
    }
}

pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text)
        .to_string()
        .replace('\x7F', "\\u007F")
}

/// The step as TOML.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |items: Vec<String>| format!("[{}]", items.join(", "));
        let hex = |bytes: &[u8]| list(bytes.iter().map(|byte| format!("{byte:#04X}")).collect());
        let rows = |rows: &[String]| list(rows.iter().map(|row| quoted(row)).collect());
        let span = |span: &Span| {
            format!(
                "{{ at = {:#04X}, bytes = {} }}",
                span.at,
                hex(&span.bytes.0)
            )
        };
        let time = |time: &Nanos| match time.0 {
            ns if ns % 1_000_000 == 0 => format!("\"{}ms\"", ns / 1_000_000),
            ns => format!("\"{}us\"", ns as f64 / 1e3),
        };
        let (key, value) = match self {
            Self::Init => return f.write_str("\"init\""),
            Self::Clear => return f.write_str("\"clear\""),
            Self::Home => return f.write_str("\"home\""),
            Self::ResetHost => return f.write_str("\"reset-host\""),
            Self::PowerCycle => return f.write_str("\"power-cycle\""),
            Self::Print(text) => ("print", quoted(text)),
            Self::Goto(place) => ("goto", format!("{place:?}")),
            Self::Glyph { slot, rows } => {
                ("glyph", format!("{{ slot = {slot}, rows = {rows:?} }}"))
            }
            Self::Command(Bytes(bytes)) if bytes.len() == 1 => {
                ("command", format!("{:#04X}", bytes[0]))
            }
            Self::Command(bytes) => ("command", hex(&bytes.0)),
            Self::Data(Bytes(bytes)) if bytes.iter().all(|byte| (b' '..=b'}').contains(byte)) => {
                ("data", quoted(&String::from_utf8_lossy(bytes)))
            }
            Self::Data(bytes) => ("data", hex(&bytes.0)),
            Self::Nibble(nibble) => ("nibble", nibble.to_string()),
            Self::Read(count) => ("read", count.to_string()),
            Self::Fill(bytes) => ("fill", hex(&bytes.0)),
            Self::Select(chip) => ("select", chip.to_string()),
            Self::Wait(wait) => ("wait", time(wait)),
            Self::Pace(Pacing::Ready) => ("pace", quoted("ready")),
            Self::Pace(Pacing::Fixed(gap)) => ("pace", time(gap)),
            Self::ExpectScreen(Screens::Any(screen)) => ("expect-screen", rows(screen)),
            Self::ExpectScreen(Screens::ByGeometry(screens)) => {
                let entries: Vec<_> = screens
                    .iter()
                    .map(|(geometry, screen)| format!("{geometry} = {}", rows(screen)))
                    .collect();
                ("expect-screen", format!("{{ {} }}", entries.join(", ")))
            }
            Self::ExpectDdram(bytes) => ("expect-ddram", span(bytes)),
            Self::ExpectCgram(bytes) => ("expect-cgram", span(bytes)),
            Self::ExpectAddress(address) => ("expect-address", format!("{address:#04X}")),
        };
        write!(f, "{{ {key} = {value} }}")
    }
}

impl<'de> Deserialize<'de> for Pacing {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        if text.trim().eq_ignore_ascii_case("ready") {
            return Ok(Self::Ready);
        }
        text.parse()
            .map(Self::Fixed)
            .map_err(|error| de::Error::custom(format!("{error}, or \"ready\"")))
    }
}

// These two are written out because serde's `untagged` would lose the position and cause of an error.

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Forms;

        impl<'de> Visitor<'de> for Forms {
            type Value = Vec<u8>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a byte, a list of bytes, or text")
            }

            fn visit_i64<E: de::Error>(self, number: i64) -> Result<Vec<u8>, E> {
                u8::deserialize(value::I64Deserializer::new(number)).map(|byte| vec![byte])
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Vec<u8>, E> {
                let byte = |character| match u32::from(character) {
                    code @ (0..0x80 | 0x2080..=0x2087) => Ok(code as u8 & 0x7F),
                    _ => Err(E::custom(format!(
                        "`{character}` is not ASCII; give its code in a list, or use `print`"
                    ))),
                };
                text.chars().map(byte).collect()
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, list: A) -> Result<Vec<u8>, A::Error> {
                Vec::deserialize(value::SeqAccessDeserializer::new(list))
            }
        }

        deserializer.deserialize_any(Forms).map(Self)
    }
}

impl<'de> Deserialize<'de> for Screens {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Forms;

        impl<'de> Visitor<'de> for Forms {
            type Value = Screens;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("rows; write a list such as [\"Hello\", \"world\"], or a table of such lists by geometry")
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, rows: A) -> Result<Screens, A::Error> {
                Vec::deserialize(value::SeqAccessDeserializer::new(rows)).map(Screens::Any)
            }

            fn visit_map<A: de::MapAccess<'de>>(self, table: A) -> Result<Screens, A::Error> {
                BTreeMap::deserialize(value::MapAccessDeserializer::new(table))
                    .map(Screens::ByGeometry)
            }
        }

        deserializer.deserialize_any(Forms)
    }
}
