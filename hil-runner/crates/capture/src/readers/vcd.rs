//! Value change dumps. The reader is our own so that it can stream without allocating, and keep what precedes damage.

use std::{
    collections::HashMap,
    io::{self, BufRead},
    path::Path,
};

use hd44780_model::{Line, Lines, Nanos};
use hil_console::Problem;

use super::{Changes, Header, Reader, Sample};

/// No sound word is longer, nor any header larger.
const LONGEST_WORD: usize = 1 << 16;
const MOST_CHANNELS: usize = 100_000;

/// Splits a stream at white space, without copying.
struct Words {
    stream: Box<dyn BufRead>,
    buffer: Vec<u8>,
    at: usize,
    line: usize,
    /// The last word ran into the end of the file.
    unfinished: bool,
}

impl Words {
    #[inline]
    fn next(&mut self) -> io::Result<Option<&[u8]>> {
        loop {
            while let Some(byte) = self.buffer.get(self.at).filter(|byte| **byte <= b' ') {
                self.line += usize::from(*byte == b'\n');
                self.at += 1;
            }
            let start = self.at;
            if let Some(length) = self.buffer[start..].iter().position(|byte| *byte <= b' ') {
                self.at += length;
                return Ok(Some(&self.buffer[start..self.at]));
            }
            if !self.refill()? {
                self.at = self.buffer.len();
                self.unfinished |= !self.buffer.is_empty();
                return Ok(Some(&self.buffer[..]).filter(|word| !word.is_empty()));
            }
        }
    }

    #[cold]
    fn refill(&mut self) -> io::Result<bool> {
        self.buffer.drain(..std::mem::take(&mut self.at));
        let more = if self.buffer.len() > LONGEST_WORD {
            &[]
        } else {
            self.stream.fill_buf()?
        };
        let length = more.len();
        self.buffer.extend(more);
        self.stream.consume(length);
        Ok(length > 0)
    }

    /// The words up to `$end`, or `None` if the file ends first.
    fn section(&mut self) -> io::Result<Option<Vec<String>>> {
        let mut words = Vec::new();
        while let Some(word) = self.next()? {
            if word == b"$end" {
                return Ok(Some(words));
            } else if words.len() < 64 {
                words.push(String::from_utf8_lossy(word).into_owned());
            }
        }
        Ok(None)
    }
}

pub struct Vcd<'a> {
    path: &'a Path,
    words: Words,
    header: Header,
    /// For each channel, its variable's identifier and which bit of that it is.
    sources: Vec<(Vec<u8>, usize)>,
    /// Femtoseconds in one unit of time.
    unit_fs: u64,
}

impl<'a> Vcd<'a> {
    pub fn open(path: &'a Path, stream: Box<dyn BufRead>) -> Result<Self, Problem> {
        let words = Words {
            stream,
            buffer: Vec::new(),
            at: 0,
            line: 1,
            unfinished: false,
        };
        let mut vcd = Self {
            path,
            words,
            header: Header::default(),
            sources: Vec::new(),
            unit_fs: 1_000_000,
        };
        let unreadable = |error| hil_files::unreadable(path, &error);
        while let Some(keyword) = vcd
            .words
            .next()
            .map_err(unreadable)?
            .map(<[u8]>::to_ascii_lowercase)
        {
            if !keyword.starts_with(b"$") {
                continue;
            }
            let Some(words) = vcd.words.section().map_err(unreadable)? else {
                break;
            };
            match &keyword[..] {
                b"$enddefinitions" => {
                    // Times in a coarse unit are rounded, whoever wrote them.
                    let unit = Some(Nanos(vcd.unit_fs / 1_000_000)).filter(|unit| unit.0 > 1);
                    vcd.header.period = vcd.header.period.or(unit);
                    return Ok(vcd);
                }
                b"$timescale" => {
                    vcd.unit_fs = timescale(&words.concat()).ok_or_else(|| {
                        Problem::on_line(
                            path,
                            vcd.words.line,
                            "this is not a timescale",
                            "write it like `$timescale 1 ns $end`",
                        )
                    })?
                }
                b"$var" if vcd.sources.len() < MOST_CHANNELS => vcd.declare(&words),
                _ => {
                    let text = words.join(" ").to_lowercase();
                    let rate = text
                        .split_once(" channels at ")
                        .and_then(|(_, rate)| super::parse_rate(rate).ok());
                    vcd.header.period = vcd.header.period.or(rate);
                    vcd.header.sampled |=
                        rate.is_some() || text.contains("sigrok") || text.contains("saleae");
                }
            }
        }
        let cure = format!(
            "export it again; the channels so far are {}",
            crate::channels::list(&vcd.header.channels)
        );
        Err(Problem::on_line(
            path,
            vcd.words.line,
            "the file ends inside its header",
            cure,
        ))
    }

