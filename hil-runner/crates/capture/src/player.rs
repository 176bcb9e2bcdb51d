//! Feeding samples to the model, and checking a real chip's answers against it.

use hd44780_model::{Findings, Line, Lines, Module, Nanos, Pins, Spec, Transfer};

use crate::{
    FoundBackpack, Replay, Start, Warning, WrongAnswer,
    sample::{ENABLES, Sample, Signals},
};

/// What must be known of a capture before it can be played.
pub struct Setup {
    pub spec: Spec,
    pub start: Start,
    pub period: Option<Nanos>,
    pub backpack: Option<FoundBackpack>,
    /// The signals that the capture has.
    pub present: Signals,
}

pub struct Player {
    replay: Replay,
    /// The capture has no VCC, so the power counts as on throughout.
    is_always_powered: bool,
    /// The lines that were high in the last sample.
    last_lines: Option<Lines>,
    /// D7 to D0 as the chip drove them in the last read strobe.
    last_answer: u8,
    /// And in the read strobe before that.
    earlier_answer: u8,
}

impl Player {
    pub fn new(setup: Setup) -> Self {
        let mut module = Module::new(setup.spec);
        module.set_resolution(setup.period.unwrap_or(Nanos::ZERO));
        let replay = Replay {
            module,
            start: setup.start,
            period: setup.period,
            backpack: setup.backpack,
            transfers: 0,
            reads: 0,
            wrong_answers: 0,
            kept_answers: Vec::new(),
            warnings: Vec::new(),
        };
        Self {
            replay,
            is_always_powered: !setup.present.contains(Signals::VCC),
            last_lines: None,
            last_answer: 0,
            earlier_answer: 0,
        }
    }

    pub fn warn(&mut self, warning: Warning) {
        self.replay.warnings.push(warning);
    }

    #[inline]
    pub fn push(&mut self, sample: Sample, on_transfer: &mut dyn FnMut(&Transfer)) {
        let now = sample.time;
        let lines = sample.lines();
        let Some(before) = self.last_lines.replace(lines) else {
            self.begin(sample);
            return;
        };

        let was_powered = self.replay.module.is_powered();
        let is_powered = self.is_powered(sample);
        if is_powered && !was_powered {
            self.replay.module.power_on(now, host_pins(lines));
            return;
        }
        if was_powered && !is_powered {
            self.replay.module.power_off(now);
            return;
        }

        let fallen = before & !lines;
        if before.has(Line::Rw) && fallen.meets(ENABLES) {
            self.note_answer(now, before.data());
        }
        if self.replay.backpack.is_some() {
            self.set_backpack_resolution(before ^ lines);
        }
        self.replay.module.set_pins(now, host_pins(lines));
        self.take_transfers(on_transfer);
    }

    pub fn finish(mut self) -> Replay {
        let states = self.replay.module.states();
        if states.iter().any(|state| state.held_nibble.is_some()) {
            self.warn(Warning::EndsMidByte);
        }
        self.replay
    }

    #[inline]
    fn is_powered(&self, sample: Sample) -> bool {
        self.is_always_powered || sample.high.contains(Signals::VCC)
    }

    /// Puts the model in the state that the first sample finds the module in.
    fn begin(&mut self, sample: Sample) {
        let is_powered = self.is_powered(sample);
        let module = &mut self.replay.module;
        let power_on = match self.replay.start {
            Start::Cold { power_on } => power_on,
            Start::MidTraffic => None,
        };
        module.power_on(power_on.unwrap_or(Nanos::ZERO), host_pins(sample.lines()));
        if !is_powered {
            module.power_off(sample.time);
            return;
        }
        match self.replay.start {
            Start::Cold { power_on: Some(_) } => {}
            Start::Cold { power_on: None } => module.assume_started(),
            Start::MidTraffic => module.assume_initialised(),
        }
    }

    #[inline]
    fn note_answer(&mut self, now: Nanos, data: u8) {
        self.replay.module.observe_answer(now, data);
        self.earlier_answer = self.last_answer;
        self.last_answer = data;
    }

    /// Lines that change in one port byte do so at one instant, whatever the sampling rate.
    fn set_backpack_resolution(&mut self, changed: Lines) {
        let resolution = if changed.0.count_ones() > 1 {
            Nanos::ZERO
        } else {
            self.replay.period.unwrap_or(Nanos::ZERO)
        };
        self.replay.module.set_resolution(resolution);
    }

    #[inline]
    fn take_transfers(&mut self, on_transfer: &mut dyn FnMut(&Transfer)) {
        while let Some(transfer) = self.replay.module.take_transfer() {
            self.replay.transfers += 1;
            if transfer.read {
                self.check_answer(&transfer);
            }
            on_transfer(&transfer);
        }
    }

    fn check_answer(&mut self, read: &Transfer) {
        self.replay.reads += 1;
        let answer = self.answer_to(read);
        let expected = read.value;
        let comparable = expected.sure & answer.seen;
        if answer.bits & comparable == expected.bits & comparable {
            return;
        }

        self.replay.wrong_answers += 1;
        if self.replay.wrong_answers <= Findings::KEPT_PER_CODE {
            self.replay.kept_answers.push(WrongAnswer {
                time: read.ended,
                register: read.register,
                expected: expected.bits,
                actual: answer.bits,
            });
        }
    }

    /// The chip's answer to the read that has just ended.
    fn answer_to(&self, read: &Transfer) -> Answer {
        let whole_byte = Lines::DATA.data();
        let high_nibble = Lines::HIGH_NIBBLE.data();
        if read.strobes == 2 {
            return Answer {
                bits: (self.earlier_answer & high_nibble) | (self.last_answer >> 4),
                seen: whole_byte,
            };
        }
        let seen = if self.replay.module.spec().bus.is_eight_bit() {
            whole_byte
        } else {
            high_nibble
        };
        Answer {
            bits: self.last_answer,
            seen,
        }
    }
}

/// A byte that the real chip gave.
struct Answer {
    bits: u8,
    /// The bits that crossed the bus.
    seen: u8,
}

/// Who drove the data lines in a read cannot be told from levels, so they are taken to be released.
#[inline]
fn host_pins(high: Lines) -> Pins {
    let pins = Pins::default().drive(Lines::ALL, high);
    if high.has(Line::Rw) {
        pins.release(Lines::DATA)
    } else {
        pins
    }
}
