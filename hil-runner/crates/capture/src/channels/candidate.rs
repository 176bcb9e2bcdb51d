//! The channels whose names suggest a signal.

use std::sync::Arc;

use hd44780_model::{Line, Lines};

use super::{
    Channel, Kind, Tap, Variable, data_lines_of_width,
    name::{Affixes, Name},
};
use crate::sample::{LOW_NIBBLE, Signals};

#[derive(Debug, Clone)]
pub struct Candidate {
    pub tap: Tap,
    pub scope: Arc<str>,
    pub affixes: Arc<Affixes>,
}

impl Candidate {
    /// What the candidates of one set have in common.
    pub fn set(&self) -> (&str, &str) {
        (&self.scope, &self.affixes.family)
    }
}

pub fn find_all(variables: &[Variable]) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for (number, variable) in variables.iter().enumerate() {
        let Some((signals_by_bit, affixes)) = meaning_of(variable) else {
            continue;
        };
        let affixes = Arc::new(affixes);
        for (bit, signal) in signals_by_bit {
            let channel = Channel {
                variable: number,
                bit,
            };
            candidates.push(Candidate {
                tap: Tap { channel, signal },
                scope: variable.scope.clone(),
                affixes: affixes.clone(),
            });
        }
    }
    candidates
}

/// The signal of each bit.
fn meaning_of(variable: &Variable) -> Option<(Vec<(u32, Signals)>, Affixes)> {
    if variable.kind == Kind::Other {
        return None;
    }
    if variable.is_vector()
        && let Some((lines, affixes)) = data_lines_of(variable)
    {
        let bits = variable.bits_from_lowest_index().into_iter();
        return Some((bits.zip(Signals::from(lines).members()).collect(), affixes));
    }
    if variable.width != 1 {
        return None;
    }
    // An analyser's channel may have a scope in its name, or its input, as in `D0: RS`.
    let unscoped = variable.name.rsplit(['.', ':']).next()?;
    let (signal, affixes) = Name::new(unscoped).signal()?;
    Some((vec![(0, signal)], affixes))
}

fn data_lines_of(vector: &Variable) -> Option<(Lines, Affixes)> {
    let name = Name::new(&vector.name);
    if let Some((lines, affixes)) = name.data_range()
        && lines.0.count_ones() == vector.width
    {
        return Some((lines, affixes));
    }
    let affixes = name.data_bus()?;
    let lines = match lines_by_index(vector) {
        Some(lines) => lines,
        None => data_lines_of_width(vector.width as usize)?,
    };
    Some((lines, affixes))
}

/// If every index is the number of a data line.
fn lines_by_index(vector: &Variable) -> Option<Lines> {
    let mut lines = Lines::NONE;
    for bit in vector.bits() {
        let index = usize::try_from(vector.index_of(bit)).ok()?;
        lines = lines.with(Lines::DATA.iter().nth(index)?, true);
    }
    Some(lines)
}

/// Four data lines that are numbered from 0, with no higher ones beside them, can only be D4 to D7.
pub fn renumber_lone_nibbles(candidates: &mut [Candidate]) {
    let order = |a: &Candidate, b: &Candidate| a.set().cmp(&b.set());
    let place = |it: &Candidate| (it.tap.channel.variable, it.tap.channel.bit);
    candidates.sort_unstable_by(|a, b| order(a, b).then(place(a).cmp(&place(b))));
    for set in candidates.chunk_by_mut(|a, b| a.set() == b.set()) {
        let signals: Signals = set.iter().map(|candidate| candidate.tap.signal).collect();
        if is_lone_nibble(signals) {
            for candidate in set {
                candidate.tap.signal = four_lines_up(candidate.tap.signal);
            }
        }
    }
}

pub fn is_lone_nibble(signals: Signals) -> bool {
    signals.lines() & Lines::DATA == LOW_NIBBLE
}

/// D4 for D0, and so on. Other signals stay as they are.
pub fn four_lines_up(signal: Signals) -> Signals {
    if signal.lines().meets(LOW_NIBBLE) {
        Lines(signal.lines().0 << Line::D4 as u16).into()
    } else {
        signal
    }
}
