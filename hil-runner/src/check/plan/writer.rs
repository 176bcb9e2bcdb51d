//! Turns each step that does something into ops.

use std::mem;

use hd44780_model::{Instruction, Memory, Nanos};
use hil_protocol::{Op, Pace, Power, Register, Route};

use super::Read;
use crate::check::{
    scenario::{Order, Pacing, Step},
    script::{CGRAM_BYTES, Script, Speed, fixed_pace, opcode},
};

pub struct StepWriter<'a> {
    pub script: Script<'a>,
    /// What `read` steps have read, until it is taken.
    pub reads: Vec<Read>,
    pacing: Pacing,
    /// How long to wait before the module is surely ready.
    unsettled: Nanos,
}

impl<'a> StepWriter<'a> {
    pub fn new(script: Script<'a>) -> Self {
        Self {
            script,
            reads: Vec::new(),
            pacing: Pacing::Ready,
            unsettled: Nanos::ZERO,
        }
    }

    /// Waits out whatever the steps so far may have left the module busy with.
    pub fn settle(&mut self) {
        self.script.wait(mem::take(&mut self.unsettled));
    }

    /// An expectation adds nothing.
    pub fn add(&mut self, index: usize, step: &Step) {
        match step {
            Step::Init => self.script.add(Op::Init),
            Step::Clear => self.script.add(Op::Clear),
            Step::Home => self.script.add(Op::Home),
            Step::Print(text) => self.script.print(text),
            &Step::Goto([row, column]) => self.script.add(Op::Goto { row, column }),
            Step::Glyph { slot, rows } => self.script.add(Op::Glyph { slot: *slot, rows }),
            Step::Select(controller) => self.script.add(Op::Select(*controller)),
            Step::ResetHost => self.script.restart_driver(),
            Step::Command(bytes) => self.add_commands(&bytes.0),
            Step::Data(bytes) => self.add_data(&bytes.0),
            Step::Fill(bytes) => self.add_fill(&bytes.0),
            Step::Sweep { byte, order } => self.add_sweep(*byte, *order),
            Step::Nibble(nibble) => self.add_nibble(*nibble),
            Step::Read(count) => self.add_reads(index, *count),
            Step::Wait(time) => self.add_wait(*time),
            Step::Pace(pacing) => self.pacing = *pacing,
            Step::PowerCycle => self.add_power_cycle(),
            Step::ExpectScreen(_)
            | Step::ExpectDdram(_)
            | Step::ExpectCgram(_)
            | Step::ExpectAddress(_) => {}
        }
    }

    fn add_commands(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            // Polling a controller that is out of step would read half an address as the busy flag.
            let pace = if self.leaves_bus_width(byte) {
                fixed_pace(self.timed_gap(Speed::Slow))
            } else {
                self.raw_pace()
            };
            self.script
                .write(Route::Driver, Register::Instruction, &[byte], pace);
        }
    }

    /// Whether an instruction sets a width other than the bus's.
    fn leaves_bus_width(&self, byte: u8) -> bool {
        let Instruction::FunctionSet { eight_bit, .. } = Instruction::from(byte) else {
            return false;
        };
        eight_bit != self.script.target.spec.bus.is_eight_bit()
    }

    fn add_data(&mut self, bytes: &[u8]) {
        let pace = self.raw_pace();
        self.script
            .write(Route::Driver, Register::Data, bytes, pace);
    }

    /// Polls, unless the scenario has fixed a pace or the controller cannot be read.
    fn raw_pace(&mut self) -> Pace {
        let state = self.script.state(self.script.selected());
        if self.pacing == Pacing::Ready && self.script.is_readable(&state) {
            return Pace::Ready;
        }
        fixed_pace(self.timed_gap(Speed::Slow))
    }

    /// The gap after a transfer that is not followed by polling. A fixed pace may leave the module
    /// busy, which the next checkpoint must wait out.
    fn timed_gap(&mut self, at_worst: Speed) -> Nanos {
        match self.pacing {
            Pacing::Ready => self.script.safe_gap(at_worst),
            Pacing::Fixed(gap) => {
                self.unsettled = self.unsettled.max(self.script.safe_gap(Speed::Slow));
                gap
            }
        }
    }

    /// The busy flag cannot be read in the middle of a byte, so the wait is timed.
    fn add_nibble(&mut self, nibble: u8) {
        let state = self.script.state(self.script.selected());
        let may_be_clear_or_home = state.held_nibble.is_some() || nibble == 0;
        let gap = if may_be_clear_or_home {
            self.timed_gap(Speed::Slow)
        } else {
            self.timed_gap(Speed::Quick)
        };
        self.script.strobe(Route::Driver, nibble << 4, gap);
    }

    fn add_reads(&mut self, step: usize, count: u8) {
        for _ in 0..count {
            let gap = self.timed_gap(Speed::Quick);
            let byte = self.script.read(Route::Driver, Register::Data, gap);
            self.reads.push(Read { step, byte });
        }
    }

    fn add_fill(&mut self, pattern: &[u8]) {
        let mut bytes = pattern.iter().copied().cycle();
        for controller in self.script.target.controllers() {
            let before = self.script.state(controller);
            let layout = before.settings.layout();
            self.script.instruct(controller, opcode::COUNT_UP);
            for start in layout.line_starts() {
                let line: Vec<u8> = bytes.by_ref().take(layout.line_length().into()).collect();
                self.script.set_address(controller, Memory::Ddram, *start);
                self.script.write_data(controller, &line, Pace::Ready);
            }
            self.script.restore(controller, &before);
        }
    }

    fn add_sweep(&mut self, byte: u8, order: Order) {
        for controller in self.script.target.controllers() {
            let before = self.script.state(controller);
            let layout = before.settings.layout();
            let mut runs = vec![(Memory::Cgram, 0, CGRAM_BYTES)];
            for start in layout.line_starts() {
                runs.push((Memory::Ddram, *start, layout.line_length()));
            }
            match order {
                Order::Up => self.script.instruct(controller, opcode::COUNT_UP),
                Order::Down => {
                    self.script.instruct(controller, opcode::COUNT_DOWN);
                    runs.reverse();
                }
            }
            for (memory, lowest, length) in runs {
                let first = match order {
                    Order::Up => lowest,
                    Order::Down => lowest + length - 1,
                };
                let bytes = vec![byte; length.into()];
                self.script.set_address(controller, memory, first);
                self.script.write_data(controller, &bytes, Pace::Ready);
            }
            self.script.restore(controller, &before);
        }
    }

    fn add_wait(&mut self, time: Nanos) {
        self.script.wait(time);
        // A difference of times stops at zero.
        self.unsettled = self.unsettled - time;
    }

    fn add_power_cycle(&mut self) {
        self.script.power_off();
        self.script.add(Op::Power(Power::On));
        self.unsettled = self.script.target.power_on_wait();
    }
}
