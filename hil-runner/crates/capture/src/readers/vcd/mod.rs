//! Value change dumps. The reader is our own so that it can stream without allocating, and keep
//! what precedes damage.

mod definitions;
mod nets;
mod scanner;
mod words;

use std::io::BufRead;

use definitions::Definitions;
use nets::Nets;
use rustc_hash::FxHashMap;
use scanner::Scanner;
use words::Words;

use super::{Changes, Header, all_unknown, tick_of_dump};
use crate::{
    Options, Place, Warning,
    channels::Tap,
    error::CaptureError,
    time::{Rate, Tick},
};

pub struct VcdReader {
    words: Words,
    tick: Tick,
    nets_by_id: FxHashMap<Vec<u8>, usize>,
    net_of_variable: Vec<usize>,
}

impl VcdReader {
    pub fn open(
        stream: Box<dyn BufRead + Send>,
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

    pub fn read(
        self,
        taps: &[Tap],
        changes: &mut Changes,
    ) -> Result<Option<Warning>, CaptureError> {
        let nets = Nets::new(self.nets_by_id, &self.net_of_variable, taps);
        let mut scanner = Scanner::new(nets, self.tick, all_unknown(taps));
        let mut words = self.words;
        let outcome = loop {
            let mut block = words.block()?;
            if block.is_empty() {
                break Ok(());
            }
            let outcome = scanner.scan(&mut block, changes);
            let unread = block.len();
            words.leave(unread);
            if outcome.is_err() {
                break outcome;
            }
        };
        changes.push(scanner.sample());

        let place = Place::Line(words.line());
        match outcome {
            Ok(()) if scanner.is_between_changes() && !words.ended_mid_word() => Ok(None),
            Err(flaw) if words.ended_with_zero() || words.next()?.is_some() => {
                Ok(Some(Warning::Damaged { place, flaw }))
            }
            Ok(()) | Err(_) => Ok(Some(Warning::Truncated { place })),
        }
    }
}
