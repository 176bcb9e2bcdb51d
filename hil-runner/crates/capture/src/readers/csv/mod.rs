//! CSV as Saleae Logic and sigrok export it, and as spreadsheets save it again.

mod field;
mod short_lines;
mod titles;

use std::io::BufRead;

use csv::ByteRecord;
use hd44780_model::Nanos;
use short_lines::ShortLines;
use titles::{TimeColumn, Titles};

use super::{Changes, Header};
use crate::{
    Warning,
    error::CaptureError,
    rate::Rate,
    sample::{Sample, Signals},
};

pub struct CsvReader {
    pub header: Header,
    rows: Box<csv::Reader<ShortLines<Box<dyn BufRead>>>>,
    /// The name of every column.
    names: Vec<String>,
    /// Each channel's column.
    channel_columns: Vec<usize>,
    clock: Clock,
}

/// Where a row's time comes from.
#[derive(Clone, Copy)]
enum Clock {
    Column(TimeColumn),
    /// Each row is one sample.
    Rows {
        nanos_apart: f64,
    },
}

impl CsvReader {
    /// `head` is how `stream` begins. `period` is the user's time between samples.
    pub fn open(
        head: &str,
        stream: Box<dyn BufRead>,
        period: Option<Nanos>,
    ) -> Result<Self, CaptureError> {
        let titles = Titles::find(head).ok_or(CaptureError::UnknownFormat)?;
        let time_column = titles.time_column();

        let mut channels = Vec::new();
        let mut channel_columns = Vec::new();
        for (column, name) in titles.names.iter().enumerate() {
            let is_time = time_column.is_some_and(|time| time.index == column);
            if !is_time && !name.is_empty() {
                channels.push(name.clone());
                channel_columns.push(column);
            }
        }
        let Some(clock) = Clock::choose(time_column, period, titles.rate) else {
            return Err(CaptureError::NoTimeColumn { channels });
        };

        // No field holds a line end, so quotes count only where a decimal comma needs them.
        let rows = csv::ReaderBuilder::new()
            .delimiter(titles.delimiter)
            .has_headers(false)
            .flexible(true)
            .quoting(titles.delimiter == b',')
            .from_reader(ShortLines::new(stream));
        Ok(Self {
            header: Header {
                channels,
                period: titles.rate.map(Rate::period),
                is_sampled: true,
            },
            rows: Box::new(rows),
            names: titles.names,
            channel_columns,
            clock,
        })
    }

    pub(super) fn read(
        mut self,
        signals_by_channel: &[Signals],
        changes: &mut Changes<impl FnMut(Sample)>,
    ) -> Result<Option<Warning>, CaptureError> {
        let mut decoder = RowDecoder {
            names: &self.names,
            used_columns: used_columns(&self.channel_columns, signals_by_channel),
            clock: self.clock,
            is_past_names: false,
            origin_nanos: None,
            pending: None,
            good_rows: 0,
            first_bad_line: None,
        };
        let mut row = ByteRecord::new();
        loop {
            match self.rows.read_byte_record(&mut row) {
                Ok(true) => decoder.push(&row, changes)?,
                Ok(false) => break,
                Err(_) => {
                    decoder.note_bad(&row);
                    break;
                }
            }
        }
        decoder.finish(changes)
    }
}

impl Clock {
    /// A column of times comes before the user's period, and that before the file's rate.
    fn choose(
        column: Option<TimeColumn>,
        period: Option<Nanos>,
        rate: Option<Rate>,
    ) -> Option<Self> {
        if let Some(column) = column {
            return Some(Self::Column(column));
        }
        let nanos_apart = match period {
            Some(period) => period.0 as f64,
            None => rate?.exact_period_nanos(),
        };
        Some(Self::Rows { nanos_apart })
    }
}

/// A column that carries a signal.
struct UsedColumn {
    index: usize,
    signals: Signals,
}

