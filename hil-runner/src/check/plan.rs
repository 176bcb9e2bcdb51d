//! From a scenario to a program, and to what the reference says it should read.

use hd44780_model::{Edge, Findings, Memory, Module, Nanos, State, Value};
use hil_protocol::{Op, Pace};

use crate::{
    bench::{Program, Target},
    check::{
        scenario::{Pacing, Scenario, Step},
        script::{COUNT_UP, Script},
    },
    report::FindingRecord,
};

/// Where one controller's read-back lies in the output.
#[derive(Debug, Clone)]
pub struct Dump {
    pub status: usize,
    /// The start of each line of DDRAM.
    pub lines: Vec<usize>,
    pub cgram: usize,
}

/// A full read-back.
#[derive(Debug, Clone)]
pub struct Checkpoint {
    /// How many steps come before it. Absent for the one that checks the set-up.
    pub after: Option<usize>,
    /// The `expect-` steps that it serves.
    pub expectations: Vec<usize>,
    /// The controller that those steps speak of.
    pub chip: usize,
    /// The reference as the scenario left it.
    pub left: Vec<State>,
    /// The reference as it was read. That differs only if it first had to be brought into step.
    pub expected: Vec<State>,
    pub dumps: Vec<Dump>,
    /// The length of the output once it is done.
    pub end: usize,
}

/// One byte that a `read` step reads.
#[derive(Debug, Clone, Copy)]
pub struct Read {
    pub step: usize,
    pub at: usize,
    pub expected: Value,
}

#[derive(Debug, Clone, Default)]
pub struct Plan {
    pub program: Program,
    /// The batch with which the scenario's own waveform begins.
    pub first_batch: usize,
    pub checkpoints: Vec<Checkpoint>,
    pub reads: Vec<Read>,
    /// The rules that the scenario's steps break on the reference.
    pub findings: Vec<FindingRecord>,
    /// The step at which the reference itself timed out, after which nothing was planned.
    pub stalled: Option<usize>,
    /// The reference's waveform, if it was asked for.
    pub waveform: Vec<Edge>,
}

struct Planner<'a> {
    script: Script<'a>,
    plan: Plan,
    pacing: Pacing,
    /// How long to wait before the module is surely ready.
    unsettled: Nanos,
    /// The controller that raw steps go to.
    chip: u8,
    /// Whether any step has touched the module since the last checkpoint.
    touched: bool,
    started: Nanos,
}

impl Plan {
    pub fn new(scenario: &Scenario, target: &Target, power_pin: bool, record: bool) -> Self {
        let (script, plan) = (Script::new(target), Self::default());
        let (pacing, zero) = (Pacing::Ready, Nanos::ZERO);
        let mut planner = Planner {
            script,
            plan,
            pacing,
            unsettled: zero,
            chip: 0,
            touched: true,
            started: zero,
        };
        planner.set_up(power_pin, record);
        for (index, step) in scenario.steps.iter().enumerate() {
            planner.step(index, step);
            let findings = planner.script.reference.module(Module::take_findings);
            if !step.is_expectation() {
                planner.keep(&findings, scenario.line(index));
            }
            if planner.script.failure.is_some() {
                planner.plan.stalled = Some(index);
                break;
            }
        }
        planner.checkpoint(Some(scenario.steps.len()));
        Self {
            waveform: planner.script.reference.take_waveform(),
            program: planner.script.finish(),
            ..planner.plan
        }
    }
}

