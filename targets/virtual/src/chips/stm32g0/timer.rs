//! A general-purpose timer that counts up, with its update and compare flags.

use super::Misuse;
use crate::{
    bits::{has, has_any, word_index},
    chips::{Refusal, TimerSignals},
    world::{Counter, NEVER, Picos},
};

const CHANNEL_COUNT: usize = 4;

const CR1: u32 = 0x00;
const DIER: u32 = 0x0C;
const SR: u32 = 0x10;
const EGR: u32 = 0x14;
const CNT: u32 = 0x24;
const PSC: u32 = 0x28;
const ARR: u32 = 0x2C;
const CCR: u32 = 0x34;
const CCR_END: u32 = 0x44;

const CR1_ENABLE: u32 = 1 << 0;
/// URS: an update that is forced through EGR sets no flag.
const CR1_FLAG_ONLY_OVERFLOW: u32 = 1 << 2;
const CR1_PRELOAD: u32 = 1 << 7;
const CR1_MODELLED: u32 = CR1_ENABLE | CR1_FLAG_ONLY_OVERFLOW | CR1_PRELOAD;

// These are flags in SR, their interrupt enables in DIER, and their triggers in EGR.
const UPDATE: u32 = 1 << 0;
/// Those of the other channels follow.
const FIRST_COMPARE: u32 = 1 << 1;
const ALL_FLAGS: u32 = 0x1F;

pub struct Timer {
    /// All ones, over the timer's width.
    largest_count: u32,
    control: u32,
    enabled_interrupts: u32,
    flags: u32,
    prescaler: u32,
    auto_reload: u32,
    compare: [u32; CHANNEL_COUNT],
    /// From the prescaler as it was at the last update event.
    divisor: u64,
    counter: Counter,
    clock_hz: u32,
    update_due: Picos,
    compare_due: [Picos; CHANNEL_COUNT],
    /// Something has changed since those times were worked out.
    schedule_is_stale: bool,
}

impl Timer {
    pub fn new(width_bits: u32) -> Self {
        let largest_count = u32::MAX >> (u32::BITS - width_bits);
        Self {
            largest_count,
            control: 0,
            enabled_interrupts: 0,
            flags: 0,
            prescaler: 0,
            auto_reload: largest_count,
            compare: [0; CHANNEL_COUNT],
            divisor: 1,
            counter: Counter::default(),
            clock_hz: 0,
            update_due: NEVER,
            compare_due: [NEVER; CHANNEL_COUNT],
            schedule_is_stale: false,
        }
    }

    pub fn read(&self, offset: u32, now: Picos) -> Result<u32, Refusal> {
        match offset {
            CR1 => Ok(self.control),
            DIER => Ok(self.enabled_interrupts),
            SR => Ok(self.flags),
            CNT => Ok((self.counter.count(now) % self.modulus()) as u32),
            PSC => Ok(self.prescaler),
            ARR => Ok(self.auto_reload),
            CCR..CCR_END => Ok(self.compare[word_index(offset, CCR)]),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        self.schedule_is_stale = true;
        let truncated = value & self.largest_count;
        match offset {
            CR1 if has_any(value, !CR1_MODELLED) => return Err(Misuse::TimerNotCountingUp.into()),
            CR1 => self.control = value,
            DIER => self.enabled_interrupts = truncated,
            // Writing 0 clears a flag.
            SR => self.flags &= value,
            EGR if has(value, UPDATE) => self.force_update(now),
            CNT => self.counter.set(now, value.into()),
            PSC => self.prescaler = truncated,
            ARR => self.auto_reload = truncated,
            CCR..CCR_END => self.compare[word_index(offset, CCR)] = truncated,
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }

    pub fn advance(&mut self, now: Picos, clock_hz: u32) -> TimerSignals {
        self.raise_due_flags(now);
        if self.schedule_is_stale || clock_hz != self.clock_hz {
            self.clock_hz = clock_hz;
            self.schedule(now);
        }
        let next_compare = self.compare_due.into_iter().min().unwrap_or(NEVER);
        TimerSignals {
            interrupt_is_up: has_any(self.flags & ALL_FLAGS, self.enabled_interrupts),
            next_event: self.update_due.min(next_compare),
        }
    }

    fn modulus(&self) -> u64 {
        u64::from(self.auto_reload) + 1
    }

    fn latch_prescaler(&mut self) {
        self.divisor = u64::from(self.prescaler) + 1;
    }

    fn force_update(&mut self, now: Picos) {
        self.latch_prescaler();
        self.counter.set(now, 0);
        if !has(self.control, CR1_FLAG_ONLY_OVERFLOW) {
            self.flags |= UPDATE;
        }
    }

    fn raise_due_flags(&mut self, now: Picos) {
        if self.update_due <= now {
            self.flags |= UPDATE;
            self.latch_prescaler();
            self.schedule_is_stale = true;
        }
        for (channel, due) in self.compare_due.iter().enumerate() {
            if *due <= now {
                self.flags |= FIRST_COMPARE << channel;
                self.schedule_is_stale = true;
            }
        }
    }

    fn schedule(&mut self, now: Picos) {
        if has(self.control, CR1_ENABLE) {
            self.counter.run(now, self.clock_hz, self.divisor);
        } else {
            self.counter.stop(now);
        }
        let modulus = self.modulus();
        self.update_due = self.counter.reaches(now, 0, modulus);
        for (due, compare) in self.compare_due.iter_mut().zip(self.compare) {
            *due = self.counter.reaches(now, compare.into(), modulus);
        }
        self.schedule_is_stale = false;
    }
}
