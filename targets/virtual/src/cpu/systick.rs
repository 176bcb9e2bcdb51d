//! SysTick, the core's own timer.

use crate::{
    bits::{Field, has},
    chips::Refusal,
    world::{Counter, NEVER, Picos},
};

pub const CSR: u32 = 0xE000_E010;
const RVR: u32 = 0xE000_E014;
pub const CVR: u32 = 0xE000_E018;

const CSR_ENABLE: u32 = 1 << 0;
const CSR_TICKINT: u32 = 1 << 1;
/// Set for the core's clock, and clear for the external one.
const CSR_CLKSOURCE: u32 = 1 << 2;
const CSR_COUNTFLAG: u32 = 1 << 16;
const CSR_WRITABLE: u32 = CSR_ENABLE | CSR_TICKINT | CSR_CLKSOURCE;
const RVR_RELOAD: Field = Field::bits(23, 0);

/// The external clock is the core's, over this.
const EXTERNAL_CLOCK_DIVISOR: u64 = 8;

pub struct SysTick {
    /// When it next counts down to 0.
    pub next_wrap: Picos,
    control: u32,
    reload: u32,
    /// Counts up from the last write to CVR.
    ticks: Counter,
}

impl SysTick {
    pub fn new() -> Self {
        Self {
            next_wrap: NEVER,
            control: 0,
            reload: 0,
            ticks: Counter::default(),
        }
    }

    fn ticks_per_wrap(&self) -> u64 {
        u64::from(self.reload) + 1
    }

    /// Whether the next call of [`Self::advance`] passes a wrap that raises the exception.
    pub fn is_exception_due(&self, now: Picos) -> bool {
        self.next_wrap <= now && has(self.control, CSR_TICKINT)
    }

    pub fn advance(&mut self, now: Picos, core_hz: u32) {
        if self.next_wrap <= now {
            self.control |= CSR_COUNTFLAG;
        }
        if has(self.control, CSR_ENABLE) {
            self.ticks.run(now, core_hz, self.clock_divisor());
            self.next_wrap = self.ticks.reaches(now, 0, self.ticks_per_wrap());
        } else if self.next_wrap != NEVER {
            self.ticks.stop(now);
            self.next_wrap = NEVER;
        }
    }

    fn clock_divisor(&self) -> u64 {
        if has(self.control, CSR_CLKSOURCE) {
            1
        } else {
            EXTERNAL_CLOCK_DIVISOR
        }
    }

    pub fn read(&mut self, address: u32, now: Picos) -> Result<u32, Refusal> {
        match address {
            CSR => {
                let control = self.control;
                self.control &= !CSR_COUNTFLAG;
                Ok(control)
            }
            RVR => Ok(self.reload),
            CVR => {
                let lap = self.ticks_per_wrap();
                let ticks_into_lap = self.ticks.count(now) % lap;
                Ok(((lap - ticks_into_lap) % lap) as u32)
            }
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(&mut self, address: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        match address {
            CSR => self.control = (self.control & CSR_COUNTFLAG) | (value & CSR_WRITABLE),
            RVR => self.reload = RVR_RELOAD.get(value),
            CVR => {
                self.ticks.set(now, 0);
                self.control &= !CSR_COUNTFLAG;
            }
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }
}
