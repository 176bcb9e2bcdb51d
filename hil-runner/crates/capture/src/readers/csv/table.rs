//! Where a CSV's rows begin, and what the lines above them say of each column.

use std::collections::BTreeSet;

use super::{
    field,
    lines::{self, Line},
};
use crate::time::TimeUnit;

/// Of two that serve equally well, the later is taken.
pub const DELIMITERS: [u8; 4] = *b",|;\t";
/// So many levels make a line a row of samples.
const FEWEST_LEVELS: usize = 2;
/// What sigrok puts in a row of units, besides the unit of time.
const SIGROK_UNITS: [&str; 2] = ["logic", "Trigger"];

pub type Row = Vec<String>;

pub struct Table {
    pub delimiter: u8,
    pub names: Option<Row>,
    pub units: Option<Row>,
    /// The rows in the head of the file. There is at least one.
    pub first_rows: Vec<Row>,
    /// Where the first of them begins.
    pub start: usize,
    pub lines_before: usize,
}

impl Table {
    /// `head` is how the file begins. Other text may come before the table.
    pub fn find(head: &[u8]) -> Option<Self> {
        let lines = lines::split(head);
        let (first, delimiter) = find_first_row(&lines)?;
        let (above, rows) = lines.split_at(first);

        let mut table = Self {
            delimiter,
            names: None,
            units: None,
            first_rows: Vec::new(),
            start: rows[0].start,
            lines_before: rows[0].number - 1,
        };
        // The head may end in the middle of its last line.
        for line in &rows[..(rows.len() - 1).max(1)] {
            table.first_rows.push(split(&line.text, delimiter));
        }
        for line in above.iter().rev() {
            let row = split(&line.text, delimiter);
            if could_be_names(&row) && !line.text.starts_with("; ") {
                table.names = Some(row);
                break;
            }
            if could_be_units(&row) {
                table.units = Some(row);
            }
        }
        Some(table)
    }

    /// The fields of a column in the first rows.
    pub fn column(&self, index: usize) -> impl Iterator<Item = &str> {
        let fields = self.first_rows.iter().filter_map(move |row| row.get(index));
        fields.map(String::as_str)
    }
}

fn find_first_row(lines: &[Line]) -> Option<(usize, u8)> {
    let mut follows_word_title = false;
    for (index, line) in lines.iter().enumerate().take(lines::MOST_OPENING_LINES) {
        if line.text.contains('\0') {
            return None;
        }
        let delimiter = DELIMITERS.into_iter().max_by_key(|delimiter| {
            let row = split(&line.text, *delimiter);
            (count_levels(&row), row.len())
        })?;
        let row = split(&line.text, delimiter);
        if follows_word_title || is_row_of_samples(&row) {
            return Some((index, delimiter));
        }
        follows_word_title = row.iter().any(|name| is_word_title(name));
    }
    None
}

fn split(line: &str, delimiter: u8) -> Row {
    let mut is_quoted = false;
    let is_separator = |character: char| {
        is_quoted ^= character == '"';
        character == char::from(delimiter) && !is_quoted
    };
    let mut row = Row::new();
    for text in line.split(is_separator) {
        let cleaned = field::clean(text.as_bytes());
        row.push(String::from_utf8_lossy(cleaned).into_owned());
    }
    row
}

/// A dash is left out, since it may be a row of units' way to say that there is none.
fn count_levels(row: &Row) -> usize {
    let is_level = |text: &&String| *text != "-" && field::level(text.as_bytes()).is_some();
    row.iter().filter(is_level).count()
}

/// Channels may be named by their numbers, of which two look like levels.
fn is_row_of_samples(row: &Row) -> bool {
    let has_title = row
        .iter()
        .any(|text| is_time_title(text) || unit_in(text).is_some());
    let is_numbering = row.starts_with(&["0", "1", "2", "3"].map(String::from));
    count_levels(row) >= FEWEST_LEVELS && !has_title && !is_numbering
}

/// Names differ from each other, and the units of logic channels do not.
fn could_be_names(row: &Row) -> bool {
    let mut names: BTreeSet<&str> = row.iter().map(String::as_str).collect();
    names.retain(|name| !name.is_empty() && !SIGROK_UNITS.contains(name));
    names.retain(|name| !is_time_title(name) && unit_in(name).is_none());
    names.len() > 1 || names.into_iter().any(is_word_title)
}

fn could_be_units(row: &Row) -> bool {
    let is_unit = |text: &String| SIGROK_UNITS.contains(&text.as_str()) || unit_in(text).is_some();
    row.len() > 1 && row.iter().any(is_unit)
}

/// Saleae Logic 1 can put all channels in one number, under this title.
pub fn is_word_title(name: &str) -> bool {
    name.eq_ignore_ascii_case("Data[Hex]")
}

fn words(name: &str) -> Vec<String> {
    let is_gap = |character: char| character.is_ascii() && !character.is_ascii_alphanumeric();
    let words = name.split(is_gap).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

/// Such as `Time [s]`, `t`, `Sample Time` or `time_us`.
pub fn is_time_title(name: &str) -> bool {
    let words = words(name);
    let is_time = |word: &String| matches!(word.as_str(), "time" | "times" | "timestamp");
    words.iter().any(is_time) || words.first().is_some_and(|first| first == "t")
}

/// The unit in a title such as `Time [s]`, `(us)`, `microseconds` or `Sample number`.
pub fn unit_in(name: &str) -> Option<TimeUnit> {
    let words = words(name);
    let is_beside_unit = |word: &String| matches!(word.as_str(), "number" | "no" | "index");
    let mut units = words.iter().rev().filter_map(|word| word.parse().ok());
    if is_time_title(name) {
        // In `Sample Time` and `Time (sample_rate)`, samples are not the unit.
        let ends_with_samples = words.last().is_some_and(|last| last == "samples");
        return units.find(|unit| *unit != TimeUnit::Samples || ends_with_samples);
    }
    let other_words = words.iter().filter(|word| !is_beside_unit(word));
    if other_words.count() == 1 {
        return units.next();
    }
    None
}
