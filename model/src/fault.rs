//! Faults that can be planted in a simulated module or its wiring.

use std::{fmt, str::FromStr};

use crate::{
    Bus, Layout, Line, Memory, Nanos, ParseError,
    parse::{lookup, serde_as_text},
};

/// One fault, spelled as in `stuck-low:D5` or `ddram-bit:0x45:3:0`.
///
/// RAM addresses of a 40x4 module's second controller have 0x80 added.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The line is shorted to ground.
    StuckLow(Line),
    /// The line is shorted to the supply.
    StuckHigh(Line),
    /// The wire is broken.
    Open(Line),
    /// The lines touch, and a low wins.
    Short(Line, Line),
    /// The wires are crossed.
    Swap(Line, Line),
    /// The module's RW pin is tied to ground in place of the host.
    RwGrounded,
    /// No module is plugged in.
    Absent,
    /// The controller is busy for ever.
    BusyStuck,
    /// At this address, this bit always has this value.
    StuckBit(Memory, u8, u8, bool),
    /// Both addresses reach one cell.
    Alias(Memory, u8, u8),
    /// When this bit rises at the first address, it flips at the second.
    Coupling(Memory, u8, u8, u8),
    /// Clear leaves the address counter where it was.
    ClearKeepsAddress,
    /// The module misses this strobe, counted from 1.
    Slip(u64),
    /// The controller misses enable pulses shorter than this.
    SlowEnable(Nanos),
    /// The power-on reset lasts this long.
    SlowStart(Nanos),
    /// The backpack answers at this I2C address.
    BackpackAddress(u8),
    /// The backpack is of this kind.
    BackpackMap(Bus),
}

/// The words after a fault's name.
struct Arguments<'a>(std::str::Split<'a, char>);

type Parser = fn(&mut Arguments<'_>) -> Result<Fault, ParseError>;

/// Each fault's example, and its parser.
const FORMS: &[(&str, Parser)] = &[
    ("stuck-low:D5", |a| Ok(Fault::StuckLow(a.parse()?))),
    ("stuck-high:RS", |a| Ok(Fault::StuckHigh(a.parse()?))),
    ("open:E", |a| Ok(Fault::Open(a.parse()?))),
    ("short:D4:D5", |a| {
        a.pair(Arguments::parse).map(|(x, y)| Fault::Short(x, y))
    }),
    ("swap:D5:D6", |a| {
        a.pair(Arguments::parse).map(|(x, y)| Fault::Swap(x, y))
    }),
    ("rw-grounded", |_| Ok(Fault::RwGrounded)),
    ("absent", |_| Ok(Fault::Absent)),
    ("busy-stuck", |_| Ok(Fault::BusyStuck)),
    ("ddram-bit:0x45:3:0", |a| a.stuck_bit(Memory::Ddram)),
    ("cgram-bit:0x11:2:1", |a| a.stuck_bit(Memory::Cgram)),
    ("ddram-alias:0x05:0x25", |a| a.alias(Memory::Ddram)),
    ("cgram-alias:0x05:0x25", |a| a.alias(Memory::Cgram)),
    ("ddram-coupling:0x05:0x06:3", |a| a.coupling(Memory::Ddram)),
    ("cgram-coupling:0x05:0x06:3", |a| a.coupling(Memory::Cgram)),
    ("clear-keeps-address", |_| Ok(Fault::ClearKeepsAddress)),
    ("slip:500", |a| {
        Ok(Fault::Slip(a.number(1, u64::from(u32::MAX))?))
    }),
    ("slow-enable:400ns", |a| Ok(Fault::SlowEnable(a.parse()?))),
    ("slow-start:25ms", |a| Ok(Fault::SlowStart(a.parse()?))),
    ("backpack-address:0x3F", |a| {
        Ok(Fault::BackpackAddress(a.number(0x08, 0x77)? as u8))
    }),
    ("backpack-map:pcf8574-mjkdz", |a| {
        Ok(Fault::BackpackMap(a.parse()?))
    }),
];

impl Arguments<'_> {
    fn word(&mut self) -> &str {
        self.0.next().unwrap_or_default().trim()
    }

    fn parse<T: FromStr<Err = ParseError>>(&mut self) -> Result<T, ParseError> {
        self.word().parse()
    }

    fn number(&mut self, least: u64, most: u64) -> Result<u64, ParseError> {
        let word = self.word().to_lowercase();
        let number = word
            .strip_prefix("0x")
            .map_or_else(|| word.parse(), |hex| u64::from_str_radix(hex, 16));
        number
            .ok()
            .filter(|number| (least..=most).contains(number))
            .ok_or_else(|| {
                ParseError::new(
                    format!("`{word}` does not fit here"),
                    format!("give a number from {least} to {most}"),
                )
            })
    }

    fn address(&mut self, memory: Memory) -> Result<u8, ParseError> {
        let address = self.number(0, 0xFF)? as u8;
        let (exists, cure) = match memory {
            Memory::Cgram => (address & 0x7F < 0x40, "use 0x00-0x3F"),
            Memory::Ddram => (
                Layout::TwoLines.cell_in_any(address & 0x7F).is_some(),
                "use 0x00-0x27 or 0x40-0x67",
            ),
        };
        exists
            .then_some(address)
            .ok_or_else(|| ParseError::new(format!("{memory} has no address {address:#04x}"), cure))
    }

    fn pair<T: PartialEq>(
        &mut self,
        one: impl Fn(&mut Self) -> Result<T, ParseError>,
    ) -> Result<(T, T), ParseError> {
        let pair = (one(self)?, one(self)?);
        if pair.0 == pair.1 {
            Err(ParseError::new(
                "both ends are the same",
                "name two different ones",
            ))
        } else {
            Ok(pair)
        }
    }

    fn stuck_bit(&mut self, memory: Memory) -> Result<Fault, ParseError> {
        Ok(Fault::StuckBit(
            memory,
            self.address(memory)?,
            self.number(0, 7)? as u8,
            self.number(0, 1)? == 1,
        ))
    }

    fn alias(&mut self, memory: Memory) -> Result<Fault, ParseError> {
        self.pair(|a| a.address(memory))
            .map(|(x, y)| Fault::Alias(memory, x, y))
    }

    fn coupling(&mut self, memory: Memory) -> Result<Fault, ParseError> {
        let (from, to) = self.pair(|a| a.address(memory))?;
        Ok(Fault::Coupling(memory, from, to, self.number(0, 7)? as u8))
    }
}