fn used_columns(channel_columns: &[usize], signals_by_channel: &[Signals]) -> Vec<UsedColumn> {
    let mut used = Vec::new();
    for (&index, &signals) in channel_columns.iter().zip(signals_by_channel) {
        if signals != Signals::NONE {
            used.push(UsedColumn { index, signals });
        }
    }
    used
}

/// Turns rows into samples.
struct RowDecoder<'a> {
    names: &'a [String],
    used_columns: Vec<UsedColumn>,
    clock: Clock,
    is_past_names: bool,
    /// The time in the file that becomes time 0.
    origin_nanos: Option<f64>,
    /// The last good row. It waits here, since a later row with the same time replaces it.
    pending: Option<Sample>,
    good_rows: u64,
    first_bad_line: Option<usize>,
}

impl RowDecoder<'_> {
    fn push(
        &mut self,
        row: &ByteRecord,
        changes: &mut Changes<impl FnMut(Sample)>,
    ) -> Result<(), CaptureError> {
        let is_comment = row.as_slice().starts_with(b"#");
        if is_comment || row.iter().all(field::is_blank) {
            return Ok(());
        }
        if !self.is_past_names {
            self.is_past_names = self.is_row_of_names(row);
            return Ok(());
        }
        let Some(sample) = self.sample(row) else {
            // Exports that were joined together repeat the names.
            if !self.is_row_of_names(row) {
                self.note_bad(row);
            }
            return Ok(());
        };
        // Only the end of a file can be cut short. A bad row amid good ones would hide a transfer.
        if let Some(line) = self.first_bad_line {
            return Err(CaptureError::BadRow { line });
        }

        if let Some(pending) = self.pending
            && pending.time < sample.time
        {
            changes.push(pending);
        }
        self.pending = Some(sample);
        self.good_rows += 1;
        Ok(())
    }

    fn note_bad(&mut self, row: &ByteRecord) {
        if self.first_bad_line.is_none() {
            let line = row.position().map_or(0, csv::Position::line);
            self.first_bad_line = Some(line as usize);
        }
    }

    fn finish(
        self,
        changes: &mut Changes<impl FnMut(Sample)>,
    ) -> Result<Option<Warning>, CaptureError> {
        if let Some(pending) = self.pending {
            changes.push(pending);
        }
        match self.first_bad_line {
            None => Ok(None),
            Some(line) if self.good_rows == 0 => Err(CaptureError::NoGoodRow { line }),
            Some(line) => Ok(Some(Warning::DamagedCsv { line })),
        }
    }

    fn is_row_of_names(&self, row: &ByteRecord) -> bool {
        let mut pairs = row.iter().zip(self.names);
        row.len() > 1
            && pairs.all(|(text, name)| String::from_utf8_lossy(field::clean(text)) == *name)
    }

    /// The sample in a row, if the row is good.
    fn sample(&mut self, row: &ByteRecord) -> Option<Sample> {
        let time = self.time(row)?;
        let high = self.high_signals(row)?;
        let mut spare_fields = row.iter().skip(self.names.len());
        let is_too_wide = !spare_fields.all(field::is_blank);
        let runs_backwards = self.pending.is_some_and(|pending| time < pending.time);
        if is_too_wide || runs_backwards {
            return None;
        }
        Some(Sample { time, high })
    }

    fn time(&mut self, row: &ByteRecord) -> Option<Nanos> {
        let nanos = match self.clock {
            Clock::Column(column) => field::number(row.get(column.index)?)? * column.nanos_per_unit,
            Clock::Rows { nanos_apart } => self.good_rows as f64 * nanos_apart,
        };
        // Times before an analyser's trigger are negative.
        let origin = *self.origin_nanos.get_or_insert(nanos.min(0.0));
        Some(Nanos((nanos - origin).round() as u64))
    }

    fn high_signals(&self, row: &ByteRecord) -> Option<Signals> {
        let mut high = Signals::NONE;
        for column in &self.used_columns {
            let is_high = field::level(row.get(column.index)?)?;
            if is_high {
                high |= column.signals;
            }
        }
        Some(high)
    }
}
