//! How captures count time.

mod rate;
mod tick;

use std::str::FromStr;

pub use rate::{BadRate, Rate};
pub use tick::Tick;

/// What the numbers in a column of times count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TimeUnit {
    Samples,
    Ticks(Tick),
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a unit of time; write s, ms, us, ns, ps, a multiple like 10ns, or samples")]
pub struct BadTimeUnit(String);

impl FromStr for TimeUnit {
    type Err = BadTimeUnit;

    fn from_str(text: &str) -> Result<Self, BadTimeUnit> {
        if matches!(text.trim().to_lowercase().as_str(), "sample" | "samples") {
            return Ok(Self::Samples);
        }
        match Tick::parse(text) {
            Some(tick) => Ok(Self::Ticks(tick)),
            None => Err(BadTimeUnit(text.to_owned())),
        }
    }
}
