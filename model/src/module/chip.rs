//! One controller at its pins: edges, bus timing and nibble phase.

use super::{Transfer, resync::Resync};
use crate::{
    BusTiming, Code, Fault, Findings, Line, Lines, Nanos, Pins, Register, Spec, Topic, Value,
    controller::Controller, finding::Rule,
};

/// The first strobe of a byte on a 4-bit bus.
#[derive(Debug, Clone, Copy)]
struct FirstHalf {
    ended: Nanos,
    address: Lines,
    answer: Value,
}

#[derive(Debug, Clone)]
pub(super) struct Chip {
    pub controller: Controller,
    pub finished: Option<Transfer>,
    /// What the chip drives during a read, on D7 down.
    pub answer: Option<Value>,
    index: usize,
    enable: Line,
    wired: Lines,
    timing: BusTiming,
    timing_guessed: bool,
    shortest_pulse: Nanos,
    levels: Lines,
    /// Absent while E is low, and when it was already high at power-on.
    pulse_began: Option<Nanos>,
    rose: Option<Nanos>,
    /// When E last fell, and whether that ended a write.
    fell: Option<(Nanos, bool)>,
    address_changed: Option<Nanos>,
    data_changed: Option<Nanos>,
    first_half: Option<FirstHalf>,
    resync: Resync,
}

fn register_of(levels: Lines) -> Register {
    if levels.has(Line::Rs) {
        Register::Data
    } else {
        Register::Instruction
    }
}

impl Chip {
    pub fn new(spec: &Spec, index: usize) -> Self {
        let slow_enable = |fault: &Fault| {
            if let Fault::SlowEnable(time) = fault {
                Some(*time)
            } else {
                None
            }
        };
        Self {
            controller: Controller::new(spec, index),
            finished: None,
            answer: None,
            index,
            enable: if index == 0 { Line::E } else { Line::E2 },
            wired: spec.lines(),
            timing: spec.profile.bus_timing(spec.supply),
            timing_guessed: spec.profile.guesses(Topic::BusTiming),
            shortest_pulse: spec.faults.iter().find_map(slow_enable).unwrap_or_default(),
            levels: Lines::NONE,
            pulse_began: None,
            rose: None,
            fell: None,
            address_changed: None,
            data_changed: None,
            first_half: None,
            resync: Resync::default(),
        }
    }

    pub fn power_on(&mut self, now: Nanos, levels: Lines) {
        self.controller.power_on(now);
        self.resync.interrupt();
        (self.levels, self.answer, self.first_half) = (levels, None, None);
        (
            self.pulse_began,
            self.rose,
            self.fell,
            self.address_changed,
            self.data_changed,
        ) = Default::default();
    }

    /// The data lines that carry a transfer in the present mode.
    #[inline]
    pub fn data_lines(&self) -> Lines {
        if self.controller.state.settings.eight_bit {
            Lines::DATA
        } else {
            Lines::HIGH_NIBBLE
        }
    }

    /// Takes new `levels`. Of changes made at one instant, a fall of E comes first and a rise last.
    #[inline]
    pub fn update(&mut self, now: Nanos, levels: Lines, floating: Lines, findings: &mut Findings) {
        let before = std::mem::replace(&mut self.levels, levels);
        let changed = before ^ levels;
        let (was_high, is_high) = (before.has(self.enable), levels.has(self.enable));
        if was_high && !is_high {
            self.fall(now, before, floating, findings);
        }
        if changed.meets(Lines::ADDRESS) {
            self.address_change(now, was_high && is_high, findings);
        }
        if changed.meets(self.data_lines()) {
            if let (false, Some((fell, true))) = (is_high, self.fell) {
                self.check(
                    findings,
                    Code::DataHold,
                    "the data hold time",
                    self.timing.data_hold,
                    now,
                    fell,
                );
            }
            self.data_changed = Some(now);
        }
        if is_high && !was_high {
            self.rise(now, findings);
        }
    }

    /// The lines that the chip pulls low at `now`. Its answer is not there until the read delay has passed.
    pub fn pulls_low(&self, now: Nanos) -> Lines {
        match (self.answer, self.pulse_began) {
            (Some(answer), Some(began)) if now - began >= self.timing.read_delay => {
                Lines(u16::from(!answer.bits)) & self.data_lines()
            }
            _ => Lines::NONE,
        }
    }

    pub fn check_sample(&self, now: Nanos, findings: &mut Findings) {
        if let (Some(_), Some(began)) = (self.answer, self.pulse_began) {
            self.check(
                findings,
                Code::ReadTooEarly,
                "the wait before sampling",
                self.timing.read_delay,
                now,
                began,
            );
        }
    }

    #[inline]
    pub fn fights(&self, host: Pins) -> bool {
        self.answer.is_some() && host.driven.meets(self.data_lines())
    }

    /// Whether the strobe under way shows the busy flag on D7.
    pub fn shows_busy_flag(&self) -> bool {
        self.answer.is_some()
            && self.first_half.is_none()
            && register_of(self.levels) == Register::Instruction
    }

    #[inline]
    fn check(
        &self,
        findings: &mut Findings,
        code: Code,
        what: &'static str,
        limit: Nanos,
        now: Nanos,
        since: Nanos,
    ) {
        findings.check(
            Rule {
                code,
                what,
                limit,
                guessed: self.timing_guessed,
            },
            now,
            now - since,
        );
    }