    /// A vector becomes one channel for each bit, so `D [7:4]` gives D4 to D7.
    fn declare(&mut self, words: &[String]) {
        let [_, width, id, name @ ..] = words else {
            return;
        };
        let (name, width) = (name.join(" "), width.parse::<usize>().unwrap_or(1).min(64));
        let (stem, range) = name
            .split_once('[')
            .map_or((name.as_str(), ""), |(stem, range)| {
                (stem.trim(), range.trim_end_matches(']'))
            });
        let ends: Vec<usize> = range
            .split(':')
            .filter_map(|end| end.trim().parse::<u16>().ok().map(usize::from))
            .collect();
        for bit in 0..width {
            self.header.channels.push(match ends[..] {
                [] if width == 1 => name.clone(),
                [left, right] if left < right => format!("{stem}{}", right.saturating_sub(bit)),
                _ => format!("{stem}{}", ends.last().unwrap_or(&0) + bit),
            });
            self.sources.push((id.clone().into_bytes(), bit));
        }
    }

    /// Gives the reason, if it stops before the end.
    fn scan(
        &mut self,
        masks: &[u16],
        changes: &mut Changes<'_>,
    ) -> io::Result<Option<&'static str>> {
        let mut variables = HashMap::<Vec<u8>, Vec<(usize, u16)>>::new();
        let mut one_letter = [0_u16; 256];
        for ((id, bit), mask) in self
            .sources
            .iter()
            .zip(masks)
            .filter(|(_, mask)| **mask != 0)
        {
            variables.entry(id.clone()).or_default().push((*bit, *mask));
            if let ([letter], 0) = (&id[..], bit) {
                one_letter[usize::from(*letter)] |= mask;
            }
        }
        let (mut time, mut levels, mut seen) = (Nanos::ZERO, 0, false);
        // A floating line rests on the controller's pull-up, but E has none.
        let set = |levels: u16, mask: u16, value: u8| match value {
            b'1' | b'h' | b'H' => levels | mask,
            b'z' | b'Z' => levels & !mask | mask & !Lines::from(Line::E).with(Line::E2, true).0,
            _ => levels & !mask,
        };
        let mut value = Vec::new();
        let stopped = loop {
            let Some(word) = self.words.next()? else {
                break self
                    .words
                    .unfinished
                    .then_some("ends in the middle of a line");
            };
            match word {
                [b'#', digits @ ..] => {
                    let digit = |sum: u64, digit: &u8| {
                        sum.checked_mul(10)?
                            .checked_add(digit.checked_sub(b'0').filter(|it| *it < 10)?.into())
                    };
                    let ticks = digits.iter().try_fold(0, digit);
                    let next = ticks.map(|ticks| match self.unit_fs {
                        unit @ 1_000_000.. => Nanos(ticks.saturating_mul(unit / 1_000_000)),
                        unit => Nanos(ticks / (1_000_000 / unit)),
                    });
                    let Some(next) = next.filter(|next| *next >= time) else {
                        break Some("has a time that is cut short or runs backwards");
                    };
                    if next > time && seen {
                        changes.push(time, levels);
                    }
                    time = next;
                }
                [
                    level @ (b'0' | b'1' | b'x' | b'X' | b'z' | b'Z' | b'h' | b'H' | b'l' | b'L'
                    | b'u' | b'U'),
                    id @ ..,
                ] if !id.is_empty() => {
                    let mask = if let [letter] = id {
                        one_letter[usize::from(*letter)]
                    } else {
                        variables.get(id).map_or(0, |bits| bits[0].1)
                    };
                    (levels, seen) = (set(levels, mask, *level), true);
                }
                [kind @ (b'b' | b'B' | b'r' | b'R' | b's' | b'S'), bits @ ..] => {
                    value.clear();
                    value.extend(
                        bits.iter()
                            .rev()
                            .filter(|_| kind.eq_ignore_ascii_case(&b'b')),
                    );
                    let Some(id) = self.words.next()? else {
                        break Some("ends in the middle of a line");
                    };
                    let padding = value
                        .last()
                        .copied()
                        .filter(|top| *top != b'1')
                        .unwrap_or(b'0');
                    let bits = variables.get(id).into_iter().flatten();
                    (levels, seen) = (
                        bits.fold(levels, |levels, (bit, mask)| {
                            set(levels, *mask, value.get(*bit).copied().unwrap_or(padding))
                        }),
                        true,
                    );
                }
                b"$comment" => drop(self.words.section()?),
                [b'$', ..] => {}
                _ => break Some("has something that is not a value change"),
            }
        };
        changes.push(time, levels);
        Ok(stopped)
    }
}

fn timescale(text: &str) -> Option<u64> {
    let text = text.to_lowercase();
    let (number, unit) = text.split_at(text.find(|c: char| c.is_alphabetic())?);
    let power = ["fs", "ps", "ns", "us", "ms", "s"]
        .iter()
        .position(|known| *known == unit.replace(['\u{b5}', '\u{3bc}'], "u"))?;
    number
        .parse::<u64>()
        .ok()
        .filter(|number| (1..=1_000).contains(number))
        .map(|number| number * 1_000_u64.pow(power as u32))
}

impl Reader for Vcd<'_> {
    fn header(&mut self) -> &mut Header {
        &mut self.header
    }

    fn read(
        &mut self,
        masks: &[u16],
        sink: &mut dyn FnMut(Sample),
    ) -> Result<Option<String>, Problem> {
        let stopped = self
            .scan(masks, &mut Changes { sink, last: None })
            .map_err(|error| hil_files::unreadable(self.path, &error))?;
        Ok(stopped.map(|why| {
            format!(
                "the capture is truncated or damaged: at line {} it {why}, so it was read only that far",
                self.words.line
            )
        }))
    }
}
