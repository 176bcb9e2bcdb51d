//! The unit in which a VCD counts time.

use std::ops::RangeInclusive;

use hd44780_model::Nanos;

const FEMTOS_PER_NANO: u64 = 1_000_000;
const MULTIPLES: RangeInclusive<u64> = 1..=1_000;
/// The micro sign, and the Greek letter.
const MICRO_SIGNS: [char; 2] = ['\u{b5}', '\u{3bc}'];

#[derive(Debug, Clone, Copy)]
pub struct Timescale {
    femtos_per_tick: u64,
}

impl Timescale {
    pub const ONE_NANOSECOND: Self = Self {
        femtos_per_tick: FEMTOS_PER_NANO,
    };

    /// Takes `1ns`, `10us` and the like.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.to_lowercase().replace(MICRO_SIGNS, "u");
        let (multiple, unit) = text.split_at(text.find(char::is_alphabetic)?);
        let femtos_per_unit: u64 = match unit {
            "fs" => 1,
            "ps" => 1_000,
            "ns" => 1_000_000,
            "us" => 1_000_000_000,
            "ms" => 1_000_000_000_000,
            "s" => 1_000_000_000_000_000,
            _ => return None,
        };
        let multiple = multiple.parse().ok()?;
        if !MULTIPLES.contains(&multiple) {
            return None;
        }
        Some(Self {
            femtos_per_tick: multiple * femtos_per_unit,
        })
    }

    /// The length of a tick, if it is more than a nanosecond.
    pub fn coarse_tick(self) -> Option<Nanos> {
        let tick = Nanos(self.femtos_per_tick / FEMTOS_PER_NANO);
        (tick > Nanos(1)).then_some(tick)
    }

    /// The time that the digits after a `#` stand for.
    #[inline]
    pub fn time(self, digits: &[u8]) -> Option<Nanos> {
        let ticks = parse_decimal(digits)?;
        if self.femtos_per_tick >= FEMTOS_PER_NANO {
            let nanos_per_tick = self.femtos_per_tick / FEMTOS_PER_NANO;
            Some(Nanos(ticks.saturating_mul(nanos_per_tick)))
        } else {
            let ticks_per_nano = FEMTOS_PER_NANO / self.femtos_per_tick;
            Some(Nanos(ticks / ticks_per_nano))
        }
    }
}

#[inline]
fn parse_decimal(digits: &[u8]) -> Option<u64> {
    let mut number: u64 = 0;
    for digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        let value = u64::from(digit - b'0');
        number = number.checked_mul(10)?.checked_add(value)?;
    }
    Some(number)
}
