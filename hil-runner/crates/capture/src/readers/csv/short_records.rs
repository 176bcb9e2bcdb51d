//! A guard that stops a record with no end, as after a quote that is never closed, from filling the
//! memory.

use std::io::{self, Read};

const LONGEST_RECORD_BYTES: usize = 1 << 20;

/// A stream that fails once too much has been read for one record.
pub struct ShortRecords<R> {
    stream: R,
    read_for_record: usize,
}

impl<R> ShortRecords<R> {
    pub fn new(stream: R) -> Self {
        Self {
            stream,
            read_for_record: 0,
        }
    }

    pub fn begin_record(&mut self) {
        self.read_for_record = 0;
    }
}

impl<R: Read> Read for ShortRecords<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        self.read_for_record += length;
        if self.read_for_record > LONGEST_RECORD_BYTES {
            return Err(io::Error::other("a record is too long"));
        }
        Ok(length)
    }
}
