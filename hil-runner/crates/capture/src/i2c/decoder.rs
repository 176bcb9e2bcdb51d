//! From SDA and SCL to what they say to each address.

use hd44780_model::Nanos;

use crate::sample::{Sample, Signals};

/// The lowest bit of the byte that addresses a device.
const READ_BIT: u8 = 0x01;

#[derive(Debug, Clone, Copy)]
pub struct Event {
    /// That of a byte is when it was acknowledged.
    pub time: Nanos,
    /// The device's 7-bit address.
    pub address: u8,
    pub kind: EventKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EventKind {
    /// The device acknowledged its address.
    Addressed,
    Written(u8),
    Read(u8),
    /// It did not acknowledge its address, or a byte that was written to it.
    Refused,
    /// A start or a stop came in the middle of a byte.
    BrokenByte,
}

/// What the next byte on the wires is.
#[derive(Debug, Clone, Copy, Default)]
enum Phase {
    /// Outside a transaction, or in one that no device acknowledged.
    #[default]
    Idle,
    Address,
    Writing {
        address: u8,
    },
    Reading {
        address: u8,
    },
}

#[derive(Debug, Default)]
pub struct Decoder {
    /// The wires that were high in the last sample.
    high: Signals,
    phase: Phase,
    /// The bits of the byte so far, and how many there are.
    byte: u8,
    bit_count: u32,
}

impl Decoder {
    /// Gives the event that this sample completes, if any.
    #[inline]
    pub fn push(&mut self, sample: Sample) -> Option<Event> {
        if unreadable_wires(sample) != Signals::NONE {
            *self = Self::default();
            return None;
        }
        let high = sample.levels.high;
        let before = std::mem::replace(&mut self.high, high);
        if !high.meets(Signals::SCL) {
            return None;
        }

        // While SCL is high, a fall of SDA is a start, and a rise is a stop.
        let sda_is_high = high.meets(Signals::SDA);
        let (address, kind) = match (before.meets(Signals::SCL), before.meets(Signals::SDA)) {
            (false, _) => self.clock_rises(sda_is_high)?,
            (true, true) if !sda_is_high => self.start_or_stop(Phase::Address)?,
            (true, false) if sda_is_high => self.start_or_stop(Phase::Idle)?,
            (true, _) => return None,
        };
        Some(Event {
            time: sample.time,
            address,
            kind,
        })
    }

    pub fn is_in_transaction(&self) -> bool {
        !matches!(self.phase, Phase::Idle)
    }

    fn start_or_stop(&mut self, next: Phase) -> Option<(u8, EventKind)> {
        let phase = std::mem::replace(&mut self.phase, next);
        // The rise of SCL that comes before a start or a stop has been counted as a bit.
        let is_mid_byte = std::mem::take(&mut self.bit_count) > 1;
        match phase {
            Phase::Writing { address } | Phase::Reading { address } if is_mid_byte => {
                Some((address, EventKind::BrokenByte))
            }
            Phase::Idle | Phase::Address | Phase::Writing { .. } | Phase::Reading { .. } => None,
        }
    }

    fn clock_rises(&mut self, sda_is_high: bool) -> Option<(u8, EventKind)> {
        if self.bit_count < u8::BITS {
            self.byte = (self.byte << 1) | u8::from(sda_is_high);
            self.bit_count += 1;
            return None;
        }

        self.bit_count = 0;
        let is_acknowledged = !sda_is_high;
        match self.phase {
            Phase::Idle => None,
            Phase::Address if is_acknowledged => {
                self.phase = phase_after_address(self.byte);
                Some((self.byte >> 1, EventKind::Addressed))
            }
            Phase::Address => {
                self.phase = Phase::Idle;
                Some((self.byte >> 1, EventKind::Refused))
            }
            Phase::Writing { address } if is_acknowledged => {
                Some((address, EventKind::Written(self.byte)))
            }
            Phase::Writing { address } => Some((address, EventKind::Refused)),
            // The master leaves the last byte of a read unacknowledged.
            Phase::Reading { address } => Some((address, EventKind::Read(self.byte))),
        }
    }
}

/// The wires that are unknown where it matters. SDA does not while SCL is low.
#[inline]
pub fn unreadable_wires(sample: Sample) -> Signals {
    let unknown = sample.levels.unknown;
    if sample.levels.high.meets(Signals::SCL) {
        unknown
    } else {
        unknown.without(Signals::SDA)
    }
}

fn phase_after_address(byte: u8) -> Phase {
    let address = byte >> 1;
    if byte & READ_BIT == 0 {
        Phase::Writing { address }
    } else {
        Phase::Reading { address }
    }
}