    fn address_change(&mut self, now: Nanos, during_pulse: bool, findings: &mut Findings) {
        if during_pulse && self.pulse_began.is_some() {
            findings.raise(
                Code::AddressHold,
                now,
                format_args!("RS or RW changed while E was high"),
            );
            self.present_answer(now);
        } else if let Some((fell, _)) = self.fell {
            self.check(
                findings,
                Code::AddressHold,
                "the hold time of RS and RW",
                self.timing.address_hold,
                now,
                fell,
            );
        }
        self.address_changed = Some(now);
    }

    #[inline]
    fn rise(&mut self, now: Nanos, findings: &mut Findings) {
        if let Some(changed) = self.address_changed {
            let what = "the set-up time of RS and RW";
            self.check(
                findings,
                Code::AddressSetup,
                what,
                self.timing.address_setup,
                now,
                changed,
            );
        }
        if let Some(rose) = self.rose {
            self.check(
                findings,
                Code::ECycle,
                "the period of E",
                self.timing.e_cycle,
                now,
                rose,
            );
        }
        (self.rose, self.pulse_began) = (Some(now), Some(now));
        self.present_answer(now);
    }

    #[inline]
    fn present_answer(&mut self, now: Nanos) {
        self.answer = self.levels.has(Line::Rw).then(|| {
            let Value { bits, sure } = self.controller.peek(now, register_of(self.levels));
            let shift = if self.first_half.is_some() { 4 } else { 0 };
            Value {
                bits: bits << shift,
                sure: sure << shift & self.data_lines().data(),
            }
        });
    }

    fn fall(&mut self, now: Nanos, levels: Lines, floating: Lines, findings: &mut Findings) {
        let answer = self.answer.take().unwrap_or_default();
        let Some(began) = self.pulse_began.take() else {
            // E was high from power-on, as behind a PCF8574. What that stray strobe does is not documented.
            self.controller.state.address.sure = false;
            return;
        };
        self.check(
            findings,
            Code::EPulseWidth,
            "the width of the E pulse",
            self.timing.e_pulse_width,
            now,
            began,
        );
        let write = !levels.has(Line::Rw);
        self.fell = Some((now, write));
        if write && floating.meets(Lines::HIGH_NIBBLE) {
            findings.raise(
                Code::DataSetup,
                now,
                format_args!("a write was strobed while data lines were floating"),
            );
        } else if let (true, Some(changed)) = (write, self.data_changed) {
            self.check(
                findings,
                Code::DataSetup,
                "the data set-up time",
                self.timing.data_setup,
                now,
                changed,
            );
        }
        if now - began >= self.shortest_pulse {
            self.strobe(now, levels, answer, findings);
        }
    }

    /// Every strobe moves the nibble phase, even while busy, and the second half decides RS and RW. No source
    /// confirms either, but both fit reports from the field.
    fn strobe(&mut self, now: Nanos, levels: Lines, answer: Value, findings: &mut Findings) {
        let address = levels & Lines::ADDRESS;
        let bits = (levels & self.data_lines()).data();
        let state = &mut self.controller.state;
        if state.settings.eight_bit {
            self.transfer(
                now,
                now,
                levels,
                if levels.has(Line::Rw) {
                    answer
                } else {
                    Value::sure(bits)
                },
                1,
                findings,
            );
        } else if let (Some(high), Some(first)) = (state.held_nibble.take(), self.first_half.take())
        {
            if first.address != address {
                findings.raise(
                    Code::NibblePhase,
                    now,
                    format_args!("RS or RW changed between the halves of a byte"),
                );
                self.controller.lose_step();
            }
            let value = if levels.has(Line::Rw) {
                Value {
                    bits: first.answer.bits & 0xF0 | answer.bits >> 4,
                    sure: first.answer.sure | answer.sure >> 4,
                }
            } else {
                Value::sure(high | bits >> 4)
            };
            self.transfer(first.ended, now, levels, value, 2, findings);
        } else {
            state.held_nibble = Some(bits);
            self.first_half = Some(FirstHalf {
                ended: now,
                address,
                answer,
            });
        }
        match (levels.has(Line::Rs), levels.has(Line::Rw)) {
            (true, _) => self.resync.interrupt(),
            (false, false) => {
                self.resync.strobe(
                    now,
                    (levels & self.wired).data(),
                    &mut self.controller,
                    findings,
                );
                self.first_half = self
                    .first_half
                    .filter(|_| self.controller.state.held_nibble.is_some());
            }
            (false, true) => {}
        }
    }

    #[inline]
    fn transfer(
        &mut self,
        began: Nanos,
        now: Nanos,
        levels: Lines,
        value: Value,
        strobes: u8,
        findings: &mut Findings,
    ) {
        let (register, read) = (register_of(levels), levels.has(Line::Rw));
        let mut lost = false;
        if read {
            self.controller.finish_read(began, now, register, findings);
        } else {
            lost = !self
                .controller
                .write(began, now, register, value.bits, findings);
        }
        self.finished = Some(Transfer {
            began,
            ended: now,
            controller: self.index,
            register,
            read,
            value,
            strobes,
            lost,
        });
    }
}
