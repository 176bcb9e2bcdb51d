//! Whether the traffic for an address is a backpack's, and of which kind.

use std::{collections::BTreeSet, ops::RangeInclusive};

use hd44780_model::{Bus, Expander, Geometry, Line, Lines};

use super::{decoder::Event, port::Port};
use crate::{
    Options,
    play::{
        start,
        strobe::{self, Strobe},
    },
    sample::{ENABLES, Sample},
};

/// Those of the PCF8574 and the MCP23008.
const USUAL_ADDRESSES: RangeInclusive<u8> = 0x20..=0x27;
const PCF8574A_ADDRESSES: RangeInclusive<u8> = 0x38..=0x3F;

/// The most changes of the port for one strobe, by a driver that moves one pin at a time.
const MOST_CHANGES_IN_A_STROBE: usize = 12;

pub fn is_backpack_address(address: u8) -> bool {
    USUAL_ADDRESSES.contains(&address) || PCF8574A_ADDRESSES.contains(&address)
}

/// How well some traffic fits a pin map. The first field counts before the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    pub likeness: Likeness,
    /// The writes in which E falls and nothing else moves.
    clean_writes: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    NoStrobe,
    /// A pin falls, as any pin of any device does.
    Chance,
    /// Clean strobes carry bytes.
    Traffic,
    Reset,
}

/// What an address is taken for.
#[derive(Debug, Clone, Copy)]
pub struct Choice {
    pub fit: Fit,
    pub bus: Bus,
    /// A pin map that fits better than the one that the user named.
    pub better: Option<Bus>,
}

/// The pin map for one address. Only the user can call traffic that fits none a backpack's.
pub fn choose(address: u8, events: &[Event], options: &Options) -> Option<Choice> {
    let geometry = options.spec.geometry;
    let mut fitting = Vec::new();
    for &bus in Bus::ALL {
        if let Some(fit) = Fit::of(bus, geometry, events)
            && fit.likeness >= Likeness::Traffic
            && (can_be_at(bus, address) || options.address.is_some())
        {
            fitting.push((fit, bus));
        }
    }
    // Of two that fit equally well the earlier wins, which is the commoner.
    let best = fitting.into_iter().rev().max_by_key(|(fit, _)| *fit);

    let named = options
        .bus
        .and_then(|bus| Some((Fit::of(bus, geometry, events)?, bus)));
    match (named, best) {
        (Some((named_fit, bus)), Some((fit, better))) if fit.likeness > named_fit.likeness => {
            let better = Some(better);
            Some(Choice { fit, bus, better })
        }
        (Some((fit, bus)), _) | (None, Some((fit, bus))) => {
            let better = None;
            (fit.likeness > Likeness::NoStrobe).then_some(Choice { fit, bus, better })
        }
        (None, None) => None,
    }
}

fn can_be_at(bus: Bus, address: u8) -> bool {
    let is_pcf8574 = bus.backpack().map(|it| it.expander()) == Some(Expander::Pcf8574);
    is_pcf8574 || USUAL_ADDRESSES.contains(&address)
}

impl Fit {
    /// If `bus` is a backpack on I2C.
    fn of(bus: Bus, geometry: Geometry, events: &[Event]) -> Option<Self> {
        let mut port = Port::new(bus, geometry)?;
        let mut samples: Vec<Sample> = events.iter().filter_map(|it| port.push(*it)).collect();
        samples.dedup_by_key(|sample| sample.lines());
        let strobes = strobe::find_all(&samples);

        let is_write = |strobe: &&Strobe| !strobe.lines.has(Line::Rw);
        let writes: Vec<&Strobe> = strobes.iter().filter(is_write).collect();
        let is_clean = |write: &&&Strobe| {
            let moved = write.lines ^ samples[write.sample_index].lines();
            !moved.meets(!ENABLES)
        };
        let clean_writes = writes.iter().filter(is_clean).count();

        let is_mostly_clean = clean_writes * 4 >= writes.len() * 3;
        let is_mostly_strobes = strobes.len() * MOST_CHANGES_IN_A_STROBE >= samples.len();
        let likeness = if start::is_reset(&strobes) {
            Likeness::Reset
        } else if is_mostly_clean && is_mostly_strobes && carry_bytes(&writes) {
            Likeness::Traffic
        } else if strobes.is_empty() {
            Likeness::NoStrobe
        } else {
            Likeness::Chance
        };
        Some(Self {
            likeness,
            clean_writes,
        })
    }
}

/// Whether the nibbles differ, and nearly always come in pairs that share RS.
fn carry_bytes(writes: &[&Strobe]) -> bool {
    /// A capture may begin in mid-byte, and end so.
    const ODD_AT_THE_ENDS: usize = 2;

    let nibble = |write: &&Strobe| (write.lines & Lines::HIGH_NIBBLE).data();
    let nibbles: BTreeSet<u8> = writes.iter().map(nibble).collect();
    let runs = writes.chunk_by(|a, b| a.lines.has(Line::Rs) == b.lines.has(Line::Rs));
    let odd_runs = runs.filter(|run| run.len() % 2 == 1).count();
    nibbles.len() > 1 && odd_runs <= ODD_AT_THE_ENDS + writes.len() / 8
}
