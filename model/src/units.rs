//! Time and frequency.

use std::{fmt, ops, str::FromStr};

use crate::{ParseError, parse::serde_as_text};

const NANOS_PER_MICRO: u64 = 1_000;
const NANOS_PER_MILLI: u64 = 1_000_000;
const NANOS_PER_SECOND: u64 = 1_000_000_000;

/// A moment or a span, in nanoseconds. Arithmetic saturates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nanos(pub u64);

impl Nanos {
    /// No time.
    pub const ZERO: Self = Self(0);

    /// So many microseconds.
    #[inline]
    pub const fn from_micros(micros: u64) -> Self {
        Self(micros.saturating_mul(NANOS_PER_MICRO))
    }

    /// So many milliseconds.
    #[inline]
    pub const fn from_millis(millis: u64) -> Self {
        Self(millis.saturating_mul(NANOS_PER_MILLI))
    }

    /// This span, `count` times over.
    #[inline]
    pub(crate) const fn times(self, count: u64) -> Self {
        Self(self.0.saturating_mul(count))
    }
}

impl ops::Add for Nanos {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl ops::AddAssign for Nanos {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl ops::Sub for Nanos {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl From<Nanos> for std::time::Duration {
    fn from(time: Nanos) -> Self {
        Self::from_nanos(time.0)
    }
}

/// Rounds to three decimals of the largest unit that fits.
impl fmt::Display for Nanos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scale, unit) = match self.0 {
            ..NANOS_PER_MICRO => (1, "ns"),
            NANOS_PER_MICRO..NANOS_PER_MILLI => (NANOS_PER_MICRO, "µs"),
            NANOS_PER_MILLI..NANOS_PER_SECOND => (NANOS_PER_MILLI, "ms"),
            NANOS_PER_SECOND.. => (NANOS_PER_SECOND, "s"),
        };
        let exact = self.0 as f64 / scale as f64;
        let rounded = (exact * 1e3).round() / 1e3;
        f.pad(&format!("{rounded} {unit}"))
    }
}

impl FromStr for Nanos {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        parse_time(text.trim()).map_err(|error| {
            let problem = format!("`{}` is not a time", text.escape_debug());
            ParseError::new(problem, error.cure())
        })
    }
}

/// Why some text is not a time.
#[derive(Debug, Clone, Copy)]
enum TimeError {
    Malformed,
    /// As in `1,520us`.
    AmbiguousComma,
}

impl TimeError {
    fn cure(self) -> &'static str {
        match self {
            Self::Malformed => {
                "write a number and one of ns, us, ms, s, min, h, such as \"40us\" or \"1.52ms\""
            }
            Self::AmbiguousComma => {
                "the comma could mark decimals or thousands, so use a point or leave it out"
            }
        }
    }
}

fn parse_time(text: &str) -> Result<Nanos, TimeError> {
    /// About 30 years, which leaves room to add times up.
    const TOO_MANY_NANOS: f64 = 1e18;

    let unit_start = text.find(char::is_alphabetic).ok_or(TimeError::Malformed)?;
    let (number, unit) = text.split_at(unit_start);
    let scale = nanos_per(unit).ok_or(TimeError::Malformed)?;
    let nanos = parse_decimal(number.trim())? * scale as f64;
    if !(0.0..TOO_MANY_NANOS).contains(&nanos) {
        return Err(TimeError::Malformed);
    }
    Ok(Nanos(nanos.round() as u64))
}

fn nanos_per(unit: &str) -> Option<u64> {
    match unit.to_lowercase().as_str() {
        "ns" => Some(1),
        // The micro sign and the Greek letter mu look the same.
        "us" | "\u{b5}s" | "\u{3bc}s" => Some(NANOS_PER_MICRO),
        "ms" => Some(NANOS_PER_MILLI),
        "s" => Some(NANOS_PER_SECOND),
        "m" | "min" => Some(60 * NANOS_PER_SECOND),
        "h" => Some(3_600 * NANOS_PER_SECOND),
        _ => None,
    }
}

/// Reads a number whose decimals follow a point or a comma.
fn parse_decimal(number: &str) -> Result<f64, TimeError> {
    if let Some((_, after_comma)) = number.split_once(',')
        && after_comma.len() == 3
    {
        return Err(TimeError::AmbiguousComma);
    }
    let with_point = number.replace(',', ".");
    with_point.parse().map_err(|_| TimeError::Malformed)
}

serde_as_text!(Nanos);

/// An oscillator frequency.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "f64")]
pub struct Kilohertz(pub f64);

impl Kilohertz {
    /// The HD44780U's typical oscillator (datasheet p.52).
    pub const TYPICAL: Self = Self(270.0);

    const NANOS_PER_CYCLE_AT_1_KHZ: f64 = NANOS_PER_MILLI as f64;

    /// How long so many clock cycles take.
    pub fn time_of(self, cycles: f64) -> Nanos {
        let nanos = cycles * Self::NANOS_PER_CYCLE_AT_1_KHZ / self.0;
        Nanos(nanos.round() as u64)
    }

    /// The frequency at which so many clock cycles take `time`.
    pub fn from_cycles(cycles: f64, time: Nanos) -> Self {
        let nanos = time.0.max(1) as f64;
        Self(cycles * Self::NANOS_PER_CYCLE_AT_1_KHZ / nanos)
    }

    pub(crate) fn fastest(frequencies: impl Iterator<Item = Self>) -> Option<Self> {
        frequencies.max_by(|a, b| a.0.total_cmp(&b.0))
    }
}

impl TryFrom<f64> for Kilohertz {
    type Error = ParseError;

    fn try_from(khz: f64) -> Result<Self, ParseError> {
        if (10.0..=10_000.0).contains(&khz) {
            return Ok(Self(khz));
        }
        let problem = format!("{khz} kHz is no LCD oscillator");
        let cure = "give kHz from 10 to 10000, such as 270";
        Err(ParseError::new(problem, cure))
    }
}

impl FromStr for Kilohertz {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let lowercase = text.to_lowercase();
        let number = lowercase.trim().trim_end_matches("khz").trim();
        let Ok(khz) = number.parse::<f64>() else {
            let problem = format!("`{}` is not a frequency", text.escape_debug());
            return Err(ParseError::new(problem, "give kHz, such as 270"));
        };
        Self::try_from(khz)
    }
}

impl fmt::Display for Kilohertz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.0} kHz", self.0)
    }
}
