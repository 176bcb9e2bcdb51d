//! Splitting a stream at white space, with no allocation for each word.

use std::io::{self, BufRead};

/// No sound word is longer, even the value of a memory.
const LONGEST_WORD_BYTES: usize = 4 << 20;
/// No section that matters has more words.
const MOST_SECTION_WORDS: usize = 64;
/// Old DOS editors end a file with it.
const CTRL_Z: u8 = 0x1A;

pub struct Words {
    stream: Box<dyn BufRead + Send>,
    buffer: Vec<u8>,
    /// The first byte of the buffer that has not been read.
    position: usize,
    /// No word before this byte of the buffer goes on after it.
    end_of_whole_words: usize,
    /// The line ends that have left the buffer.
    dropped_lines: usize,
    ended_mid_word: bool,
}

impl Words {
    pub fn new(stream: Box<dyn BufRead + Send>) -> Self {
        Self {
            stream,
            buffer: Vec::new(),
            position: 0,
            end_of_whole_words: 0,
            dropped_lines: 0,
            ended_mid_word: false,
        }
    }

    /// The line of the last word, counted from 1.
    pub fn line(&self) -> usize {
        self.dropped_lines + count_lines(&self.buffer[..self.position]) + 1
    }

    /// Whether a word ran into the end of the file.
    pub fn ended_mid_word(&self) -> bool {
        self.ended_mid_word
    }

    /// Whether the last word ends in a zero, as when the rest of a file was never written.
    pub fn ended_with_zero(&self) -> bool {
        self.buffer[..self.position].ends_with(&[0])
    }

    /// Text that has not been read, and that ends where a word does. It is empty only at the end.
    pub fn block(&mut self) -> io::Result<&[u8]> {
        if self.position == self.end_of_whole_words {
            self.refill()?;
        }
        Ok(&self.buffer[self.position..self.end_of_whole_words])
    }

    /// Marks the block as read, but for so many bytes at its end.
    pub fn leave(&mut self, unread: usize) {
        self.position = self.end_of_whole_words - unread;
    }

    pub fn next(&mut self) -> io::Result<Option<&[u8]>> {
        loop {
            let mut block = self.block()?;
            if block.is_empty() {
                return Ok(None);
            }
            let length = take_word(&mut block).len();
            let unread = block.len();
            self.leave(unread);
            if length > 0 {
                return Ok(Some(&self.buffer[self.position - length..self.position]));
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

    /// Drops what has been read, and reads on until a word ends.
    fn refill(&mut self) -> io::Result<()> {
        self.dropped_lines += count_lines(&self.buffer[..self.position]);
        self.buffer.drain(..self.position);
        self.position = 0;
        self.end_of_whole_words = 0;
        while self.buffer.len() <= LONGEST_WORD_BYTES {
            let more = self.stream.fill_buf()?;
            let held = self.buffer.len();
            let added = more.len();
            let last_space = more.iter().rposition(|byte| is_space(*byte));
            self.buffer.extend_from_slice(more);
            self.stream.consume(added);
            if let Some(last_space) = last_space {
                self.end_of_whole_words = held + last_space + 1;
                return Ok(());
            }
            if added == 0 {
                self.end_of_whole_words = held;
                self.ended_mid_word |= held > 0;
                return Ok(());
            }
        }
        let message = format!("line {} has a word of over 4 MiB", self.line());
        Err(io::Error::other(message))
    }
}

/// Takes the first word off `text`. It is empty if there is only white space.
#[inline(always)]
pub fn take_word<'a>(text: &mut &'a [u8]) -> &'a [u8] {
    while let [first, rest @ ..] = text
        && is_space(*first)
    {
        *text = rest;
    }
    let mut length = length_above_space(text);
    while text.get(length).is_some_and(|byte| !is_space(*byte)) {
        length += 1;
    }
    let (word, rest) = text.split_at(length);
    *text = rest;
    word
}

/// How many bytes at the start of `text` are surely no white space. It looks at eight at a time.
#[inline(always)]
fn length_above_space(text: &[u8]) -> usize {
    const IN_EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);

    let mut length = 0;
    while let Some(eight) = text[length..].first_chunk() {
        // The first byte that is a space or below it borrows, which sets its top bit.
        let bytes = u64::from_le_bytes(*eight);
        let borrowed = bytes.wrapping_sub(IN_EACH_BYTE * u64::from(b' ' + 1));
        let marks = borrowed & !bytes & (IN_EACH_BYTE * 0x80);
        if marks != 0 {
            return length + (marks.trailing_zeros() / u8::BITS) as usize;
        }
        length += eight.len();
    }
    length
}

/// A zero is not white space, since a run of them is what a lost part of a file leaves.
#[inline(always)]
fn is_space(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == CTRL_Z
}

fn count_lines(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}
