//! CSV as Saleae Logic and sigrok export it, and as spreadsheets save it again.

use std::{
    io::{BufRead, Read},
    path::Path,
};

use csv::ByteRecord;
use hd44780_model::Nanos;
use hil_console::Problem;

use super::{Changes, Header, Reader, Sample};

/// Stops a file with no line ends from filling the memory.
struct ShortLines<R> {
    stream: R,
    length: usize,
}

impl<R: Read> Read for ShortLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let read = self.stream.read(buffer)?;
        let after_last = buffer[..read]
            .iter()
            .rev()
            .position(|byte| matches!(byte, b'\n' | b'\r'));
        self.length = after_last.unwrap_or(self.length + read);
        if self.length > 1 << 20 {
            Err(std::io::Error::other("a line is too long"))
        } else {
            Ok(read)
        }
    }
}

/// Where a row's time comes from.
enum Clock {
    /// A column, and the nanoseconds in its unit.
    Column(usize, f64),
    /// Rows are samples, this many nanoseconds apart.
    Rows(f64),
}

pub struct Csv<'a> {
    path: &'a Path,
    rows: csv::Reader<ShortLines<Box<dyn BufRead>>>,
    titles: Vec<String>,
    header: Header,
    /// Each channel's column.
    columns: Vec<usize>,
    clock: Clock,
}

fn clean(field: &[u8]) -> &[u8] {
    let field = field.trim_ascii();
    field
        .strip_prefix(b"\"")
        .and_then(|field| field.strip_suffix(b"\""))
        .unwrap_or(field)
        .trim_ascii()
}

fn number(field: &[u8]) -> Option<f64> {
    let text = std::str::from_utf8(clean(field)).ok()?;
    text.parse()
        .or_else(|_| text.replace(',', ".").replace('\u{2212}', "-").parse())
        .ok()
        .filter(|number: &f64| number.is_finite())
}

fn level(field: &[u8]) -> Option<bool> {
    match clean(field) {
        b"0" => Some(false),
        b"1" => Some(true),
        word if word.eq_ignore_ascii_case(b"true") || word.eq_ignore_ascii_case(b"false") => {
            Some(word.len() == 4)
        }
        other => number(other)
            .filter(|it| *it == 0.0 || *it == 1.0)
            .map(|it| it == 1.0),
    }
}

/// The nanoseconds in the unit of a time column, from a title such as `Time [s]`.
fn time_unit(title: &str) -> Option<f64> {
    let title = title
        .to_lowercase()
        .replace(['\u{b5}', '\u{3bc}', '\u{FFFD}'], "u");
    let words: Vec<_> = title
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .collect();
    let unit = |word: &&str| {
        [
            ("ns", "nanoseconds", 1.0),
            ("us", "microseconds", 1e3),
            ("ms", "milliseconds", 1e6),
            ("s", "seconds", 1e9),
        ]
        .into_iter()
        .find(|it| it.0 == *word || it.1 == *word)
    };
    let is_time = words
        .first()
        .is_some_and(|word| word.starts_with("time") || *word == "t" || word.ends_with("seconds"));
    is_time.then(|| words.iter().find_map(unit).map_or(1e9, |it| it.2))
}

impl<'a> Csv<'a> {
    /// `head` is how the file begins. Titles and comments may come before the row of names.
    pub fn open(
        path: &'a Path,
        head: &str,
        stream: Box<dyn BufRead>,
        period: Option<Nanos>,
    ) -> Result<Self, Problem> {
        let lines: Vec<_> = head
            .split(['\n', '\r'])
            .filter(|line| line.contains(char::is_alphanumeric))
            .collect();
        let fields = |line: &str, delimiter: char| {
            line.split(delimiter)
                .map(|field| String::from_utf8_lossy(clean(field.as_bytes())).into_owned())
                .collect::<Vec<_>>()
        };
        let names_row = |(index, line): (usize, &&str)| {
            let delimiter = [' ', '|', ',', ';', '\t'].into_iter().max_by_key(|it| {
                line.matches(*it)
                    .count()
                    .min(if *it == ' ' { 0 } else { usize::MAX })
            })?;
            let numeric = |line: &&str| {
                fields(line, delimiter)
                    .iter()
                    .filter(|field| level(field.as_bytes()).is_some())
                    .count()
                    >= 2
            };
            let titles = fields(line, delimiter);
            let is_last_text = lines.get(index + 1).is_none_or(numeric)
                && titles
                    .iter()
                    .any(|title| title.contains(char::is_alphabetic));
            (titles.len() >= 3 && is_last_text && !line.contains('\0') && !line.starts_with("; "))
                .then_some((delimiter, titles))
        };
        let Some((delimiter, titles)) = lines.iter().enumerate().take(200).find_map(names_row)
        else {
            return Err(Problem::in_file(
                path,
                "is not a capture in a known format",
                "no channels were found; give a VCD, a sigrok .sr, or a CSV export with a row of names",
            ));
        };
        let stated = lines
            .iter()
            .take(200)
            .find_map(|line| super::hertz(line.to_lowercase().split_once("samplerate:")?.1));
        let time = titles
            .iter()
            .enumerate()
            .find_map(|(column, title)| Some((column, time_unit(title)?)));
        let is_channel = |(column, title): &(usize, &String)| {
            !title.is_empty() && time.is_none_or(|time| time.0 != *column)
        };
        let (columns, channels): (_, Vec<_>) = titles
            .iter()
            .enumerate()
            .filter(is_channel)
            .map(|(column, title)| (column, title.clone()))
            .unzip();
        let clock = match (
            time,
            period
                .map(|period| period.0 as f64)
                .or(stated.map(|hertz| 1e9 / hertz)),
        ) {
            (Some((column, unit)), _) => Clock::Column(column, unit),
            (None, Some(period)) => Clock::Rows(period),
            _ => {
                return Err(Problem::in_file(
                    path,
                    "has no time column",
                    format!(
                        "name one `Time [s]`, or give --sample-rate; the channels are {}",
                        channels.join(", ")
                    ),
                ));
            }
        };
        // No field holds a line end, so quotes count only where a decimal comma needs them.
        let rows = csv::ReaderBuilder::new()
            .delimiter(delimiter as u8)
            .has_headers(false)
            .flexible(true)
            .quoting(delimiter == ',')
            .from_reader(ShortLines { stream, length: 0 });
        Ok(Self {
            path,
            rows,
            titles,
            header: Header {
                channels,
                period: stated.map(super::period_of),
                sampled: true,
            },
            columns,
            clock,
        })
    }
}

