//! One controller at its pins: turns edges into strobes, and drives the answer to a read.

use super::{
    interface::{Access, Interface, Strobe},
    timing::TimingChecker,
};
use crate::{Findings, Line, Lines, Nanos, Spec, Value, controller::Controller, fault::Effects};

#[derive(Debug, Clone)]
pub(super) struct Chip {
    pub interface: Interface,
    timing: TimingChecker,
    enable: Line,
    /// A shorter pulse of E is missed.
    shortest_pulse: Nanos,
    levels: Lines,
    /// Absent while E is low, and when it was already high at power-on.
    pulse_began: Option<Nanos>,
    answer: Option<Value>,
}

impl Chip {
    /// The module's controller number `index`, before its power comes on.
    pub fn new(spec: &Spec, faults: &Effects, index: usize) -> Self {
        Self {
            interface: Interface::new(spec, faults, index),
            timing: TimingChecker::new(spec),
            enable: if index == 0 { Line::E } else { Line::E2 },
            shortest_pulse: faults.shortest_pulse.unwrap_or_default(),
            levels: Lines::NONE,
            pulse_began: None,
            answer: None,
        }
    }

    pub fn power_on(&mut self, now: Nanos, levels: Lines) {
        self.interface.power_on(now);
        self.timing.forget_edges();
        self.levels = levels;
        self.pulse_began = None;
        self.answer = None;
    }

    #[inline]
    pub fn controller(&self) -> &Controller {
        &self.interface.controller
    }

    #[inline]
    pub fn controller_mut(&mut self) -> &mut Controller {
        &mut self.interface.controller
    }

    /// What the chip drives during a read, on D7 down.
    #[inline]
    pub fn answer(&self) -> Option<Value> {
        self.answer
    }

    /// Takes new `levels`. Of changes made at one instant, a fall of E comes first and a rise last.
    #[inline]
    pub fn update(
        &mut self,
        now: Nanos,
        levels: Lines,
        was_floating: Lines,
        findings: &mut Findings,
    ) {
        let before = std::mem::replace(&mut self.levels, levels);
        let changed = before ^ levels;
        let e_was_high = before.has(self.enable);
        let e_is_high = levels.has(self.enable);

        if e_was_high && !e_is_high {
            self.end_pulse(now, before, was_floating, findings);
        }
        if changed.meets(Lines::ADDRESS) {
            self.change_address(now, findings);
        }
        if changed.meets(self.interface.data_lines()) {
            if e_is_high {
                self.timing.data_changed_during_pulse(now);
            } else {
                self.timing.data_changed_between_pulses(now, findings);
            }
        }
        if e_is_high && !e_was_high {
            self.begin_pulse(now, findings);
        }
    }

    /// The lines that the chip pulls low at `now`. Its answer is not there until the read delay has
    /// passed.
    pub fn pulls_low(&self, now: Nanos) -> Lines {
        if let Some(answer) = self.answer
            && let Some(began) = self.pulse_began
            && now - began >= self.timing.read_delay()
        {
            let zero_bits = Lines(u16::from(!answer.bits));
            return zero_bits & self.interface.data_lines();
        }
        Lines::NONE
    }

    pub fn check_sample(&self, now: Nanos, findings: &mut Findings) {
        if self.answer.is_some()
            && let Some(began) = self.pulse_began
        {
            self.timing.data_sampled(began, now, findings);
        }
    }

    /// Whether the strobe under way shows the busy flag on D7.
    pub fn shows_busy_flag(&self) -> bool {
        let reads_status = self.answer.is_some() && !self.levels.has(Line::Rs);
        reads_status && !self.interface.awaits_second_half()
    }

    #[inline]
    fn begin_pulse(&mut self, now: Nanos, findings: &mut Findings) {
        self.timing.e_rose(now, findings);
        self.pulse_began = Some(now);
        self.present_answer(now);
    }

    fn change_address(&mut self, now: Nanos, findings: &mut Findings) {
        if self.pulse_began.is_some() {
            self.timing.address_changed_during_pulse(now, findings);
            self.present_answer(now);
        } else {
            self.timing.address_changed_between_pulses(now, findings);
        }
    }

    #[inline]
    fn present_answer(&mut self, now: Nanos) {
        self.answer = match Access::selected_by(self.levels) {
            Access::Read => Some(self.interface.answer(now, self.levels)),
            Access::Write => None,
        };
    }

    /// Takes a fall of E, with the lines as they were just before it.
    fn end_pulse(&mut self, now: Nanos, levels: Lines, floating: Lines, findings: &mut Findings) {
        let answer = self.answer.take().unwrap_or_default();
        let Some(began) = self.pulse_began.take() else {
            // E was high from power-on, as behind a PCF8574. What that stray strobe does is not
            // documented.
            self.controller_mut().state.address.sure = false;
            return;
        };

        let access = Access::selected_by(levels);
        self.timing.e_fell(began, now, access, findings);
        if access == Access::Write {
            self.timing.data_written(now, floating, findings);
        }
        if now - began >= self.shortest_pulse {
            let strobe = Strobe {
                ended: now,
                levels,
                answer,
            };
            self.interface.take_strobe(strobe, findings);
        }
    }
}
