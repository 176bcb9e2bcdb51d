//! A guard that stops a file with no line ends from filling the memory.

use std::io::{self, Read};

const LONGEST_LINE_BYTES: usize = 1 << 20;

/// A stream that fails once a line is too long.
pub struct ShortLines<R> {
    stream: R,
    /// The bytes since the last line end.
    line_length: usize,
}

impl<R> ShortLines<R> {
    pub fn new(stream: R) -> Self {
        Self {
            stream,
            line_length: 0,
        }
    }
}

impl<R: Read> Read for ShortLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        let mut backwards = buffer[..length].iter().rev();
        match backwards.position(|byte| matches!(byte, b'\n' | b'\r')) {
            Some(after_line_end) => self.line_length = after_line_end,
            None => self.line_length += length,
        }
        if self.line_length > LONGEST_LINE_BYTES {
            return Err(io::Error::other("a line is too long"));
        }
        Ok(length)
    }
}
