//! Finding a CSV's row of names, its time column and its rate, in the way that the file begins.

use super::field;
use crate::rate::Rate;

/// How many lines of titles and comments are searched.
const MOST_OPENING_LINES: usize = 200;
/// Of two that are equally common in a line, the later is taken.
const DELIMITERS: [u8; 4] = *b"|,;\t";
/// A time, SDA and SCL.
const FEWEST_COLUMNS: usize = 3;
/// So many levels make a line a row of samples.
const FEWEST_LEVELS: usize = 2;

/// The micro sign, the Greek letter, and what is left of either in an unknown code page.
const MICRO_SIGNS: [char; 3] = ['\u{b5}', '\u{3bc}', char::REPLACEMENT_CHARACTER];
const NANOS_PER_SECOND: f64 = 1e9;

/// The row of names, and what the lines around it say.
pub struct Titles {
    pub delimiter: u8,
    pub names: Vec<String>,
    /// The rate, if a comment gives one.
    pub rate: Option<Rate>,
}

#[derive(Clone, Copy)]
pub struct TimeColumn {
    pub index: usize,
    pub nanos_per_unit: f64,
}

impl Titles {
    /// `head` is how the file begins. Other text may come before the row of names.
    pub fn find(head: &str) -> Option<Self> {
        let lines: Vec<&str> = head
            .split(['\n', '\r'])
            .filter(|line| line.contains(char::is_alphanumeric))
            .collect();
        let opening = &lines[..lines.len().min(MOST_OPENING_LINES)];

        for (index, line) in opening.iter().enumerate() {
            let delimiter = commonest_delimiter(line)?;
            let names = split(line, delimiter);
            let is_last_text = match lines.get(index + 1) {
                Some(next) => holds_levels(next, delimiter),
                None => true,
            };
            if is_last_text && could_be_names(line, &names) {
                return Some(Self {
                    delimiter,
                    names,
                    rate: opening.iter().find_map(|line| stated_rate(line)),
                });
            }
        }
        None
    }

    pub fn time_column(&self) -> Option<TimeColumn> {
        for (index, name) in self.names.iter().enumerate() {
            if let Some(nanos_per_unit) = time_unit(name) {
                return Some(TimeColumn {
                    index,
                    nanos_per_unit,
                });
            }
        }
        None
    }
}

fn commonest_delimiter(line: &str) -> Option<u8> {
    DELIMITERS
        .into_iter()
        .max_by_key(|delimiter| line.matches(char::from(*delimiter)).count())
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    let mut fields = Vec::new();
    for text in line.split(char::from(delimiter)) {
        let cleaned = field::clean(text.as_bytes());
        fields.push(String::from_utf8_lossy(cleaned).into_owned());
    }
    fields
}

fn holds_levels(line: &str, delimiter: u8) -> bool {
    let fields = split(line, delimiter);
    let levels = fields
        .iter()
        .filter_map(|text| field::level(text.as_bytes()));
    levels.count() >= FEWEST_LEVELS
}

fn could_be_names(line: &str, names: &[String]) -> bool {
    let is_binary = line.contains('\0');
    let is_sigrok_comment = line.starts_with("; ");
    if is_binary || is_sigrok_comment || names.len() < FEWEST_COLUMNS {
        return false;
    }
    names.iter().any(|name| name.contains(char::is_alphabetic))
}

/// From a comment such as sigrok's `; Samplerate: 1 MHz`.
fn stated_rate(line: &str) -> Option<Rate> {
    let line = line.to_lowercase();
    let (_, rate) = line.split_once("samplerate:")?;
    Rate::parse(rate)
}

/// The nanoseconds in the unit of a time column, from a name such as `Time [s]`. A time with no
/// unit is in seconds.
fn time_unit(name: &str) -> Option<f64> {
    let name = name.to_lowercase().replace(MICRO_SIGNS, "u");
    let words: Vec<&str> = name
        .split(|character: char| !character.is_alphabetic())
        .filter(|word| !word.is_empty())
        .collect();
    let first = *words.first()?;
    let is_time = first == "t" || first.starts_with("time") || first.ends_with("seconds");
    if !is_time {
        return None;
    }
    let stated = words.into_iter().find_map(nanos_in);
    Some(stated.unwrap_or(NANOS_PER_SECOND))
}

fn nanos_in(unit: &str) -> Option<f64> {
    match unit {
        "ns" | "nanoseconds" => Some(1.0),
        "us" | "microseconds" => Some(1e3),
        "ms" | "milliseconds" => Some(1e6),
        "s" | "seconds" => Some(NANOS_PER_SECOND),
        _ => None,
    }
}
