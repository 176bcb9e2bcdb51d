//! Which column of a CSV is the time, and which are channels.

use super::{comments::Comments, table::Table, title};
use crate::{channels::Variable, error::CaptureError, time::TimeUnit};

/// The most channels that a Saleae analyser has.
const WORD_BITS: u32 = 16;

pub struct Columns {
    pub time: Option<TimeColumn>,
    /// A variable's `net` is its column. One that is wider than a bit is written in hex.
    pub variables: Vec<Variable>,
    /// A row has nothing beyond so many fields.
    pub count: usize,
}

#[derive(Clone, Copy)]
pub struct TimeColumn {
    pub index: usize,
    /// If a title or a row of units says.
    pub unit: Option<TimeUnit>,
}

impl Columns {
    pub fn find(table: &Table, comments: &Comments) -> Result<Self, CaptureError> {
        let (time, names) = match &table.names {
            Some(names) => (time_among_names(table, names)?, names.clone()),
            None => {
                let time = unnamed_time(table, comments)?;
                (time, names_from_comments(table, comments, time))
            }
        };

        let mut variables = Vec::new();
        for (column, name) in names.iter().enumerate() {
            let is_time = time.is_some_and(|time| time.index == column);
            let is_empty = table.column(column).all(str::is_empty);
            if title::is_hex_word(name) {
                variables.push(Variable::declared("".into(), "Channel", WORD_BITS, column));
            } else if !is_time && !name.is_empty() && !is_empty {
                variables.push(Variable::input(name, column));
            }
        }
        Ok(Self {
            time,
            variables,
            count: names.len(),
        })
    }
}

fn unit_in_row_of_units(table: &Table, index: usize) -> Option<TimeUnit> {
    title::unit(table.units.as_ref()?.get(index)?)
}

fn time_among_names(table: &Table, names: &[String]) -> Result<Option<TimeColumn>, CaptureError> {
    let mut columns = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let unit = title::unit(name).or(unit_in_row_of_units(table, index));
        // A channel may be called `S` or `T`.
        let is_channel = name.len() == 1 && index > 0 && holds_only_levels(table, index);
        if (unit.is_some() || title::is_time(name)) && !is_channel {
            columns.push(TimeColumn { index, unit });
        }
    }
    if let [first, second, ..] = columns[..]
        && names[first.index] == names[second.index]
    {
        return Err(CaptureError::TimeForEachChannel);
    }
    // Times with a unit come before bare ones, and those before the numbers of samples.
    let rank = |column: &TimeColumn| match column.unit {
        Some(TimeUnit::Ticks(_)) => 0,
        None => 1,
        Some(TimeUnit::Samples) => 2,
    };
    let titled = columns.into_iter().min_by_key(rank);
    Ok(titled.or_else(|| time_by_its_numbers(table, names)))
}

/// A first column whose numbers only rise is a time, whatever it is called.
fn time_by_its_numbers(table: &Table, names: &[String]) -> Option<TimeColumn> {
    let index = (0..names.len()).find(|index| table.numbers(*index).next().is_some())?;
    let numbers: Vec<f64> = table.numbers(index).collect();
    if holds_only_levels(table, index) || !numbers.is_sorted() {
        return None;
    }
    let counts_rows = numbers.array_windows().all(|[a, b]| b - a == 1.0);
    let unit = title::unit_in_brackets(&names[index]);
    let unit = unit.or(counts_rows.then_some(TimeUnit::Samples));
    Some(TimeColumn { index, unit })
}

/// With no names, a time can only be the first column.
fn unnamed_time(table: &Table, comments: &Comments) -> Result<Option<TimeColumn>, CaptureError> {
    let unit = unit_in_row_of_units(table, 0);
    if unit.is_some() || !holds_only_levels(table, 0) {
        return Ok(Some(TimeColumn { index: 0, unit }));
    }
    // A sigrok that does not know the rate gives every time as 0. Its last column may be a trigger.
    let spare_columns = table.first_rows[0]
        .len()
        .checked_sub(comments.channels.len());
    let is_all_zeros = table.column(0).all(|text| text == "0");
    if table.units.is_some() || comments.channels.is_empty() || !is_all_zeros {
        return Ok(None);
    }
    match spare_columns {
        Some(2) => Ok(Some(TimeColumn { index: 0, unit })),
        Some(1) if comments.rate.is_none() => Err(CaptureError::TimeOrTrigger),
        Some(_) | None => Ok(None),
    }
}

fn holds_only_levels(table: &Table, index: usize) -> bool {
    table
        .numbers(index)
        .all(|number| number == 0.0 || number == 1.0)
}

/// A channel that no comment names goes by its number.
fn names_from_comments(
    table: &Table,
    comments: &Comments,
    time: Option<TimeColumn>,
) -> Vec<String> {
    let mut names = Vec::new();
    if time.is_some() {
        names.push(String::new());
    }
    let channel_count = table.first_rows[0].len() - names.len();
    for number in 0..channel_count {
        let name = comments.channels.get(number).cloned();
        names.push(name.unwrap_or_else(|| number.to_string()));
    }
    names
}
