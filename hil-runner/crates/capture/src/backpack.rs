//! Finding the backpack among the bytes on I2C, and the module's lines behind it.

use std::ops::RangeInclusive;

use hd44780_model::{Bus, Geometry, Line, Lines};

use crate::{Options, i2c::I2cByte, sample::Sample};

const PCF8574_ADDRESSES: RangeInclusive<u8> = 0x20..=0x27;
const PCF8574A_ADDRESSES: RangeInclusive<u8> = 0x38..=0x3F;

/// The pin maps that are tried. Of two that fit equally well the later wins, so the commonest is
/// last.
const PIN_MAPS: [Bus; 3] = [Bus::Pcf8574Lcdxio, Bus::Pcf8574Mjkdz, Bus::Pcf8574];

/// The backpack in a capture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FoundBackpack {
    /// Its pin map.
    pub bus: Bus,
    /// Its 7-bit I2C address.
    pub address: u8,
}

impl FoundBackpack {
    /// Takes the address and pin map under which the most bytes look like clean write strobes.
    pub(crate) fn guess(bytes: &[I2cByte], options: &Options) -> Self {
        candidates(options)
            .into_iter()
            .max_by_key(|backpack| backpack.count_write_strobes(bytes, options.spec.geometry))
            .expect("there is always an address and a pin map to try")
    }

    /// The module's lines after a byte, unless it is for another device. A byte that was read shows
    /// the real levels, so it serves just as one that was written.
    pub(crate) fn sample(self, byte: I2cByte, geometry: Geometry) -> Option<Sample> {
        if byte.address != self.address {
            return None;
        }
        let has_two_controllers = geometry.controllers() == 2;
        let lines = self.bus.backpack()?.lines(byte.value, has_two_controllers);
        Some(Sample {
            time: byte.time,
            high: lines.into(),
        })
    }

    pub(crate) fn samples(self, bytes: &[I2cByte], geometry: Geometry) -> Vec<Sample> {
        bytes
            .iter()
            .filter_map(|byte| self.sample(*byte, geometry))
            .collect()
    }

    fn count_write_strobes(self, bytes: &[I2cByte], geometry: Geometry) -> usize {
        self.samples(bytes, geometry)
            .array_windows()
            .filter(|[before, after]| is_clean_write_strobe(before.lines(), after.lines()))
            .count()
    }
}

fn candidates(options: &Options) -> Vec<FoundBackpack> {
    let addresses = match options.address {
        Some(address) => vec![address],
        None => PCF8574_ADDRESSES.chain(PCF8574A_ADDRESSES).collect(),
    };
    let buses = match options.bus {
        Some(bus) if bus.backpack().is_some() => vec![bus],
        Some(_) | None => PIN_MAPS.to_vec(),
    };
    let mut candidates = Vec::new();
    for address in addresses {
        for &bus in &buses {
            candidates.push(FoundBackpack { bus, address });
        }
    }
    candidates
}

/// E falls while RW is low, and nothing else moves.
fn is_clean_write_strobe(before: Lines, after: Lines) -> bool {
    let only_e_changes = before ^ after == Lines::from(Line::E);
    only_e_changes && before.has(Line::E) && !before.has(Line::Rw)
}
