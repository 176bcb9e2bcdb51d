//! What a VCD's value changes do to the signals.

use rustc_hash::FxHashMap;

use crate::{
    Flaw,
    channels::Tap,
    sample::{Level, Levels, Signals},
};

/// One bit that carries a signal.
struct UsedBit {
    net: usize,
    bit: u32,
    signal: Signals,
}

/// Every identifier that the header declares.
pub struct Nets {
    by_id: FxHashMap<Vec<u8>, usize>,
    used_bits: Vec<UsedBit>,
    /// The signals of bit 0 for identifiers of one letter, which a table finds faster than the map.
    by_letter: [Option<Signals>; 256],
}

impl Nets {
    pub fn new(by_id: FxHashMap<Vec<u8>, usize>, net_of_variable: &[usize], taps: &[Tap]) -> Self {
        let used_bit = |tap: &Tap| UsedBit {
            net: net_of_variable[tap.channel.variable],
            bit: tap.channel.bit,
            signal: tap.signal,
        };
        let mut nets = Self {
            by_id,
            used_bits: taps.iter().map(used_bit).collect(),
            by_letter: [None; 256],
        };
        for letter in 0..=u8::MAX {
            nets.by_letter[usize::from(letter)] = nets.signals_of_last_bit(&[letter]).ok();
        }
        nets
    }

    #[inline(always)]
    pub fn set_scalar(&self, levels: &mut Levels, id: &[u8], level: Level) -> Result<(), Flaw> {
        let signals = match id {
            [letter] => self.by_letter[usize::from(*letter)].ok_or(Flaw::UndeclaredVariable)?,
            _ => self.signals_of_last_bit(id)?,
        };
        levels.set(signals, level);
        Ok(())
    }

    /// `digits` begin with the most significant, and may leave out the leading ones.
    #[inline]
    pub fn set_vector(&self, levels: &mut Levels, id: &[u8], digits: &[u8]) -> Result<(), Flaw> {
        let padding = match digits.first() {
            None | Some(b'1') => b'0',
            Some(first) => *first,
        };
        for used in self.used_bits_of(id)? {
            let digit = digits
                .iter()
                .nth_back(used.bit as usize)
                .unwrap_or(&padding);
            let level = Level::from_letter(*digit).ok_or(Flaw::NotAValueChange)?;
            levels.set(used.signal, level);
        }
        Ok(())
    }

    #[inline]
    fn signals_of_last_bit(&self, id: &[u8]) -> Result<Signals, Flaw> {
        let last_bits = self.used_bits_of(id)?.filter(|used| used.bit == 0);
        Ok(last_bits.map(|used| used.signal).collect())
    }

    #[inline]
    fn used_bits_of(&self, id: &[u8]) -> Result<impl Iterator<Item = &UsedBit>, Flaw> {
        let net = *self.by_id.get(id).ok_or(Flaw::UndeclaredVariable)?;
        Ok(self.used_bits.iter().filter(move |used| used.net == net))
    }
}
