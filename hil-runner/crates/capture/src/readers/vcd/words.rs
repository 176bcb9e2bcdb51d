//! Splitting a stream at white space, with no allocation for each word.

use std::io::{self, BufRead};

/// No sound word is longer.
const LONGEST_WORD_BYTES: usize = 1 << 16;
/// No section that matters has more words.
const MOST_SECTION_WORDS: usize = 64;

pub struct Words {
    stream: Box<dyn BufRead>,
    buffer: Vec<u8>,
    /// The first byte of the buffer that has not been read.
    position: usize,
    line: usize,
    ended_mid_word: bool,
}

impl Words {
    pub fn new(stream: Box<dyn BufRead>) -> Self {
        Self {
            stream,
            buffer: Vec::new(),
            position: 0,
            line: 1,
            ended_mid_word: false,
        }
    }

    /// The line of the last word, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Whether a word ran into the end of the file, or past the limit on length.
    pub fn ended_mid_word(&self) -> bool {
        self.ended_mid_word
    }

    #[inline]
    pub fn next(&mut self) -> io::Result<Option<&[u8]>> {
        loop {
            self.skip_space();
            let start = self.position;
            if let Some(length) = self.buffer[start..].iter().position(|byte| is_space(*byte)) {
                self.position += length;
                return Ok(Some(&self.buffer[start..self.position]));
            }
            let added = self.refill()?;
            if added == 0 {
                return Ok(self.take_unfinished_word());
            }
        }
    }

    /// The words up to `$end`, or `None` if the file ends first.
    pub fn section(&mut self) -> io::Result<Option<Vec<String>>> {
        let mut words = Vec::new();
        while let Some(word) = self.next()? {
            if word == b"$end" {
                return Ok(Some(words));
            }
            if words.len() < MOST_SECTION_WORDS {
                words.push(String::from_utf8_lossy(word).into_owned());
            }
        }
        Ok(None)
    }

    #[inline]
    fn skip_space(&mut self) {
        while let Some(&byte) = self.buffer.get(self.position)
            && is_space(byte)
        {
            if byte == b'\n' {
                self.line += 1;
            }
            self.position += 1;
        }
    }

    /// Drops what has been read, and returns how many bytes it has added.
    #[cold]
    fn refill(&mut self) -> io::Result<usize> {
        self.buffer.drain(..self.position);
        self.position = 0;
        if self.buffer.len() > LONGEST_WORD_BYTES {
            return Ok(0);
        }
        let more = self.stream.fill_buf()?;
        let added = more.len();
        self.buffer.extend_from_slice(more);
        self.stream.consume(added);
        Ok(added)
    }

    #[cold]
    fn take_unfinished_word(&mut self) -> Option<&[u8]> {
        if self.buffer.is_empty() {
            return None;
        }
        self.position = self.buffer.len();
        self.ended_mid_word = true;
        Some(&self.buffer)
    }
}

/// Control characters count as white space.
#[inline]
fn is_space(byte: u8) -> bool {
    byte <= b' '
}
