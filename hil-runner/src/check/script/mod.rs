//! A program in the making. Each op runs on the reference as it is added, so the writer always
//! knows the state.

pub mod opcode;
mod sequences;

use hd44780_model::{Findings, Module, Nanos, State, Value};
use hil_agent::{Executor, Output};
use hil_protocol::{MAX_OPS, Op, Pace, Register, Route};
pub use sequences::Speed;

use crate::bench::{Batch, PowerPin, Program, Simulation, Target, simulated::SimulatedBoard};

pub const CGRAM_BYTES: u8 = 64;
/// The bits of a CGRAM byte that are displayed.
pub const GLYPH_DOTS: u8 = 0x1F;

/// The most bytes of text or data in one op.
const CHUNK: usize = 160;
/// The most that one op waits.
const LONGEST_WAIT: Nanos = Nanos::from_millis(1_000);

pub struct Script<'a> {
    pub target: &'a Target,
    pub reference: Simulation,
    executor: Executor<SimulatedBoard>,
    program: Program,
    output_length: usize,
    has_failed: bool,
}

/// A byte that a program reads.
#[derive(Debug, Clone, Copy)]
pub struct ExpectedByte {
    /// Where it is in the output.
    pub at: usize,
    /// What a healthy module answers.
    pub value: Value,
}

impl ExpectedByte {
    pub fn is_contradicted_by(&self, output: &[u8]) -> bool {
        self.value.contradicts(output[self.at])
    }
}

impl<'a> Script<'a> {
    /// Begins with a new driver, on a reference whose power-on reset is over.
    pub fn new(target: &'a Target) -> Self {
        let reference = target.model(|_| {});
        reference.wait(target.power_on_wait());
        let board = SimulatedBoard::new(&reference, PowerPin::Present);
        let mut script = Self {
            target,
            reference,
            executor: Executor::new(board),
            program: Program::default(),
            output_length: 0,
            has_failed: false,
        };
        script.restart_driver();
        script
    }

    pub fn finish(self) -> Program {
        self.program
    }

    /// Hands over the program so far, and begins another.
    pub fn take_program(&mut self) -> Program {
        std::mem::take(&mut self.program)
    }

    /// Starts a new batch here, so that what follows is not cut by serial traffic too soon.
    pub fn start_batch(&mut self) {
        self.program.batches.push(Batch::default());
    }

    /// The index of the batch that is being written.
    pub fn current_batch(&self) -> usize {
        self.program.batches.len() - 1
    }

    /// How many bytes the program reads so far.
    pub fn output_length(&self) -> usize {
        self.output_length
    }

    /// Whether the reference itself could not run some op.
    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// The controller that the driver's raw transfers go to.
    pub fn selected(&self) -> u8 {
        self.executor.selected()
    }

    pub fn states(&self) -> Vec<State> {
        self.reference.module(|module| module.states())
    }

    pub fn state(&self, controller: u8) -> State {
        self.states().swap_remove(controller.into())
    }

    /// The rules that have been broken on the reference since this was last called.
    pub fn take_findings(&mut self) -> Findings {
        self.reference.module(Module::take_findings)
    }

    pub fn add(&mut self, op: Op<'_>) {
        let began = self.reference.now();
        let mut output = Output::new();
        if self.executor.run(op, &mut output).is_err() {
            self.has_failed = true;
        }
        let bus_time = self.reference.now() - began;

        let mut buffer = [0; MAX_OPS];
        let encoded = op.encode(&mut buffer);
        let encoded = encoded.expect("text and data are cut into chunks that fit");
        self.program.push(encoded, output.len(), bus_time);
        self.output_length += output.len();
    }

    /// Adds an op that reads, and returns where its output will begin.
    pub fn add_reading(&mut self, op: Op<'_>) -> usize {
        let at = self.output_length;
        self.add(op);
        at
    }

    /// Leaves the module as it is.
    pub fn restart_driver(&mut self) {
        self.add(Op::Configure(self.target.setup()));
    }

    pub fn wait(&mut self, mut time: Nanos) {
        while time > Nanos::ZERO {
            let part = time.min(LONGEST_WAIT);
            self.add(Op::Wait { ns: wire_ns(part) });
            time = time - part;
        }
    }

    pub fn print(&mut self, mut text: &str) {
        while !text.is_empty() {
            let (chunk, rest) = text.split_at(text.floor_char_boundary(CHUNK));
            self.add(Op::Print(chunk));
            text = rest;
        }
    }

    pub fn write(&mut self, route: Route, register: Register, bytes: &[u8], pace: Pace) {
        for bytes in bytes.chunks(bytes_per_op(pace)) {
            self.add(Op::Write {
                route,
                register,
                bytes,
                pace,
            });
        }
    }

    /// One lone instruction strobe, with bit 7 on D7, and then a wait.
    pub fn strobe(&mut self, route: Route, bits: u8, gap: Nanos) {
        self.add(Op::Strobe {
            route,
            bits,
            gap_ns: wire_ns(gap),
        });
    }

    /// Reads one byte, then waits. What is expected is the model's own answer.
    pub fn read(&mut self, route: Route, register: Register, gap: Nanos) -> ExpectedByte {
        // The model's next transfer must be this one.
        while self.reference.module(Module::take_transfer).is_some() {}
        let at = self.add_reading(Op::Read {
            route,
            register,
            count: 1,
            pace: fixed_pace(gap),
        });
        let strobes_per_byte = if self.target.spec.bus.is_eight_bit() {
            1
        } else {
            2
        };
        let value = match self.reference.module(Module::take_transfer) {
            Some(transfer) if transfer.strobes == strobes_per_byte => transfer.value,
            // Out of step, a read does not line up with any one answer.
            Some(_) | None => Value::guess(0),
        };
        ExpectedByte { at, value }
    }
}

pub fn fixed_pace(gap: Nanos) -> Pace {
    Pace::Gap { ns: wire_ns(gap) }
}

fn wire_ns(time: Nanos) -> u32 {
    u32::try_from(time.0).unwrap_or(u32::MAX)
}

/// A slow pace gives short ops, so that none takes much longer than the longest wait.
fn bytes_per_op(pace: Pace) -> usize {
    match pace {
        Pace::Ready | Pace::Gap { ns: 0 } => CHUNK,
        Pace::Gap { ns } => {
            let in_longest_wait = LONGEST_WAIT.0 / u64::from(ns);
            (in_longest_wait as usize).clamp(1, CHUNK)
        }
    }
}
