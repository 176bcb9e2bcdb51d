//! A timer, with its four capture and compare channels.

use super::CLOCK_HZ;
use crate::{
    bits::{Field, has, has_any, with_flag, word_index},
    chips::{Refusal, TimerSignals},
    world::{Counter, NEVER, Picos},
};

const CHANNEL_COUNT: usize = 4;

const TASKS_START: u32 = 0x000;
const TASKS_STOP: u32 = 0x004;
const TASKS_CLEAR: u32 = 0x00C;
const TASKS_CAPTURE: u32 = 0x040;
const TASKS_CAPTURE_END: u32 = 0x050;
const TASKS_END: u32 = 0x100;
const EVENTS_COMPARE: u32 = 0x140;
const EVENTS_COMPARE_END: u32 = 0x150;
const SHORTS: u32 = 0x200;
const INTENSET: u32 = 0x304;
const INTENCLR: u32 = 0x308;
const MODE: u32 = 0x504;
const BITMODE: u32 = 0x508;
const PRESCALER: u32 = 0x510;
const CC: u32 = 0x540;
const CC_END: u32 = 0x550;

/// The one bit of a task's or an event's register.
const ACTIVE: u32 = 1;
// These three have a bit for each channel.
const SHORTS_CLEAR: Field = Field::bits(3, 0);
const SHORTS_STOP: Field = Field::bits(11, 8);
const INTEN_COMPARE: Field = Field::bits(19, 16);

const MODE_TIMER: u32 = 0;
const BITMODE_WIDTH: Field = Field::bits(1, 0);
const WIDTH_BY_BITMODE: [u32; 4] = [16, 8, 24, 32];
const PRESCALER_AFTER_RESET: u32 = 4;
const LARGEST_PRESCALER: u32 = 9;

pub struct Timer {
    largest_width_bits: u32,
    counter: Counter,
    bitmode: u32,
    prescaler: u32,
    shorts: u32,
    // These two have a bit for each channel.
    enabled_interrupts: u32,
    events: u32,
    compare: [u32; CHANNEL_COUNT],
    /// When the count next comes to each compare value.
    due: [Picos; CHANNEL_COUNT],
}

/// The channel whose own register this is, if any.
fn channel_of(offset: u32) -> Option<usize> {
    match offset {
        TASKS_CAPTURE..TASKS_CAPTURE_END => Some(word_index(offset, TASKS_CAPTURE)),
        EVENTS_COMPARE..EVENTS_COMPARE_END => Some(word_index(offset, EVENTS_COMPARE)),
        CC..CC_END => Some(word_index(offset, CC)),
        _ => None,
    }
}

impl Timer {
    pub fn new(largest_width_bits: u32) -> Self {
        Self {
            largest_width_bits,
            counter: Counter::default(),
            bitmode: 0,
            prescaler: PRESCALER_AFTER_RESET,
            shorts: 0,
            enabled_interrupts: 0,
            events: 0,
            compare: [0; CHANNEL_COUNT],
            due: [NEVER; CHANNEL_COUNT],
        }
    }

    pub fn read(&self, offset: u32) -> Result<u32, Refusal> {
        match offset {
            EVENTS_COMPARE..EVENTS_COMPARE_END => {
                let channel = word_index(offset, EVENTS_COMPARE);
                Ok(has(self.events, 1 << channel).into())
            }
            SHORTS => Ok(self.shorts),
            INTENSET | INTENCLR => Ok(INTEN_COMPARE.encode(self.enabled_interrupts)),
            BITMODE => Ok(self.bitmode),
            PRESCALER => Ok(self.prescaler),
            CC..CC_END => Ok(self.compare[word_index(offset, CC)]),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        self.write_register(offset, value, now)?;
        match channel_of(offset) {
            Some(channel) => self.schedule(channel, now),
            None => self.schedule_all(now),
        }
        Ok(())
    }

    fn write_register(&mut self, offset: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        match offset {
            ..TASKS_END if !has(value, ACTIVE) => {}
            TASKS_START => self.counter.run(now, CLOCK_HZ, 1 << self.prescaler),
            TASKS_STOP => self.counter.stop(now),
            TASKS_CLEAR => self.counter.set(now, 0),
            TASKS_CAPTURE..TASKS_CAPTURE_END => {
                let count = self.counter.count(now) % self.modulus();
                self.compare[word_index(offset, TASKS_CAPTURE)] = count as u32;
            }
            EVENTS_COMPARE..EVENTS_COMPARE_END => {
                let channel = word_index(offset, EVENTS_COMPARE);
                self.events = with_flag(self.events, 1 << channel, has(value, ACTIVE));
            }
            SHORTS => self.shorts = value,
            INTENSET => self.enabled_interrupts |= INTEN_COMPARE.get(value),
            INTENCLR => self.enabled_interrupts &= !INTEN_COMPARE.get(value),
            MODE if value == MODE_TIMER => {}
            BITMODE => self.bitmode = BITMODE_WIDTH.get(value),
            PRESCALER => self.prescaler = value.min(LARGEST_PRESCALER),
            CC..CC_END => self.compare[word_index(offset, CC)] = value,
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }

    pub fn advance(&mut self, now: Picos) -> TimerSignals {
        while let Some(channel) = self.due.iter().position(|due| *due <= now) {
            self.raise_compare_event(channel, now);
        }
        TimerSignals {
            interrupt_is_up: has_any(self.events, self.enabled_interrupts),
            next_event: self.due.into_iter().min().unwrap_or(NEVER),
        }
    }

    fn raise_compare_event(&mut self, channel: usize, now: Picos) {
        let happened_at = self.due[channel];
        let channel_bit = 1 << channel;
        self.events |= channel_bit;
        if has(SHORTS_STOP.get(self.shorts), channel_bit) {
            self.counter.stop(happened_at);
        }
        if has(SHORTS_CLEAR.get(self.shorts), channel_bit) {
            self.counter.set(happened_at, 0);
        }
        if self.shorts == 0 {
            self.schedule(channel, now);
        } else {
            self.schedule_all(now);
        }
    }

    fn modulus(&self) -> u64 {
        let width_bits = WIDTH_BY_BITMODE[self.bitmode as usize].min(self.largest_width_bits);
        1 << width_bits
    }

    fn schedule(&mut self, channel: usize, now: Picos) {
        let compare = self.compare[channel].into();
        self.due[channel] = self.counter.reaches(now, compare, self.modulus());
    }

    fn schedule_all(&mut self, now: Picos) {
        for channel in 0..CHANNEL_COUNT {
            self.schedule(channel, now);
        }
    }
}