impl FromStr for Fault {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut arguments = Arguments(text.split(':'));
        let table: Vec<_> = FORMS
            .iter()
            .map(|form| (form, form.0.split(':').next().unwrap_or_default()))
            .collect();
        let (example, parser) = lookup("fault", arguments.word(), &table)?;
        if text.split(':').count() != example.split(':').count() {
            let problem = format!("`{}` has the wrong number of parts", text.escape_debug());
            return Err(ParseError::new(problem, format!("write it like {example}")));
        }
        parser(&mut arguments)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ram = |memory: &Memory| memory.to_string().to_lowercase();
        match self {
            Self::StuckLow(line) => write!(f, "stuck-low:{line}"),
            Self::StuckHigh(line) => write!(f, "stuck-high:{line}"),
            Self::Open(line) => write!(f, "open:{line}"),
            Self::Short(a, b) => write!(f, "short:{a}:{b}"),
            Self::Swap(a, b) => write!(f, "swap:{a}:{b}"),
            Self::RwGrounded => f.write_str("rw-grounded"),
            Self::Absent => f.write_str("absent"),
            Self::BusyStuck => f.write_str("busy-stuck"),
            Self::StuckBit(memory, at, bit, high) => {
                write!(f, "{}-bit:{at:#04X}:{bit}:{}", ram(memory), u8::from(*high))
            }
            Self::Alias(memory, a, b) => write!(f, "{}-alias:{a:#04X}:{b:#04X}", ram(memory)),
            Self::Coupling(memory, a, b, bit) => {
                write!(f, "{}-coupling:{a:#04X}:{b:#04X}:{bit}", ram(memory))
            }
            Self::ClearKeepsAddress => f.write_str("clear-keeps-address"),
            Self::Slip(strobe) => write!(f, "slip:{strobe}"),
            Self::SlowEnable(time) => write!(f, "slow-enable:{}ns", time.0),
            Self::SlowStart(time) => write!(f, "slow-start:{}ms", time.0 as f64 / 1e6),
            Self::BackpackAddress(address) => write!(f, "backpack-address:{address:#04X}"),
            Self::BackpackMap(bus) => write!(f, "backpack-map:{bus}"),
        }
    }
}

serde_as_text!(Fault);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_is_spelled_back_as_written() {
        for (example, _) in FORMS {
            assert_eq!(example.parse::<Fault>().unwrap().to_string(), *example);
        }
    }

    #[rstest::rstest]
    #[case("stuck-lo:D5", "did you mean `stuck-low`")]
    #[case("open", "like open:E")]
    #[case("open:D8", "unknown line")]
    #[case("swap:D5:d5", "two different")]
    #[case("ddram-bit:0x68:0:0", "no address 0x68")]
    #[case("cgram-bit:0x40:0:0", "no address 0x40")]
    #[case("ddram-bit:0:8:0", "from 0 to 7")]
    #[case("slip:0", "from 1")]
    fn a_bad_fault_names_its_cure(#[case] text: &str, #[case] cure: &str) {
        assert!(
            text.parse::<Fault>()
                .unwrap_err()
                .to_string()
                .contains(cure)
        );
    }
}