impl Reader for Csv<'_> {
    fn header(&mut self) -> &mut Header {
        &mut self.header
    }

    fn read(
        &mut self,
        masks: &[u16],
        sink: &mut dyn FnMut(Sample),
    ) -> Result<Option<String>, Problem> {
        let wanted: Vec<_> = self
            .columns
            .iter()
            .zip(masks)
            .filter(|(_, mask)| **mask != 0)
            .collect();
        let mut changes = Changes { sink, last: None };
        let (mut row, mut named, mut count) = (ByteRecord::new(), false, 0_u64);
        let (mut origin, mut pending, mut bad) = (None, None::<(Nanos, u16)>, None);
        loop {
            let more = self.rows.read_byte_record(&mut row);
            let line = row.position().map_or(0, |position| position.line()) as usize;
            let is_titles = || {
                row.iter()
                    .zip(&self.titles)
                    .all(|(field, title)| String::from_utf8_lossy(clean(field)) == *title)
                    && row.len() > 1
            };
            match more {
                Ok(true)
                    if row.iter().all(|field| clean(field).is_empty())
                        || row.as_slice().starts_with(b"#") =>
                {
                    continue;
                }
                Ok(true) if !named => named = is_titles(),
                Ok(true) => {
                    let levels = wanted.iter().try_fold(0, |levels, (column, mask)| {
                        Some(if level(row.get(**column)?)? {
                            levels | **mask
                        } else {
                            levels
                        })
                    });
                    let ns = match self.clock {
                        Clock::Column(column, unit) => {
                            row.get(column).and_then(number).map(|time| time * unit)
                        }
                        Clock::Rows(period) => Some(count as f64 * period),
                    };
                    // Times before an analyser's trigger are negative.
                    let time = ns
                        .map(|ns| Nanos((ns - *origin.get_or_insert(ns.min(0.0))).round() as u64));
                    let fits = row
                        .iter()
                        .skip(self.titles.len())
                        .all(|field| clean(field).is_empty());
                    match (
                        time.zip(levels)
                            .filter(|(time, _)| fits && pending.is_none_or(|last| *time >= last.0)),
                        bad,
                    ) {
                        (None, _) if is_titles() => {}
                        (None, _) => bad = bad.or(Some(line)),
                        // Only the end of a file can be cut short. A bad row amid good ones would hide a transfer.
                        (Some(_), Some(line)) => {
                            let cure = "each row needs a time that does not run backwards, then 0 or 1 for each channel";
                            return Err(Problem::on_line(
                                self.path,
                                line,
                                "this row cannot be read",
                                cure,
                            ));
                        }
                        (Some(sample), None) => {
                            pending
                                .replace(sample)
                                .filter(|last| last.0 < sample.0)
                                .into_iter()
                                .for_each(|(time, levels)| changes.push(time, levels));
                            count += 1;
                        }
                    }
                }
                end => {
                    pending
                        .into_iter()
                        .for_each(|(time, levels)| changes.push(time, levels));
                    return match bad.or(end.err().map(|_| line)) {
                        Some(line) if count == 0 => Err(Problem::on_line(
                            self.path,
                            line,
                            "this row cannot be read",
                            "with decimal commas, put semicolons between the columns; each channel needs 0 or 1",
                        )),
                        bad => Ok(bad.map(|line| {
                            format!("the capture is truncated or damaged, so it was read only as far as line {line}")
                        })),
                    };
                }
            }
        }
    }
}
