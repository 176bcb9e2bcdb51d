//! Where a CSV's rows begin, and what the lines above them say of each column.

use std::collections::BTreeSet;

use super::{
    field,
    lines::{self, Line},
    title,
};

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

    /// The numbers in a column of the first rows.
    pub fn numbers(&self, index: usize) -> impl Iterator<Item = f64> {
        let fields = self.column(index);
        fields.filter_map(|text| field::number(text.as_bytes()))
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
        follows_word_title = row.iter().any(|name| title::is_hex_word(name));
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
        .any(|text| title::is_time(text) || title::unit(text).is_some());
    let is_numbering = row.starts_with(&["0", "1", "2", "3"].map(String::from));
    count_levels(row) >= FEWEST_LEVELS && !has_title && !is_numbering
}

/// Names differ from each other, and the units of logic channels do not.
fn could_be_names(row: &Row) -> bool {
    let mut names: BTreeSet<&str> = row.iter().map(String::as_str).collect();
    names.retain(|name| !name.is_empty() && !SIGROK_UNITS.contains(name));
    names.retain(|name| !title::is_time(name) && title::unit(name).is_none());
    names.len() > 1 || names.into_iter().any(title::is_hex_word)
}

fn could_be_units(row: &Row) -> bool {
    let is_unit =
        |text: &String| SIGROK_UNITS.contains(&text.as_str()) || title::unit(text).is_some();
    row.len() > 1 && row.iter().any(is_unit)
}
