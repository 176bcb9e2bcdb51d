//! What a VCD's value changes do to the signals.

use std::collections::HashMap;

use super::definitions::Source;
use crate::sample::{ENABLES, Signals};

/// A bit of a variable that carries a signal.
struct UsedBit {
    bit: usize,
    signals: Signals,
}

/// The level of every signal, as the value changes so far have left it.
pub struct Levels {
    high: Signals,
    /// Whether there has been any value change.
    is_known: bool,
    used_bits_by_id: HashMap<Vec<u8>, Vec<UsedBit>>,
    /// Most identifiers are one letter, and a table is much faster than the map.
    signals_by_letter: [Signals; 256],
}

impl Levels {
    pub fn new(sources: &[Source], signals_by_channel: &[Signals]) -> Self {
        let mut used_bits_by_id: HashMap<Vec<u8>, Vec<UsedBit>> = HashMap::new();
        let mut signals_by_letter = [Signals::NONE; 256];
        for (source, &signals) in sources.iter().zip(signals_by_channel) {
            if signals == Signals::NONE {
                continue;
            }
            let bit = source.bit;
            let used_bits = used_bits_by_id.entry(source.id.clone()).or_default();
            used_bits.push(UsedBit { bit, signals });
            if let [letter] = source.id[..]
                && bit == 0
            {
                signals_by_letter[usize::from(letter)] |= signals;
            }
        }
        Self {
            high: Signals::NONE,
            is_known: false,
            used_bits_by_id,
            signals_by_letter,
        }
    }

    #[inline]
    pub fn high(&self) -> Signals {
        self.high
    }

    #[inline]
    pub fn is_known(&self) -> bool {
        self.is_known
    }

    #[inline]
    pub fn set_scalar(&mut self, id: &[u8], level: Level) {
        self.is_known = true;
        let signals = if let [letter] = id {
            self.signals_by_letter[usize::from(*letter)]
        } else if let Some(used_bits) = self.used_bits_by_id.get(id) {
            used_bits[0].signals
        } else {
            Signals::NONE
        };
        self.high = level.apply(self.high, signals);
    }

    /// `digits` begin with the most significant, and may leave out the leading ones.
    pub fn set_vector(&mut self, id: &[u8], digits: &[u8]) {
        self.is_known = true;
        let Some(used_bits) = self.used_bits_by_id.get(id) else {
            return;
        };
        let padding = match digits.first() {
            None | Some(b'1') => b'0',
            Some(first) => *first,
        };
        for used in used_bits {
            let digit = digits.iter().nth_back(used.bit).unwrap_or(&padding);
            let level = Level::from_letter(*digit).unwrap_or(Level::Low);
            self.high = level.apply(self.high, used.signals);
        }
    }
}

#[derive(Clone, Copy)]
pub enum Level {
    Low,
    High,
    Floating,
}

impl Level {
    /// Takes VHDL's weak levels too. An unknown level counts as low.
    #[inline]
    pub fn from_letter(letter: u8) -> Option<Self> {
        match letter {
            b'0' | b'l' | b'L' | b'x' | b'X' | b'u' | b'U' => Some(Self::Low),
            b'1' | b'h' | b'H' => Some(Self::High),
            b'z' | b'Z' => Some(Self::Floating),
            _ => None,
        }
    }

    /// What is high once `signals` take this level.
    #[inline]
    fn apply(self, high: Signals, signals: Signals) -> Signals {
        let raised = match self {
            Self::Low => Signals::NONE,
            Self::High => signals,
            // A floating line rests on the controller's pull-up, but E has none.
            Self::Floating => signals.without(ENABLES.into()),
        };
        high.without(signals) | raised
    }
}
