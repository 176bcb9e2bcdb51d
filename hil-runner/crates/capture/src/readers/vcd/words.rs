//! Splitting a stream at white space, with no allocation for each word.

use std::io::{self, BufRead};

/// No sound word is longer, even the value of a memory.
const LONGEST_WORD_BYTES: usize = 4 << 20;
/// Old DOS editors end a file with it.
const CTRL_Z: u8 = 0x1A;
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

    /// Whether a word ran into the end of the file.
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
            let message = format!("line {} has a word of over 4 MiB", self.line);
            return Err(io::Error::other(message));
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

/// A zero is not white space, since a run of them is what a lost part of a file leaves.
#[inline]
fn is_space(byte: u8) -> bool {
    byte <= b' ' && (byte.is_ascii_whitespace() || byte == CTRL_Z)
}
