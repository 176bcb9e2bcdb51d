//! The 64-bit timer and its four alarms.

use crate::{
    bits::{has, word_index},
    chips::Refusal,
    world::{Counter, NEVER, Picos},
};

const ALARM_COUNT: usize = 4;
const ALL_ALARMS: u32 = (1 << ALARM_COUNT) - 1;
/// An alarm looks at only the low word of the count.
const ALARM_MODULUS: u64 = 1 << u32::BITS;

const TIMEHR: u32 = 0x08;
const TIMELR: u32 = 0x0C;
const ALARMS: u32 = 0x10;
const ALARMS_END: u32 = 0x20;
const ARMED: u32 = 0x20;
const TIMERAWH: u32 = 0x24;
const TIMERAWL: u32 = 0x28;
const DBGPAUSE: u32 = 0x2C;
pub const INTR: u32 = 0x34;
const INTE: u32 = 0x38;
const INTS: u32 = 0x40;

#[derive(Default)]
pub struct Timer {
    counter: Counter,
    /// When each armed alarm fires.
    due: [Option<Picos>; ALARM_COUNT],
    // These two have a bit for each alarm.
    fired: u32,
    enabled_interrupts: u32,
}

impl Timer {
    pub fn read(&self, offset: u32, now: Picos) -> Result<u32, Refusal> {
        match offset {
            TIMEHR | TIMERAWH => Ok((self.counter.count(now) >> u32::BITS) as u32),
            TIMELR | TIMERAWL => Ok(self.counter.count(now) as u32),
            INTR => Ok(self.fired),
            INTE => Ok(self.enabled_interrupts),
            INTS => Ok(self.interrupts()),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        match offset {
            ALARMS..ALARMS_END => {
                let due = self.counter.reaches(now, value.into(), ALARM_MODULUS);
                self.due[word_index(offset, ALARMS)] = Some(due);
            }
            ARMED => self.disarm(value),
            // All time stands still here while the core is halted.
            DBGPAUSE => {}
            INTR => self.fired &= !value,
            INTE => self.enabled_interrupts = value & ALL_ALARMS,
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }

    fn disarm(&mut self, alarms: u32) {
        for (alarm, due) in self.due.iter_mut().enumerate() {
            if has(alarms, 1 << alarm) {
                *due = None;
            }
        }
    }

    pub fn advance(&mut self, now: Picos, tick_hz: u32) {
        self.counter.run(now, tick_hz, 1);
        for (alarm, due) in self.due.iter_mut().enumerate() {
            if due.is_some_and(|due| due <= now) {
                *due = None;
                self.fired |= 1 << alarm;
            }
        }
    }

    /// A bit for each alarm whose interrupt line is up.
    pub fn interrupts(&self) -> u32 {
        self.fired & self.enabled_interrupts
    }

    pub fn next_alarm(&self) -> Picos {
        self.due.into_iter().flatten().min().unwrap_or(NEVER)
    }
}
