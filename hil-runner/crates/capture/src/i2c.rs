//! From SDA and SCL to the lines behind a PCF8574.

use hd44780_model::{Bus, Line};

use super::{
    Options, Sample,
    channels::{SCL, SDA},
};

/// Turns the two wires into one sample for each data byte: the address in the high half, and the byte in the low.
#[derive(Debug, Default)]
pub struct Decoder {
    levels: u16,
    /// Absent outside a transaction, and in one that nothing acknowledged.
    clocks: Option<u8>,
    shifted: u8,
    /// With its read bit.
    address: Option<u8>,
}

impl Decoder {
    pub fn push(&mut self, Sample { time, levels }: Sample) -> Option<Sample> {
        let before = std::mem::replace(&mut self.levels, levels);
        let sda = levels & SDA != 0;
        if levels & SCL == 0 {
            return None;
        } else if before & SCL != 0 {
            if (before ^ levels) & SDA != 0 {
                (self.clocks, self.address) = ((!sda).then_some(0), None);
            }
            return None;
        }
        let clocks = self.clocks?;
        self.clocks = Some((clocks + 1) % 9);
        match (clocks, self.address) {
            (0..8, _) => self.shifted = self.shifted << 1 | u8::from(sda),
            (_, None) if sda => self.clocks = None,
            (_, None) => self.address = Some(self.shifted),
            // The master leaves the last byte of a read unacknowledged.
            (_, Some(address)) if !sda || address & 1 == 1 => {
                return Some(Sample {
                    time,
                    levels: u16::from_be_bytes([address >> 1, self.shifted]),
                });
            }
            _ => {}
        }
        None
    }
}

/// The backpack in a capture.
#[derive(Debug)]
pub struct Port {
    pub bus: Bus,
    pub address: u8,
    two_controllers: bool,
}

impl Port {
    /// Takes the address and pin map under which the most bytes look like clean write strobes.
    pub fn guess(bytes: &[Sample], options: &Options) -> Self {
        let given = options.bus.filter(|bus| bus.backpack().is_some());
        let buses = given.map_or(
            vec![Bus::Pcf8574Lcdxio, Bus::Pcf8574Mjkdz, Bus::Pcf8574],
            |bus| vec![bus],
        );
        let addresses = options
            .address
            .map_or((0x20..=0x27).chain(0x38..=0x3F).collect(), |address| {
                vec![address]
            });
        let two_controllers = options.spec.geometry.controllers() == 2;
        let strobes = |port: &Self| {
            let lines: Vec<_> = bytes
                .iter()
                .filter_map(|byte| port.lines(*byte))
                .map(Sample::lines)
                .collect();
            lines
                .windows(2)
                .filter(|pair| {
                    pair[0].has(Line::E)
                        && pair[1] == pair[0].with(Line::E, false)
                        && !pair[0].has(Line::Rw)
                })
                .count()
        };
        let all = addresses.into_iter().flat_map(|address| {
            buses.iter().map(move |bus| Self {
                bus: *bus,
                address,
                two_controllers,
            })
        });
        all.max_by_key(strobes).unwrap_or(Self {
            bus: Bus::Pcf8574,
            address: 0x27,
            two_controllers,
        })
    }

    /// A byte that was read shows the real levels, so it serves just as one that was written.
    pub fn lines(&self, byte: Sample) -> Option<Sample> {
        let [address, port] = byte.levels.to_be_bytes();
        let lines = self
            .bus
            .backpack()
            .filter(|_| address == self.address)?
            .lines(port, self.two_controllers);
        Some(Sample {
            levels: lines.0,
            ..byte
        })
    }
}
