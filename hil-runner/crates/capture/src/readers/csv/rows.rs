//! Turning a CSV's rows into samples.

use csv::ByteRecord;
use hd44780_model::Nanos;

use super::{clock::Clock, field, table::Row};
use crate::{
    Flaw, Place, Warning,
    error::CaptureError,
    readers::Changes,
    sample::{ENABLES, Level, Levels, Sample, Signals},
};

/// What is known of the rows before the first is read.
pub struct Layout {
    pub clock: Clock,
    pub column_count: usize,
    /// The rows of names and units, which exports that were joined together repeat.
    pub titles: Vec<Row>,
    /// The lines of the file before the first row.
    pub lines_before: usize,
}

/// A column that carries a signal.
pub struct UsedColumn {
    pub index: usize,
    /// If the column is a number in hex.
    pub bit: Option<u32>,
    pub signal: Signals,
}

impl UsedColumn {
    #[inline]
    fn level(&self, row: &ByteRecord) -> Option<Level> {
        let text = row.get(self.index)?;
        match self.bit {
            None => field::level(text),
            Some(bit) => field::bit_of_hex(text, bit),
        }
    }
}

pub struct RowDecoder {
    layout: Layout,
    used_columns: Vec<UsedColumn>,
    /// The time in the file that becomes time 0.
    origin_nanos: Option<f64>,
    /// The last good row. It waits here, since a later row with the same time replaces it.
    pending: Option<Sample>,
    /// What was high in the row before that.
    last_given: Signals,
    good_rows: u64,
    bad_rows: Option<BadRows>,
}

/// Those since the last good one.
#[derive(Clone, Copy)]
struct BadRows {
    first_line: usize,
    is_one_row: bool,
}

impl RowDecoder {
    pub fn new(layout: Layout, used_columns: Vec<UsedColumn>) -> Self {
        Self {
            layout,
            used_columns,
            origin_nanos: None,
            pending: None,
            last_given: Signals::NONE,
            good_rows: 0,
            bad_rows: None,
        }
    }

    pub fn push(&mut self, row: &ByteRecord, changes: &mut Changes) -> Result<(), CaptureError> {
        let Some(sample) = self.sample(row) else {
            if !self.holds_no_sample(row) {
                self.note_bad(row);
            }
            return Ok(());
        };
        // Only the end of a file can be cut short. A bad row amid good ones would hide a transfer.
        if let Some(BadRows { first_line, .. }) = self.bad_rows {
            return Err(CaptureError::BadRow { line: first_line });
        }

        if let Some(pending) = self.pending
            && (pending.time < sample.time || self.is_pulse(pending, sample))
        {
            changes.push(pending);
            self.last_given = pending.levels.high;
        }
        self.pending = Some(sample);
        self.good_rows += 1;
        Ok(())
    }

    /// Whether E or SCL moves in one row and back in the next, which a rounded time must not hide.
    fn is_pulse(&self, first: Sample, second: Sample) -> bool {
        let clocks = Signals::from(ENABLES) | Signals::SCL;
        let [before, during, after] =
            [self.last_given, first.levels.high, second.levels.high].map(|high| high & clocks);
        self.good_rows > 1 && before != during && during != after
    }

    /// The stream failed in this row, with more of it to come.
    pub fn note_unreadable(&mut self, row: &ByteRecord) {
        self.note_bad(row);
        if let Some(bad_rows) = &mut self.bad_rows {
            bad_rows.is_one_row = false;
        }
    }

    pub fn finish(self, changes: &mut Changes) -> Result<Option<Warning>, CaptureError> {
        if let Some(pending) = self.pending {
            changes.push(pending);
        }
        let Some(bad_rows) = self.bad_rows else {
            return Ok(None);
        };
        let line = bad_rows.first_line;
        if self.good_rows == 0 {
            return Err(CaptureError::NoGoodRow { line });
        }
        let place = Place::Line(line);
        if bad_rows.is_one_row {
            return Ok(Some(Warning::Truncated { place }));
        }
        let flaw = Flaw::BadRow;
        Ok(Some(Warning::Damaged { place, flaw }))
    }

    fn note_bad(&mut self, row: &ByteRecord) {
        if let Some(bad_rows) = &mut self.bad_rows {
            bad_rows.is_one_row = false;
            return;
        }
        let line = row.position().map_or(1, csv::Position::line) as usize;
        // A quote that is never closed makes one row of the rest of the file, and so do lost line
        // ends, and zeros that were never written over.
        let text = row.as_slice().trim_ascii_end();
        let is_more_than_a_row = row.len() > self.layout.column_count
            || text.iter().any(|byte| matches!(byte, b'\n' | b'\r' | 0));
        self.bad_rows = Some(BadRows {
            first_line: self.layout.lines_before + line,
            is_one_row: !is_more_than_a_row,
        });
    }

    /// Whether it is empty, a comment, or a title again.
    fn holds_no_sample(&self, row: &ByteRecord) -> bool {
        let is_title = |title: &Row| {
            let mut pairs = row.iter().zip(title);
            row.len() > 1 && pairs.all(|(text, name)| field::clean(text) == name.as_bytes())
        };
        // A spreadsheet's `#VALUE!` begins as a comment does.
        let is_comment = match row.as_slice() {
            [b'#' | b';', b' ', ..] => self.levels(row).is_none(),
            [b'#' | b';', ..] => row.len() < self.layout.column_count,
            _ => false,
        };
        is_comment || row.iter().all(field::is_blank) || self.layout.titles.iter().any(is_title)
    }

    /// The sample in a row, if the row is good.
    fn sample(&mut self, row: &ByteRecord) -> Option<Sample> {
        let levels = self.levels(row)?;
        let time = self.time(row)?;
        let mut spare_fields = row.iter().skip(self.layout.column_count);
        let is_too_wide = !spare_fields.all(field::is_blank);
        let runs_backwards = self.pending.is_some_and(|pending| time < pending.time);
        if is_too_wide || runs_backwards {
            return None;
        }
        Some(Sample { time, levels })
    }

    fn time(&mut self, row: &ByteRecord) -> Option<Nanos> {
        let nanos = match self.layout.clock {
            Clock::Numbers {
                column,
                nanos_per_unit,
            } => field::number(row.get(column)?)? * nanos_per_unit,
            Clock::Dates {
                column,
                first_nanos,
            } => (field::date(row.get(column)?)? - first_nanos) as f64,
            Clock::Rows { nanos_apart } => self.good_rows as f64 * nanos_apart,
        };
        // Times before an analyser's trigger are negative.
        let origin = *self.origin_nanos.get_or_insert(nanos.min(0.0));
        (nanos >= origin).then(|| Nanos((nanos - origin).round() as u64))
    }

    fn levels(&self, row: &ByteRecord) -> Option<Levels> {
        let mut levels = self.pending.map(|last| last.levels).unwrap_or_default();
        for column in &self.used_columns {
            levels.set(column.signal, column.level(row)?);
        }
        Some(levels)
    }
}
