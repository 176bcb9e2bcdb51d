//! sigrok lets its user put any text between values, and between records. Such a file is given
//! commas and line ends as it is read.

use std::{
    collections::BTreeMap,
    io::{self, BufRead, Read},
};

use super::table::DELIMITERS;

/// So much of the end of a file's head is looked at. By then there are only rows.
const MOST_BYTES_LOOKED_AT: usize = 2_000;

pub struct OddSeparators {
    value: Vec<u8>,
    record: Vec<u8>,
}

impl OddSeparators {
    /// Rows of whole numbers have just two kinds of gap, and the commoner is between values.
    pub fn find(head: &[u8]) -> Option<Self> {
        let length = MOST_BYTES_LOOKED_AT.min(head.len() / 2);
        let rows = &head[head.len() - length..];
        let runs: Vec<_> = rows
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
            .collect();
        let [_, whole_runs @ .., _] = &runs[..] else {
            return None;
        };
        let mut counts = BTreeMap::<&[u8], usize>::new();
        for gap in whole_runs.iter().filter(|run| !run[0].is_ascii_digit()) {
            // A minus at the start of a line belongs to a time.
            let gap = match gap {
                [before @ .., b'-'] if before.contains(&b'\n') => before,
                whole => whole,
            };
            *counts.entry(gap).or_default() += 1;
        }
        let mut gaps: Vec<_> = counts.into_iter().collect();
        // With two channels and no time, there are as many of each.
        gaps.sort_by_key(|(gap, count)| (!gap.contains(&b'\n'), *count));
        let [(record, _), (value, _)] = gaps[..] else {
            return None;
        };

        let are_usual = is_usual_between_values(value) && is_usual_between_records(record);
        (!are_usual).then(|| Self {
            value: value.to_vec(),
            record: record.to_vec(),
        })
    }

    pub fn make_usual(self, stream: Box<dyn BufRead + Send>) -> impl Read {
        Rewriter {
            stream,
            separators: self,
            unread: Vec::new(),
            rewritten: io::Cursor::default(),
        }
    }
}

fn is_padding(byte: u8) -> bool {
    matches!(byte, b' ' | b'"')
}

fn is_usual_between_values(gap: &[u8]) -> bool {
    let marks: Vec<_> = gap.iter().filter(|byte| !is_padding(**byte)).collect();
    matches!(marks[..], [mark] if DELIMITERS.contains(mark))
}

/// Delimiters beside the line end are empty columns.
fn is_usual_between_records(gap: &[u8]) -> bool {
    let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let is_usual = |byte: &u8| is_line_end(byte) || is_padding(*byte) || DELIMITERS.contains(byte);
    gap.iter().any(is_line_end) && gap.iter().all(is_usual)
}

struct Rewriter {
    stream: Box<dyn BufRead + Send>,
    separators: OddSeparators,
    /// Bytes that may be the beginning of a separator.
    unread: Vec<u8>,
    rewritten: io::Cursor<Vec<u8>>,
}

impl Rewriter {
    /// Returns false at the end of the stream.
    fn rewrite_more(&mut self) -> io::Result<bool> {
        let more = self.stream.fill_buf()?;
        let added = more.len();
        self.unread.extend_from_slice(more);
        self.stream.consume(added);

        let OddSeparators { value, record } = &self.separators;
        let mut swaps = [(record, b'\n'), (value, b',')];
        // One may begin as the other does.
        swaps.sort_by_key(|(odd, _)| std::cmp::Reverse(odd.len()));
        let held_back = if added == 0 { 0 } else { swaps[0].0.len() };

        let mut rewritten = Vec::new();
        let mut rest = self.unread.as_slice();
        while rest.len() > held_back {
            let swap = swaps.iter().find(|(odd, _)| rest.starts_with(odd));
            let (length, byte) = swap.map_or((1, rest[0]), |(odd, usual)| (odd.len(), *usual));
            rewritten.push(byte);
            rest = &rest[length..];
        }
        self.unread = rest.to_vec();
        self.rewritten = io::Cursor::new(rewritten);
        Ok(added > 0)
    }
}

impl Read for Rewriter {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.rewritten.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            if !self.rewrite_more()? {
                return self.rewritten.read(buffer);
            }
        }
    }
}
