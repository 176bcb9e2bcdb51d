//! A timer, with its four capture and compare registers.

use crate::{
    chips::Refusal,
    world::{Counter, NEVER, Picos},
};

pub struct Timer {
    most_bits: u32,
    counter: Counter,
    bitmode: u32,
    prescaler: u32,
    /// Bits 0-3 clear the timer on a compare, and bits 8-11 stop it.
    shorts: u32,
    enabled: u32,
    events: u32,
    compare: [u32; 4],
    due: [Picos; 4],
}

impl Timer {
    pub fn new(most_bits: u32) -> Self {
        Self {
            most_bits,
            counter: Counter::default(),
            bitmode: 0,
            prescaler: 4,
            shorts: 0,
            enabled: 0,
            events: 0,
            compare: [0; 4],
            due: [NEVER; 4],
        }
    }

    fn modulus(&self) -> u64 {
        1 << [16, 8, 24, 32][self.bitmode as usize].min(self.most_bits)
    }

    fn schedule(&mut self, now: Picos, channels: std::ops::Range<usize>) {
        channels.for_each(|channel| {
            self.due[channel] =
                self.counter
                    .reaches(now, self.compare[channel].into(), self.modulus())
        });
    }

    pub fn read(&self, offset: u32) -> Result<u32, Refusal> {
        let channel = offset as usize / 4 % 4;
        match offset {
            0x140..0x150 => Ok(self.events >> channel & 1),
            0x200 => Ok(self.shorts),
            0x304 | 0x308 => Ok(self.enabled << 16),
            0x508 => Ok(self.bitmode),
            0x510 => Ok(self.prescaler),
            0x540..0x550 => Ok(self.compare[channel]),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        let channel = offset as usize / 4 % 4;
        match offset {
            0x000..0x100 if value & 1 == 0 => {}
            0x000 => self.counter.run(now, 16_000_000, 1 << self.prescaler),
            0x004 => self.counter.run(now, 0, 1),
            0x00C => self.counter.set(now, 0),
            0x040..0x050 => {
                self.compare[channel] = (self.counter.count(now) % self.modulus()) as u32
            }
            0x140..0x150 => self.events = self.events & !(1 << channel) | (value & 1) << channel,
            0x200 => self.shorts = value,
            0x304 => self.enabled |= value >> 16 & 15,
            0x308 => self.enabled &= !(value >> 16),
            // Only timer mode.
            0x504 if value == 0 => {}
            0x508 => self.bitmode = value & 3,
            0x510 => self.prescaler = value.min(9),
            0x540..0x550 => self.compare[channel] = value,
            _ => return Err(Refusal::NotModelled),
        }
        self.schedule(
            now,
            if offset & 0xF0 == 0x40 {
                channel..channel + 1
            } else {
                0..4
            },
        );
        Ok(())
    }

    /// Gives the interrupt line, and when an event next comes.
    pub fn advance(&mut self, now: Picos) -> (bool, Picos) {
        while let Some((channel, at)) = self
            .due
            .into_iter()
            .enumerate()
            .find(|(_, due)| *due <= now)
        {
            self.events |= 1 << channel;
            if self.shorts >> (8 + channel) & 1 == 1 {
                self.counter.run(at, 0, 1);
            }
            if self.shorts >> channel & 1 == 1 {
                self.counter.set(at, 0);
            }
            self.schedule(
                now,
                if self.shorts == 0 {
                    channel..channel + 1
                } else {
                    0..4
                },
            );
        }
        (
            self.events & self.enabled != 0,
            self.due.into_iter().min().unwrap_or(NEVER),
        )
    }
}
