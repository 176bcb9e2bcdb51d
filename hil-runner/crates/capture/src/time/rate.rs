//! Sampling rates: as people and files state them, and as a capture's times betray them.

use std::{ops::Range, str::FromStr};

use hd44780_model::Nanos;

const NANOS_PER_SECOND: f64 = 1e9;
const PLAUSIBLE_HERTZ: Range<f64> = 1.0..1e13;

/// Rates that analysers offer, in kHz, from the slowest.
const USUAL_KILOHERTZ: [u32; 27] = [
    20, 25, 50, 100, 200, 250, 400, 500, 1_000, 2_000, 2_500, 3_000, 4_000, 5_000, 6_000, 6_250,
    8_000, 10_000, 12_000, 12_500, 16_000, 20_000, 24_000, 25_000, 40_000, 50_000, 100_000,
];
/// How far off its grid the rounding of an export can put a time.
const ROUNDING_NANOS: f64 = 1.5;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a sampling rate; write it like 24MHz")]
pub struct BadRate(String);

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rate {
    hertz: f64,
}

impl FromStr for Rate {
    type Err = BadRate;

    fn from_str(text: &str) -> Result<Self, BadRate> {
        Self::parse(text).ok_or_else(|| BadRate(text.to_owned()))
    }
}

impl Rate {
    /// Takes `500000`, `24 MHz`, `1,5 MS/s` and the like.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let unit_start = text.find(char::is_alphabetic).unwrap_or(text.len());
        let (number, unit) = text.split_at(unit_start);
        let scale = match unit.trim_end_matches("hz").trim_end_matches("s/s") {
            "" => 1.0,
            "k" => 1e3,
            "m" => 1e6,
            "g" => 1e9,
            _ => return None,
        };
        let number: f64 = number.trim().replace(',', ".").parse().ok()?;
        let hertz = number * scale;
        PLAUSIBLE_HERTZ.contains(&hertz).then_some(Self { hertz })
    }

    /// The slowest usual rate whose grid every change falls on, or else the slowest rate of all.
    /// Too slow a guess only hides findings.
    pub fn guess(times: &[Nanos]) -> Option<Self> {
        // The first time is the start of the capture, and no change.
        let [_, origin, later @ ..] = times else {
            return None;
        };
        for kilohertz in USUAL_KILOHERTZ {
            let rate = Self {
                hertz: f64::from(kilohertz) * 1e3,
            };
            if later.iter().all(|time| rate.is_on_grid(*time - *origin)) {
                return Some(rate);
            }
        }
        let elapsed = later.iter().map(|time| (*time - *origin).0);
        let period = elapsed.fold(0, greatest_common_divisor);
        (period > 1).then(|| Self {
            hertz: NANOS_PER_SECOND / period as f64,
        })
    }

    /// The time between samples, rounded up.
    pub fn period(self) -> Nanos {
        Nanos(self.exact_period_nanos().ceil() as u64)
    }

    pub fn exact_period_nanos(self) -> f64 {
        NANOS_PER_SECOND / self.hertz
    }

    /// The time of a sample, counted from 0.
    #[inline]
    pub fn time_of(self, sample: u64) -> Nanos {
        let nanos = sample as f64 * NANOS_PER_SECOND / self.hertz;
        Nanos(nanos.round() as u64)
    }

    fn is_on_grid(self, elapsed: Nanos) -> bool {
        let period = self.exact_period_nanos();
        let periods = elapsed.0 as f64 / period;
        let nanos_off_grid = (periods - periods.round()).abs() * period;
        nanos_off_grid <= ROUNDING_NANOS
    }
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}
