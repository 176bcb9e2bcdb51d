//! Following a VCD's value changes.

use super::{nets::Nets, words::take_word};
use crate::{
    Flaw,
    readers::Changes,
    sample::{Level, Levels, Sample},
    time::Tick,
};

/// The keywords that may follow the header, but for `$comment`. The value changes after them count
/// as usual.
const BODY_KEYWORDS: [&[u8]; 5] = [b"end", b"dumpvars", b"dumpall", b"dumpon", b"dumpoff"];

/// What the next word is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expected {
    Change,
    /// That of the vector whose digits came last.
    Identifier,
    /// The comment has had so many words that look like times.
    CommentWord {
        times: u8,
    },
}

pub struct Scanner {
    nets: Nets,
    tick: Tick,
    /// Absent until the file gives a time.
    ticks: Option<u64>,
    first_levels: Levels,
    levels: Levels,
    expected: Expected,
    /// A vector's digits are copied here, since its identifier may be in the next block.
    vector: Vec<u8>,
}

impl Scanner {
    pub fn new(nets: Nets, tick: Tick, levels: Levels) -> Self {
        Self {
            nets,
            tick,
            ticks: None,
            first_levels: levels,
            levels,
            expected: Expected::Change,
            vector: Vec::new(),
        }
    }

    /// Gives a sample whenever the time moves on. At a flaw, `block` is left as what follows it.
    pub fn scan(&mut self, block: &mut &[u8], changes: &mut Changes) -> Result<(), Flaw> {
        let mut rest = *block;
        let mut outcome = Ok(());
        while outcome.is_ok() {
            if self.expected == Expected::Change {
                rest = self.take_short_changes(rest);
            }
            let word @ [first, tail @ ..] = take_word(&mut rest) else {
                break;
            };
            outcome = match self.expected {
                Expected::Change => self.take_change(*first, tail, changes),
                Expected::Identifier => self.take_identifier(word),
                Expected::CommentWord { times } => self.take_comment_word(word, times),
            };
        }
        *block = rest;
        outcome
    }

    /// Whether the words so far end where a value change does.
    pub fn is_between_changes(&self) -> bool {
        self.expected == Expected::Change
    }

    #[inline]
    pub fn sample(&self) -> Sample {
        Sample {
            time: self.tick.time_after(self.ticks.unwrap_or_default()),
            levels: self.levels,
        }
    }

    /// A quick way through the commonest words: a level, and an identifier of one letter. Gives the
    /// text after them.
    #[inline(always)]
    fn take_short_changes<'a>(&mut self, mut text: &'a [u8]) -> &'a [u8] {
        let mut levels = self.levels;
        while let [b'\n' | b' ', letter, id, b'\n' | b' ', ..] = text
            && let Some(level) = Level::from_letter(*letter)
            && self.nets.set_scalar(&mut levels, &[*id], level).is_ok()
        {
            text = &text[3..];
        }
        self.levels = levels;
        text
    }

    #[inline(always)]
    fn take_change(&mut self, first: u8, tail: &[u8], changes: &mut Changes) -> Result<(), Flaw> {
        if let Some(level) = Level::from_letter(first) {
            return self.nets.set_scalar(&mut self.levels, tail, level);
        }
        match first {
            b'#' => return self.move_to(parse_decimal(tail).ok_or(Flaw::BadTime)?, changes),
            b'b' | b'B' => self.begin_vector(tail),
            // A real or a string is laid out as a vector is, and has no level.
            b'r' | b'R' | b's' | b'S' => self.begin_vector(b"x"),
            b'$' if tail == b"comment" => self.expected = Expected::CommentWord { times: 0 },
            b'$' if BODY_KEYWORDS.contains(&tail) => {}
            _ => return Err(Flaw::NotAValueChange),
        }
        Ok(())
    }

    #[inline(always)]
    fn move_to(&mut self, ticks: u64, changes: &mut Changes) -> Result<(), Flaw> {
        match self.ticks {
            Some(earlier) if ticks < earlier => return Err(Flaw::BadTime),
            Some(earlier) if ticks > earlier => changes.push(self.sample()),
            // Values before the first time are those of time 0.
            None if ticks > 0 && self.levels != self.first_levels => changes.push(self.sample()),
            Some(_) | None => {}
        }
        self.ticks = Some(ticks);
        Ok(())
    }

    #[inline]
    fn begin_vector(&mut self, digits: &[u8]) {
        digits.clone_into(&mut self.vector);
        self.expected = Expected::Identifier;
    }

    #[inline]
    fn take_identifier(&mut self, id: &[u8]) -> Result<(), Flaw> {
        self.expected = Expected::Change;
        self.nets.set_vector(&mut self.levels, id, &self.vector)
    }

    /// A comment that has lost its `$end` must not swallow the value changes after it.
    fn take_comment_word(&mut self, word: &[u8], times: u8) -> Result<(), Flaw> {
        let is_time = matches!(word, [b'#', digits @ ..] if parse_decimal(digits).is_some());
        if word == b"$end" {
            self.expected = Expected::Change;
        } else if word.starts_with(b"exceeded") {
            // Icarus Verilog says `Dump file limit (3000 bytes) exceeded.`
            return Err(Flaw::DumpLimit);
        } else if is_time && times > 0 {
            return Err(Flaw::EndlessComment);
        } else if is_time {
            self.expected = Expected::CommentWord { times: times + 1 };
        }
        Ok(())
    }
}

#[inline(always)]
fn parse_decimal(digits: &[u8]) -> Option<u64> {
    atoi_simd::parse_pos::<u64, false>(digits).ok()
}
