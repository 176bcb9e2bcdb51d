//! From SDA and SCL to the bytes that they carry.

use hd44780_model::Nanos;

use crate::sample::{Sample, Signals};

/// The lowest bit of the byte that addresses a device.
const READ_BIT: u8 = 0x01;

/// A data byte that was written to a device, or read from it.
#[derive(Debug, Clone, Copy)]
pub struct I2cByte {
    /// When it was acknowledged.
    pub time: Nanos,
    /// The device's 7-bit address.
    pub address: u8,
    pub value: u8,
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
pub struct I2cDecoder {
    /// The wires that were high in the last sample.
    high: Signals,
    phase: Phase,
    /// The bits of the byte so far, and how many there are.
    byte: u8,
    bit_count: u32,
}

impl I2cDecoder {
    /// Gives the data byte that this sample completes, if any.
    #[inline]
    pub fn push(&mut self, sample: Sample) -> Option<I2cByte> {
        let before = self.high;
        self.high = sample.high;
        if !sample.high.meets(Signals::SCL) {
            return None;
        }
        if !before.meets(Signals::SCL) {
            return self.clock_rises(sample);
        }

        // While SCL is high, a fall of SDA is a start, and a rise is a stop.
        let sda_was_high = before.meets(Signals::SDA);
        let sda_is_high = sample.high.meets(Signals::SDA);
        if sda_was_high && !sda_is_high {
            self.phase = Phase::Address;
            self.bit_count = 0;
        } else if !sda_was_high && sda_is_high {
            self.phase = Phase::Idle;
        }
        None
    }

    fn clock_rises(&mut self, sample: Sample) -> Option<I2cByte> {
        let sda_is_high = sample.high.meets(Signals::SDA);
        if self.bit_count < u8::BITS {
            self.byte = (self.byte << 1) | u8::from(sda_is_high);
            self.bit_count += 1;
            return None;
        }

        self.bit_count = 0;
        let is_acknowledged = !sda_is_high;
        let address = match self.phase {
            Phase::Idle => return None,
            Phase::Address if is_acknowledged => {
                self.phase = phase_after_address(self.byte);
                return None;
            }
            Phase::Address => {
                self.phase = Phase::Idle;
                return None;
            }
            Phase::Writing { address } if is_acknowledged => address,
            Phase::Writing { .. } => return None,
            // The master leaves the last byte of a read unacknowledged.
            Phase::Reading { address } => address,
        };
        Some(I2cByte {
            time: sample.time,
            address,
            value: self.byte,
        })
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
