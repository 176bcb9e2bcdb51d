//! Time and frequency.

use std::{fmt, ops, str::FromStr};

use crate::{ParseError, parse::serde_as_text};

/// A moment or a span, in nanoseconds. Arithmetic saturates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nanos(pub u64);

impl Nanos {
    /// No time.
    pub const ZERO: Self = Self(0);

    /// So many microseconds.
    pub const fn from_micros(micros: u64) -> Self {
        Self(micros.saturating_mul(1_000))
    }

    /// So many milliseconds.
    pub const fn from_millis(millis: u64) -> Self {
        Self(millis.saturating_mul(1_000_000))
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
            0..1_000 => (1.0, "ns"),
            1_000..1_000_000 => (1e3, "µs"),
            1_000_000..1_000_000_000 => (1e6, "ms"),
            _ => (1e9, "s"),
        };
        f.pad(&format!(
            "{} {unit}",
            (self.0 as f64 / scale * 1e3).round() / 1e3
        ))
    }
}

impl FromStr for Nanos {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let bad = |cure| ParseError::new(format!("`{}` is not a time", text.escape_debug()), cure);
        let usual =
            "write a number and one of ns, us, ms, s, min, h, such as \"40us\" or \"1.52ms\"";
        let trimmed = text.trim();
        let (number, unit) = trimmed.split_at(
            trimmed
                .find(char::is_alphabetic)
                .ok_or_else(|| bad(usual))?,
        );
        let scale = match unit.to_lowercase().as_str() {
            "ns" => 1.0,
            "us" | "\u{b5}s" | "\u{3bc}s" => 1e3,
            "ms" => 1e6,
            "s" => 1e9,
            "m" | "min" => 60e9,
            "h" => 3600e9,
            _ => return Err(bad(usual)),
        };
        let number = number.trim();
        if number
            .split_once(',')
            .is_some_and(|(_, decimals)| decimals.len() == 3)
        {
            return Err(bad(
                "the comma could mark decimals or thousands, so use a point or leave it out",
            ));
        }
        match number.replace(',', ".").parse::<f64>() {
            Ok(value) if value >= 0.0 && value * scale < 1e18 => {
                Ok(Self((value * scale).round() as u64))
            }
            _ => Err(bad(usual)),
        }
    }
}

serde_as_text!(Nanos);

/// An oscillator frequency.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "f64")]
pub struct Kilohertz(pub f64);

impl Kilohertz {
    /// The HD44780U's typical oscillator (datasheet p.52).
    pub const TYPICAL: Self = Self(270.0);

    /// How long so many clock cycles take.
    pub fn time_of(self, cycles: f64) -> Nanos {
        Nanos((cycles * 1e6 / self.0).round() as u64)
    }

    /// The frequency at which so many clock cycles take `time`.
    pub fn from_cycles(cycles: f64, time: Nanos) -> Self {
        Self(cycles * 1e6 / time.0.max(1) as f64)
    }
}

impl TryFrom<f64> for Kilohertz {
    type Error = ParseError;

    fn try_from(khz: f64) -> Result<Self, ParseError> {
        if (10.0..=10_000.0).contains(&khz) {
            return Ok(Self(khz));
        }
        Err(ParseError::new(
            format!("{khz} kHz is no LCD oscillator"),
            "give kHz from 10 to 10000, such as 270",
        ))
    }
}

impl FromStr for Kilohertz {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let number = text
            .to_lowercase()
            .trim()
            .trim_end_matches("khz")
            .trim()
            .parse::<f64>();
        let problem = || format!("`{}` is not a frequency", text.escape_debug());
        number
            .map_err(|_| ParseError::new(problem(), "give kHz, such as 270"))?
            .try_into()
    }
}

impl fmt::Display for Kilohertz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.0} kHz", self.0)
    }
}
