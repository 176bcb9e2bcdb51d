//! The header of a VCD: its variables, its unit of time, and what wrote it.

use super::{timescale::Timescale, words::Words};
use crate::{error::CaptureError, rate::Rate, readers::Header};

/// No sound header is larger.
const MOST_CHANNELS: usize = 100_000;
/// The higher bits of a wider variable are left out.
const WIDEST_VARIABLE: usize = 64;

pub struct Definitions {
    pub header: Header,
    /// One for each channel.
    pub sources: Vec<Source>,
    pub timescale: Timescale,
}

/// The bit of a variable that a channel is.
pub struct Source {
    /// What stands for the variable in a value change.
    pub id: Vec<u8>,
    /// From 0 for the last digit of a value.
    pub bit: usize,
}

impl Definitions {
    /// Reads as far as the first value change.
    pub fn read(words: &mut Words) -> Result<Self, CaptureError> {
        let mut definitions = Self {
            header: Header::default(),
            sources: Vec::new(),
            timescale: Timescale::ONE_NANOSECOND,
        };
        while let Some(word) = words.next()? {
            if !word.starts_with(b"$") {
                continue;
            }
            let keyword = word.to_ascii_lowercase();
            let Some(section) = words.section()? else {
                break;
            };
            match keyword.as_slice() {
                b"$enddefinitions" => return Ok(definitions.finish()),
                b"$timescale" => {
                    let line = words.line();
                    definitions.timescale = Timescale::parse(&section.concat())
                        .ok_or(CaptureError::BadTimescale { line })?;
                }
                b"$var" if definitions.sources.len() < MOST_CHANNELS => {
                    definitions.declare(&section);
                }
                _ => definitions.look_for_analyser(&section),
            }
        }
        Err(CaptureError::HeaderCutShort {
            line: words.line(),
            channels: definitions.header.channels,
        })
    }

    /// A vector becomes one channel for each bit, so `D [7:4]` gives D4 to D7.
    fn declare(&mut self, section: &[String]) {
        let [_kind, width, id, name @ ..] = section else {
            return;
        };
        let name = name.join(" ");
        let width = width.parse().unwrap_or(1).min(WIDEST_VARIABLE);
        for bit in 0..width {
            self.header.channels.push(channel_name(&name, width, bit));
            self.sources.push(Source {
                id: id.as_bytes().to_vec(),
                bit,
            });
        }
    }

    /// Analysers sign their exports, and sigrok adds `Acquisition with 8/8 channels at 1 MHz`.
    fn look_for_analyser(&mut self, section: &[String]) {
        let text = section.join(" ").to_lowercase();
        if text.contains("sigrok") || text.contains("saleae") {
            self.header.is_sampled = true;
        }
        if let Some((_, rate)) = text.split_once(" channels at ")
            && let Some(rate) = Rate::parse(rate)
        {
            self.header.is_sampled = true;
            self.header.period.get_or_insert(rate.period());
        }
    }

    fn finish(mut self) -> Self {
        // Times in a coarse unit are rounded, whoever wrote them.
        if self.header.period.is_none() {
            self.header.period = self.timescale.coarse_tick();
        }
        self
    }
}

/// The name for one bit of a variable such as `RS`, `D [3]`, `D [7:4]` or `D [0:7]`.
fn channel_name(variable: &str, width: usize, bit: usize) -> String {
    let (stem, range) = match variable.split_once('[') {
        Some((stem, range)) => (stem.trim(), range.trim_end_matches(']')),
        None => (variable, ""),
    };
    let ends: Vec<usize> = range
        .split(':')
        .filter_map(|end| end.trim().parse::<u16>().ok())
        .map(usize::from)
        .collect();
    let number = match ends[..] {
        [] if width == 1 => return variable.to_owned(),
        [] => bit,
        [left, right] if left < right => right.saturating_sub(bit),
        [.., right] => right + bit,
    };
    format!("{stem}{number}")
}