impl Planner<'_> {
    /// Scrubs CGRAM, checks that the scrub took, and brings the module to its power-on state.
    fn set_up(&mut self, power_pin: bool, record: bool) {
        let target = self.script.target;
        let power_on = self.script.states();
        if record {
            self.script.reference.record();
        }
        self.script.op(Op::Init);
        // No row repeats its neighbour, so this is nobody's glyph.
        let scrub: Vec<u8> = (0..64_u8)
            .map(|at| at.wrapping_mul(11).wrapping_add(at >> 5).wrapping_add(5) & 0x1F)
            .collect();
        for chip in target.controllers() {
            self.script.set_address(chip, Memory::Cgram, 0);
            self.script.write(Some(chip), true, &scrub, Pace::Ready);
            self.script.set_address(chip, Memory::Ddram, 0);
        }
        self.checkpoint(None);
        if power_pin {
            self.script.power_off();
            self.plan.first_batch = self.script.batches() - 1;
            if record {
                self.script.reference.record();
            }
            self.started = self.script.reference.now();
            self.script.op(Op::Power(hil_protocol::Power::On));
            self.script.wait(target.power_on_wait());
            if !target.is_gpio() {
                // A backpack's first write makes a stray strobe, which may move the address.
                for (chip, state) in target.controllers().zip(&power_on) {
                    self.script.synchronise(chip, state.settings);
                    self.script.restore(chip, state);
                }
            }
        } else {
            target
                .controllers()
                .zip(&power_on)
                .for_each(|(chip, state)| self.script.restore(chip, state));
            self.script.op(Op::Configure(target.setup()));
        }
        self.script.reference.module(Module::take_findings);
        self.script.cut();
        self.touched = true;
    }

    fn step(&mut self, index: usize, step: &Step) {
        let driver_call = match step {
            Step::Init => Some(Op::Init),
            Step::Clear => Some(Op::Clear),
            Step::Home => Some(Op::Home),
            Step::Goto([row, column]) => Some(Op::Goto {
                row: *row,
                column: *column,
            }),
            Step::Glyph { slot, rows } => Some(Op::Glyph { slot: *slot, rows }),
            Step::Select(chip) => Some(Op::Select(*chip)),
            Step::ResetHost => Some(Op::Configure(self.script.target.setup())),
            _ => None,
        };
        driver_call.map(|op| self.script.op(op));
        match step {
            Step::Print(text) => self.script.print(text),
            Step::Command(bytes) => bytes.0.iter().for_each(|byte| self.raw(false, &[*byte])),
            Step::Data(bytes) => self.raw(true, &bytes.0),
            Step::Fill(bytes) => self.fill(&bytes.0),
            Step::Nibble(nibble) => {
                // It may complete a clear, and the busy flag cannot be read in the middle of a byte.
                let whole = self.script.state(self.chip).held_nibble.is_some() || *nibble == 0;
                let gap = self.timed_gap(whole);
                self.script.op(Op::Strobe {
                    route: hil_protocol::Route::Driver,
                    bits: nibble << 4,
                    gap_ns: gap.0 as u32,
                });
            }
            Step::Read(count) => (0..*count).for_each(|_| {
                let gap = self.timed_gap(false);
                let (at, expected) = self.script.read(None, true, gap);
                self.plan.reads.push(Read {
                    step: index,
                    at,
                    expected,
                });
            }),
            Step::Wait(time) => {
                self.script.wait(*time);
                self.unsettled = self.unsettled - *time;
            }
            Step::Pace(pacing) => self.pacing = *pacing,
            Step::PowerCycle => {
                self.script.power_off();
                self.script.op(Op::Power(hil_protocol::Power::On));
                self.unsettled = self.script.target.power_on_wait();
            }
            _ if step.is_expectation() => {
                self.checkpoint(Some(index));
                self.plan
                    .checkpoints
                    .last_mut()
                    .into_iter()
                    .for_each(|last| last.expectations.push(index));
                return;
            }
            _ => {}
        }
        (self.chip, self.touched) = (self.script.selected(), true);
    }

    /// The gap after a transfer that cannot be followed by polling.
    fn timed_gap(&mut self, may_be_long: bool) -> Nanos {
        match self.pacing {
            Pacing::Fixed(gap) => {
                self.unsettled = self.unsettled.max(self.script.lenient_long_gap());
                gap
            }
            Pacing::Ready if may_be_long => self.script.lenient_long_gap(),
            Pacing::Ready => self.script.lenient_gap(),
        }
    }

    fn raw(&mut self, data: bool, bytes: &[u8]) {
        // Polling a controller that is out of step would read half an address as the busy flag.
        let changes_width = !data
            && bytes[0] >> 5 == 1
            && (bytes[0] & 0x10 != 0) != self.script.target.spec.bus.is_eight_bit();
        let state = self.script.state(self.chip);
        let pollable =
            self.pacing == Pacing::Ready && self.script.is_readable(&state) && !changes_width;
        let pace = if pollable {
            Pace::Ready
        } else {
            Script::gap(self.timed_gap(true))
        };
        self.script.write(None, data, bytes, pace);
    }

    fn fill(&mut self, pattern: &[u8]) {
        let mut bytes = pattern.iter().copied().cycle();
        for chip in self.script.target.controllers() {
            let (state, unwritten) = (self.script.state(chip), &mut bytes);
            let layout = state.settings.layout();
            self.script.instruct(chip, COUNT_UP);
            for start in layout.line_starts() {
                self.script.set_address(chip, Memory::Ddram, *start);
                let line: Vec<u8> = unwritten.take(layout.line_length().into()).collect();
                self.script.write(Some(chip), true, &line, Pace::Ready);
            }
            self.script.restore(chip, &state);
        }
    }

    /// Reads everything back, then puts each controller back as it was.
    fn checkpoint(&mut self, after: Option<usize>) {
        if !std::mem::take(&mut self.touched) {
            return;
        }
        let script = &mut self.script;
        script.wait(std::mem::take(&mut self.unsettled));
        let left = script.states();
        let (mut expected, mut dumps) = (Vec::new(), Vec::new());
        for (chip, state) in script.target.controllers().zip(&left) {
            if !script.is_readable(state) {
                script.synchronise(chip, state.settings);
            }
            // This also lets the address settle, and makes the status read the first in a row, as a US2066 needs.
            script.instruct(chip, COUNT_UP);
            expected.push(script.state(chip));
            let (status, layout) = (script.status(chip).0, state.settings.layout());
            let line = |start: &u8| {
                script.read_ram(
                    chip,
                    Memory::Ddram,
                    *start,
                    layout.line_length(),
                    Pace::Ready,
                )
            };
            let lines = layout.line_starts().iter().map(line).collect();
            dumps.push(Dump {
                status,
                lines,
                cgram: script.read_ram(chip, Memory::Cgram, 0, 64, Pace::Ready),
            });
            script.restore(chip, state);
        }
        let (chip, end) = (self.chip.into(), script.output);
        self.plan.checkpoints.push(Checkpoint {
            after,
            expectations: Vec::new(),
            chip,
            left,
            expected,
            dumps,
            end,
        });
    }

    fn keep(&mut self, findings: &Findings, line: usize) {
        for finding in findings.kept() {
            if (self
                .plan
                .findings
                .iter()
                .filter(|kept| kept.code == finding.code.name())
                .count() as u64)
                < Findings::KEPT_PER_CODE
            {
                let time_ns = (finding.time - self.started).0;
                self.plan.findings.push(FindingRecord {
                    line: Some(line),
                    time_ns,
                    ..finding.into()
                });
            }
        }
    }
}
