//! Value change dumps. The reader is our own so that it can stream without allocating, and keep
//! what precedes damage.

mod definitions;
mod levels;
mod timescale;
mod words;

use std::io::{self, BufRead};

use definitions::Definitions;
use hd44780_model::Nanos;
use levels::{Level, Levels};
use timescale::Timescale;
use words::Words;

use super::{Changes, Header};
use crate::{
    VcdDamage, Warning,
    error::CaptureError,
    sample::{Sample, Signals},
};

pub struct VcdReader {
    words: Words,
    definitions: Definitions,
}

impl VcdReader {
    pub fn open(stream: Box<dyn BufRead>) -> Result<Self, CaptureError> {
        let mut words = Words::new(stream);
        let definitions = Definitions::read(&mut words)?;
        Ok(Self { words, definitions })
    }

    pub fn header(&self) -> &Header {
        &self.definitions.header
    }

    pub(super) fn read(
        self,
        signals_by_channel: &[Signals],
        changes: &mut Changes<impl FnMut(Sample)>,
    ) -> Result<Option<Warning>, CaptureError> {
        let mut scanner = Scanner {
            words: self.words,
            timescale: self.definitions.timescale,
            time: Nanos::ZERO,
            levels: Levels::new(&self.definitions.sources, signals_by_channel),
        };
        let damage = scanner.scan(changes)?;
        changes.push(scanner.sample());

        let line = scanner.words.line();
        Ok(damage.map(|damage| Warning::DamagedVcd { line, damage }))
    }
}

/// One word after the header.
enum Token<'a> {
    /// `#120`.
    Time { digits: &'a [u8] },
    /// `1a`.
    Scalar { level: Level, id: &'a [u8] },
    /// `b0110`, whose identifier is the next word.
    Vector { digits: &'a [u8] },
    /// `$comment`.
    Comment,
    /// Any other keyword, such as `$dumpvars`. The value changes after it count as usual.
    Keyword,
}

impl<'a> Token<'a> {
    #[inline]
    fn parse(word: &'a [u8]) -> Option<Self> {
        let (&first, rest) = word.split_first()?;
        match first {
            b'#' => Some(Self::Time { digits: rest }),
            b'b' | b'B' => Some(Self::Vector { digits: rest }),
            // A real or a string is laid out as a vector is, and has no bits.
            b'r' | b'R' | b's' | b'S' => Some(Self::Vector { digits: &[] }),
            b'$' if rest == b"comment" => Some(Self::Comment),
            b'$' => Some(Self::Keyword),
            _ if rest.is_empty() => None,
            letter => Some(Self::Scalar {
                level: Level::from_letter(letter)?,
                id: rest,
            }),
        }
    }
}

/// Follows the value changes.
struct Scanner {
    words: Words,
    timescale: Timescale,
    time: Nanos,
    levels: Levels,
}

impl Scanner {
    /// Gives a sample whenever the time moves on. Returns the damage, if any, at which it stops.
    fn scan(&mut self, changes: &mut Changes<impl FnMut(Sample)>) -> io::Result<Option<VcdDamage>> {
        // A vector's digits are copied here, since reading its identifier may overwrite them.
        let mut vector = Vec::new();
        while let Some(word) = self.words.next()? {
            let Some(token) = Token::parse(word) else {
                return Ok(Some(VcdDamage::NotAValueChange));
            };
            match token {
                Token::Time { digits } => match self.timescale.time(digits) {
                    Some(time) if time >= self.time => self.move_to(time, changes),
                    Some(_) | None => return Ok(Some(VcdDamage::BadTime)),
                },
                Token::Scalar { level, id } => self.levels.set_scalar(id, level),
                Token::Vector { digits } => {
                    digits.clone_into(&mut vector);
                    let Some(id) = self.words.next()? else {
                        return Ok(Some(VcdDamage::EndsMidLine));
                    };
                    self.levels.set_vector(id, &vector);
                }
                Token::Comment => {
                    self.words.section()?;
                }
                Token::Keyword => {}
            }
        }
        if self.words.ended_mid_word() {
            return Ok(Some(VcdDamage::EndsMidLine));
        }
        Ok(None)
    }

    #[inline]
    fn move_to(&mut self, time: Nanos, changes: &mut Changes<impl FnMut(Sample)>) {
        if time > self.time && self.levels.is_known() {
            changes.push(self.sample());
        }
        self.time = time;
    }

    #[inline]
    fn sample(&self) -> Sample {
        Sample {
            time: self.time,
            high: self.levels.high(),
        }
    }
}
