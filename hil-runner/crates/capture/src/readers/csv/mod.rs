//! CSV as Saleae Logic and sigrok export it, and as spreadsheets save it again.

mod clock;
mod columns;
mod comments;
mod field;
mod lines;
mod rows;
mod separators;
mod short_records;
mod table;
mod title;

use std::io::BufRead;

use clock::Clock;
use columns::Columns;
use comments::Comments;
use csv::ByteRecord;
use rows::{Layout, RowDecoder, UsedColumn};
use separators::OddSeparators;
use short_records::ShortRecords;
use table::Table;

use super::{Changes, Header, Origin, Text};
use crate::{
    Options, Warning,
    channels::{Tap, Variable},
    error::CaptureError,
    time::Rate,
};

pub struct CsvReader {
    rows: Box<csv::Reader<ShortRecords<Box<dyn BufRead + Send>>>>,
    layout: Layout,
    variables: Vec<Variable>,
}

impl CsvReader {
    pub(super) fn open(text: Text, options: &Options) -> Result<(Header, Self), CaptureError> {
        let comments = Comments::find(&text.head);
        let mut text = Text::new(text.stream_from(comments.end))?;
        if let Some(separators) = OddSeparators::find(&text.head) {
            text = Text::new(Box::new(separators.make_usual(text.stream_from(0))))?;
        }

        let table = Table::find(&text.head).ok_or(CaptureError::UnknownFormat)?;
        let columns = Columns::find(&table, &comments)?;
        let (clock, assumption) = Clock::choose(&table, columns.time, &comments, options)?;

        // No field holds a line end, so quotes count only where a decimal comma needs them.
        let rows = csv::ReaderBuilder::new()
            .delimiter(table.delimiter)
            .has_headers(false)
            .flexible(true)
            .quoting(table.delimiter == b',')
            .from_reader(ShortRecords::new(text.stream_from(table.start)));
        let header = Header {
            variables: columns.variables.clone(),
            period: comments.rate.map(Rate::period),
            origin: Origin::Analyser,
            assumption,
        };
        let reader = Self {
            rows: Box::new(rows),
            layout: Layout {
                clock,
                column_count: columns.count,
                titles: table.names.into_iter().chain(table.units).collect(),
                lines_before: comments.line_count + table.lines_before,
            },
            variables: columns.variables,
        };
        Ok((header, reader))
    }

    pub fn read(
        mut self,
        taps: &[Tap],
        changes: &mut Changes,
    ) -> Result<Option<Warning>, CaptureError> {
        let mut used_columns = Vec::new();
        for tap in taps {
            let variable = &self.variables[tap.channel.variable];
            used_columns.push(UsedColumn {
                index: variable.net,
                bit: (variable.width > 1).then_some(tap.channel.bit),
                signal: tap.signal,
            });
        }

        let mut decoder = RowDecoder::new(self.layout, used_columns);
        let mut row = ByteRecord::new();
        loop {
            self.rows.get_mut().begin_record();
            match self.rows.read_byte_record(&mut row) {
                Ok(true) => decoder.push(&row, changes)?,
                Ok(false) => break,
                Err(_) => {
                    decoder.note_unreadable(&row);
                    break;
                }
            }
        }
        decoder.finish(changes)
    }
}
