//! The length of time that a 1 in a file stands for.

use std::{
    fmt::{self, Display},
    ops::RangeInclusive,
};

use hd44780_model::Nanos;

use super::Rate;

const FEMTOS_PER_NANO: u64 = 1_000_000;
const FEMTOS_PER_SECOND: u64 = 1_000_000_000_000_000;
const MULTIPLES: RangeInclusive<u64> = 1..=1_000;
/// The micro sign, the Greek letter, and what is left of either in an unknown code page.
const MICRO_SIGNS: [char; 3] = ['\u{b5}', '\u{3bc}', char::REPLACEMENT_CHARACTER];

struct Unit {
    symbol: &'static str,
    prefix: &'static str,
    femtos: u64,
}

impl Unit {
    const fn new(symbol: &'static str, prefix: &'static str, femtos: u64) -> Self {
        Self {
            symbol,
            prefix,
            femtos,
        }
    }

    /// Takes `ms`, `msec`, `millisecond` and `milliseconds`.
    fn is_called(&self, word: &str) -> bool {
        word == self.symbol
            || word.strip_suffix("ec") == Some(self.symbol)
            || matches!(word.strip_prefix(self.prefix), Some("second" | "seconds"))
    }
}

/// From the longest.
const UNITS: [Unit; 6] = [
    Unit::new("s", "", FEMTOS_PER_SECOND),
    Unit::new("ms", "milli", 1_000_000_000_000),
    Unit::new("us", "micro", 1_000_000_000),
    Unit::new("ns", "nano", FEMTOS_PER_NANO),
    Unit::new("ps", "pico", 1_000),
    Unit::new("fs", "femto", 1),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tick {
    femtos: u64,
}

impl Tick {
    pub const SECOND: Self = Self {
        femtos: FEMTOS_PER_SECOND,
    };

    /// Takes `us`, `10 ns`, `milliseconds` and the like.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase().replace(MICRO_SIGNS, "u");
        let (multiple, word) = text.split_at(text.find(char::is_alphabetic)?);
        let unit = UNITS.iter().find(|unit| unit.is_called(word))?;
        let multiple = match multiple.trim() {
            "" => 1,
            digits => digits.parse().ok()?,
        };
        MULTIPLES.contains(&multiple).then(|| Self {
            femtos: multiple * unit.femtos,
        })
    }

    /// `multiple` times ten to the `exponent` seconds.
    pub fn from_power_of_ten(multiple: u32, exponent: i8) -> Option<Self> {
        let femto_exponent = u32::try_from(i32::from(exponent) + 15).ok()?;
        let femtos = 10_u64.checked_pow(femto_exponent)?;
        let femtos = femtos.checked_mul(multiple.into())?;
        (femtos > 0).then_some(Self { femtos })
    }

    /// One sample.
    pub fn of_rate(rate: Rate) -> Self {
        let femtos = rate.exact_period_nanos() * FEMTOS_PER_NANO as f64;
        Self {
            femtos: femtos.round() as u64,
        }
    }

    /// The longest of s, ms, us and so on that is no longer than `nanos`.
    pub fn longest_unit_within(nanos: f64) -> Option<Self> {
        let mut ticks = UNITS.iter().map(|unit| Self {
            femtos: unit.femtos,
        });
        ticks.find(|tick| tick.nanos() <= nanos)
    }

    pub fn nanos(self) -> f64 {
        self.femtos as f64 / FEMTOS_PER_NANO as f64
    }

    /// Its length, if that is more than a nanosecond. Times in such ticks are rounded.
    pub fn if_coarse(self) -> Option<Nanos> {
        let length = Nanos(self.femtos / FEMTOS_PER_NANO);
        (length > Nanos(1)).then_some(length)
    }

    /// The time after so many ticks.
    #[inline]
    pub fn time_after(self, ticks: u64) -> Nanos {
        if let Some(femtos) = ticks.checked_mul(self.femtos) {
            return Nanos(femtos / FEMTOS_PER_NANO);
        }
        let femtos = u128::from(ticks) * u128::from(self.femtos);
        let nanos = femtos / u128::from(FEMTOS_PER_NANO);
        Nanos(nanos.try_into().unwrap_or(u64::MAX))
    }
}

impl Display for Tick {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [.., shortest] = &UNITS;
        let mut units = UNITS.iter();
        let whole = units.find(|unit| self.femtos.is_multiple_of(unit.femtos));
        let unit = whole.unwrap_or(shortest);
        match self.femtos / unit.femtos {
            1 => f.write_str(unit.symbol),
            multiple => write!(f, "{multiple}{}", unit.symbol),
        }
    }
}
