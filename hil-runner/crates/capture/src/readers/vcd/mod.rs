//! Value change dumps. The reader is our own so that it can stream without allocating, and keep
//! what precedes damage.

mod definitions;
mod nets;
mod words;

use std::io::{self, BufRead};

use definitions::Definitions;
use nets::Nets;
use rustc_hash::FxHashMap;
use words::Words;

use super::{Changes, Header, all_unknown, tick_of_dump};
use crate::{
    Flaw, Options, Place, Warning,
    channels::Tap,
    error::CaptureError,
    sample::{Level, Levels, Sample},
    time::{Rate, Tick},
};

/// The keywords that may follow the header, but for `$comment`. The value changes after them count
/// as usual.
const BODY_KEYWORDS: [&[u8]; 5] = [b"end", b"dumpvars", b"dumpall", b"dumpon", b"dumpoff"];

pub struct VcdReader {
    words: Words,
    tick: Tick,
    nets_by_id: FxHashMap<Vec<u8>, usize>,
    net_of_variable: Vec<usize>,
}

impl VcdReader {
    pub fn open(
        stream: Box<dyn BufRead>,
        options: &Options,
    ) -> Result<(Header, Self), CaptureError> {
        let mut words = Words::new(stream);
        let definitions = Definitions::read(&mut words)?;
        let tick = tick_of_dump(definitions.tick, options)?;
        let reader = Self {
            words,
            tick,
            nets_by_id: definitions.nets,
            net_of_variable: definitions.variables.iter().map(|it| it.net).collect(),
        };
        let header = Header {
            variables: definitions.variables,
            period: definitions.rate.map(Rate::period).or(tick.if_coarse()),
            origin: definitions.origin,
            assumption: None,
        };
        Ok((header, reader))
    }

    pub(super) fn read(
        self,
        taps: &[Tap],
        changes: &mut Changes<impl FnMut(Sample)>,
    ) -> Result<Option<Warning>, CaptureError> {
        let mut scanner = Scanner {
            words: self.words,
            nets: Nets::new(self.nets_by_id, &self.net_of_variable, taps),
            tick: self.tick,
            ticks: 0,
            levels: all_unknown(taps),
            vector: Vec::new(),
        };
        let flaw = match scanner.scan(changes) {
            Ok(()) => None,
            Err(Stop::Flaw(flaw)) => Some(flaw),
            Err(Stop::Unreadable(error)) => return Err(error.into()),
        };
        changes.push(scanner.sample());

        let place = Place::Line(scanner.words.line());
        let Some(flaw) = flaw else {
            return Ok(None);
        };
        if scanner.words.next()?.is_some() {
            return Ok(Some(Warning::Damaged { place, flaw }));
        }
        Ok(Some(Warning::Truncated { place }))
    }
}

/// What ends a scan early.
enum Stop {
    Flaw(Flaw),
    Unreadable(io::Error),
}

impl From<Flaw> for Stop {
    fn from(flaw: Flaw) -> Self {
        Self::Flaw(flaw)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(error)
    }
}

/// Follows the value changes.
struct Scanner {
    words: Words,
    nets: Nets,
    tick: Tick,
    ticks: u64,
    levels: Levels,
    /// A vector's digits are copied here, since reading its identifier may overwrite them.
    vector: Vec<u8>,
}

impl Scanner {
    /// Gives a sample whenever the time moves on.
    fn scan(&mut self, changes: &mut Changes<impl FnMut(Sample)>) -> Result<(), Stop> {
        while let Some([first, rest @ ..]) = self.words.next()? {
            if let Some(level) = Level::from_letter(*first) {
                self.nets.set_scalar(&mut self.levels, rest, level)?;
                continue;
            }
            match first {
                b'#' => {
                    let ticks = parse_decimal(rest).ok_or(Flaw::BadTime)?;
                    self.move_to(ticks, changes)?;
                }
                b'b' | b'B' => {
                    rest.clone_into(&mut self.vector);
                    self.set_vector()?;
                }
                // A real or a string is laid out as a vector is, and has no level.
                b'r' | b'R' | b's' | b'S' => {
                    b"x".as_slice().clone_into(&mut self.vector);
                    self.set_vector()?;
                }
                b'$' if rest == b"comment" => self.skip_comment()?,
                b'$' if BODY_KEYWORDS.contains(&rest) => {}
                _ => return Err(Flaw::NotAValueChange.into()),
            }
        }
        if self.words.ended_mid_word() {
            return Err(Flaw::NotAValueChange.into());
        }
        Ok(())
    }

    #[inline]
    fn move_to(
        &mut self,
        ticks: u64,
        changes: &mut Changes<impl FnMut(Sample)>,
    ) -> Result<(), Flaw> {
        if ticks < self.ticks {
            return Err(Flaw::BadTime);
        }
        if ticks > self.ticks {
            changes.push(self.sample());
        }
        self.ticks = ticks;
        Ok(())
    }

    #[inline]
    fn set_vector(&mut self) -> Result<(), Stop> {
        let id = self.words.next()?.ok_or(Flaw::NotAValueChange)?;
        Ok(self.nets.set_vector(&mut self.levels, id, &self.vector)?)
    }

    /// A comment that has lost its `$end` must not swallow the value changes after it.
    fn skip_comment(&mut self) -> Result<(), Stop> {
        let mut times = 0;
        while let Some(word) = self.words.next()? {
            match word {
                b"$end" => return Ok(()),
                [b'#', digits @ ..] if parse_decimal(digits).is_some() => times += 1,
                _ => {}
            }
            if times > 1 {
                break;
            }
        }
        Err(Flaw::EndlessComment.into())
    }

    #[inline]
    fn sample(&self) -> Sample {
        Sample {
            time: self.tick.times(self.ticks),
            levels: self.levels,
        }
    }
}

#[inline]
fn parse_decimal(digits: &[u8]) -> Option<u64> {
    /// So many digits cannot overflow.
    const SAFE_LENGTH: usize = 19;

    if !(1..=SAFE_LENGTH).contains(&digits.len()) {
        return str::from_utf8(digits).ok()?.parse().ok();
    }
    let mut number = 0;
    for digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        number = number * 10 + u64::from(digit - b'0');
    }
    Some(number)
}
