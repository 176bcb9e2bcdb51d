//! The 64-bit timer and its four alarms.

use crate::{
    chips::Refusal,
    world::{Counter, NEVER, Picos},
};

pub const INTR: u32 = 0x34;

#[derive(Default)]
pub struct Timer {
    counter: Counter,
    /// When each armed alarm fires.
    due: [Option<Picos>; 4],
    raised: u32,
    enabled: u32,
}

impl Timer {
    pub fn read(&self, offset: u32, now: Picos) -> Result<u32, Refusal> {
        match offset {
            0x08 | 0x24 => Ok((self.counter.count(now) >> 32) as u32),
            0x0C | 0x28 => Ok(self.counter.count(now) as u32),
            INTR => Ok(self.raised),
            0x38 => Ok(self.enabled),
            0x40 => Ok(self.raised & self.enabled),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        match offset {
            0x10..0x20 => {
                self.due[offset as usize / 4 % 4] =
                    Some(self.counter.reaches(now, value.into(), 1 << 32))
            }
            0x20 => (0..4)
                .filter(|alarm| value >> alarm & 1 == 1)
                .for_each(|alarm| self.due[alarm] = None),
            // DBGPAUSE. All time stands still here while the core is halted.
            0x2C => {}
            INTR => self.raised &= !value,
            0x38 => self.enabled = value & 15,
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }

    /// Gives the four interrupt lines, and when an alarm next fires.
    pub fn advance(&mut self, now: Picos, tick_hz: u32) -> (u32, Picos) {
        self.counter.run(now, tick_hz, 1);
        for (alarm, due) in self.due.iter_mut().enumerate() {
            self.raised |= u32::from(due.take_if(|due| *due <= now).is_some()) << alarm;
        }
        (
            self.raised & self.enabled,
            self.due.into_iter().flatten().min().unwrap_or(NEVER),
        )
    }
}
