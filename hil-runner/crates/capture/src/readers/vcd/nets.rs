//! What a VCD's value changes do to the signals.

use rustc_hash::FxHashMap;

use crate::{
    Flaw,
    channels::Tap,
    sample::{Level, Levels, Signals},
};

/// The signals that the bits of one identifier carry. Most carry none.
#[derive(Clone, Default)]
struct Net {
    by_bit: Vec<(u32, Signals)>,
}

/// Every identifier that the header declares.
pub struct Nets {
    nets: Vec<Net>,
    by_id: FxHashMap<Vec<u8>, usize>,
    /// The signals of bit 0 for identifiers of one letter, which a table finds faster than the map.
    by_letter: [Option<Signals>; 256],
}

impl Nets {
    pub fn new(by_id: FxHashMap<Vec<u8>, usize>, net_of_variable: &[usize], taps: &[Tap]) -> Self {
        let mut nets = vec![Net::default(); by_id.len()];
        for tap in taps {
            let net = net_of_variable[tap.channel.variable];
            nets[net].by_bit.push((tap.channel.bit, tap.signal));
        }
        let mut by_letter = [None; 256];
        for (id, &net) in &by_id {
            if let [letter] = id[..] {
                by_letter[usize::from(letter)] = Some(nets[net].last_bit());
            }
        }
        Self {
            nets,
            by_id,
            by_letter,
        }
    }

    #[inline(always)]
    pub fn set_scalar(&self, levels: &mut Levels, id: &[u8], level: Level) -> Result<(), Flaw> {
        let signals = match id {
            [letter] => self.by_letter[usize::from(*letter)].ok_or(Flaw::UndeclaredVariable)?,
            _ => self.net(id)?.last_bit(),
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
        for &(bit, signals) in &self.net(id)?.by_bit {
            let digit = digits.iter().nth_back(bit as usize).unwrap_or(&padding);
            let level = Level::from_letter(*digit).ok_or(Flaw::NotAValueChange)?;
            levels.set(signals, level);
        }
        Ok(())
    }

    #[inline]
    fn net(&self, id: &[u8]) -> Result<&Net, Flaw> {
        let net = self.by_id.get(id).ok_or(Flaw::UndeclaredVariable)?;
        Ok(&self.nets[*net])
    }
}

impl Net {
    #[inline]
    fn last_bit(&self) -> Signals {
        let last = self.by_bit.iter().filter(|(bit, _)| *bit == 0);
        last.map(|(_, signals)| *signals).collect()
    }
}
