//! Feeding samples to the model, and checking a real chip's answers against it.

use hd44780_model::{Bus, Findings, Line, Lines, Module, Nanos, Pins, Spec, Transfer};
use serde::Serialize;

use super::{
    Sample,
    channels::{Signals, VCC},
    start::Start,
};

/// A read in which the real chip's answer is not the one that the datasheet guarantees.
#[derive(Debug, Serialize)]
pub struct WrongAnswer {
    pub time_ns: u64,
    pub expected: u8,
    pub actual: u8,
    pub message: String,
}

pub struct Replay {
    pub module: Module,
    pub start: Start,
    /// The time between samples, if the capture was sampled.
    pub period: Option<Nanos>,
    /// The pin map and address, for a capture of I2C.
    pub backpack: Option<(Bus, u8)>,
    pub transfers: u64,
    pub reads: u64,
    pub wrong_answers: u64,
    /// The first few.
    pub kept_answers: Vec<WrongAnswer>,
    pub warnings: Vec<String>,
    /// Bits that the capture lacks, and that count as high.
    implied: u16,
    last: Option<Sample>,
    /// What the chip drove in the last two read strobes.
    answered: [u8; 2],
}

impl Replay {
    pub(super) fn new(spec: Spec, signals: &Signals, start: Start, period: Option<Nanos>) -> Self {
        let mut module = Module::new(spec);
        module.set_resolution(period.unwrap_or_default());
        let (backpack, kept_answers, warnings, implied) =
            (None, Vec::new(), Vec::new(), VCC & !signals.present);
        Self {
            module,
            start,
            period,
            backpack,
            transfers: 0,
            reads: 0,
            wrong_answers: 0,
            kept_answers,
            warnings,
            implied,
            last: None,
            answered: [0; 2],
        }
    }

    #[inline]
    pub(super) fn push(&mut self, sample: Sample, each: &mut dyn FnMut(&Transfer)) {
        let (now, lines) = (sample.time, sample.lines());
        let powered = (sample.levels | self.implied) & VCC != 0;
        // Who drove the data lines in a read cannot be told from levels, so they are taken to be released.
        let pins = Pins::default().drive(Lines::ALL, lines);
        let pins = if lines.has(Line::Rw) {
            pins.release(Lines::DATA)
        } else {
            pins
        };
        let Some(last) = self.last.replace(sample).map(Sample::lines) else {
            return self.begin(now, pins, powered);
        };
        match (self.module.is_powered(), powered) {
            (false, true) => return self.module.power_on(now, pins),
            (true, false) => return self.module.power_off(now),
            _ => {}
        }
        let fallen = last & !lines;
        if last.has(Line::Rw) && (fallen.has(Line::E) || fallen.has(Line::E2)) {
            self.module.observe_answer(now, last.data());
            self.answered = [self.answered[1], last.data()];
        }
        if self.backpack.is_some() {
            // Lines that change in one port byte do so at one instant, whatever the sampling rate.
            let together = (last ^ lines).0.count_ones() > 1;
            self.module
                .set_resolution(self.period.filter(|_| !together).unwrap_or_default());
        }
        self.module.set_pins(now, pins);
        while let Some(transfer) = self.module.take_transfer() {
            self.transfers += 1;
            if transfer.read {
                self.check_answer(&transfer);
            }
            each(&transfer);
        }
    }

    fn begin(&mut self, now: Nanos, pins: Pins, powered: bool) {
        self.module
            .power_on(self.start.power_on.unwrap_or_default(), pins);
        match self.start {
            _ if !powered => self.module.power_off(now),
            Start { cold: false, .. } => self.module.assume_initialised(),
            Start { power_on: None, .. } => self.module.assume_started(),
            _ => {}
        }
    }

    fn check_answer(&mut self, transfer: &Transfer) {
        let [first, second] = self.answered;
        let (actual, seen) = match (transfer.strobes, self.module.spec().bus.is_eight_bit()) {
            (2, _) => (first & 0xF0 | second >> 4, 0xFF),
            (_, wide) => (second, if wide { 0xFF } else { 0xF0 }),
        };
        self.reads += 1;
        let expected = transfer.value;
        if (expected.bits ^ actual) & expected.sure & seen != 0 {
            self.wrong_answers += 1;
            if self.wrong_answers <= Findings::KEPT_PER_CODE {
                let what = if transfer.register == hd44780_model::Register::Data {
                    "data"
                } else {
                    "status"
                };
                let message = format!(
                    "the chip answered {actual:#04X} to a {what} read, and the model says {:#04X}",
                    expected.bits
                );
                self.kept_answers.push(WrongAnswer {
                    time_ns: transfer.ended.0,
                    expected: expected.bits,
                    actual,
                    message,
                });
            }
        }
    }
}
