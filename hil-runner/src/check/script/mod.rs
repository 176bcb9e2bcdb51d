//! A program in the making. Each op runs on the reference as it is added, so the writer always knows the state.

mod sequences;

use hd44780_model::{Bench, Module, Nanos, State, Value};
use hil_agent::{Executor, Output};
use hil_protocol::{Failure, MAX_OPS, Op, Pace, Register, Route};
pub use sequences::COUNT_UP;

use crate::bench::simulated::SimulatedBoard;
use crate::bench::{Batch, Program, Target};

/// The most bytes of text or data in one op.
const CHUNK: usize = 160;
const LONGEST_WAIT: Nanos = Nanos::from_millis(1_000);

fn route(chip: Option<u8>) -> Route {
    chip.map_or(Route::Driver, |controller| Route::Direct { controller })
}

pub fn register(data: bool) -> Register {
    if data {
        Register::Data
    } else {
        Register::Instruction
    }
}

pub struct Script<'a> {
    pub target: &'a Target,
    pub reference: Bench,
    executor: Executor<SimulatedBoard>,
    program: Program,
    /// How many bytes the program reads so far.
    pub output: usize,
    /// The first op that the reference itself could not run.
    pub failure: Option<Failure>,
}

impl<'a> Script<'a> {
    /// Begins with the set-up, on a reference whose power-on reset is over.
    pub fn new(target: &'a Target) -> Self {
        let reference = target.model(|_| {});
        reference.wait(target.power_on_wait());
        let executor = Executor::new(SimulatedBoard::new(
            &reference,
            crate::bench::PowerPin::Present,
        ));
        let mut script = Self {
            target,
            reference,
            executor,
            program: Program::default(),
            output: 0,
            failure: None,
        };
        script.op(Op::Configure(target.setup()));
        script
    }

    pub fn finish(self) -> Program {
        self.program
    }

    /// Starts a new batch here, so that what follows is not cut by serial traffic too soon.
    pub fn cut(&mut self) {
        self.program.batches.push(Batch::default());
    }

    /// The controller that the driver's raw transfers go to.
    pub fn selected(&self) -> u8 {
        self.executor.selected()
    }

    pub fn batches(&self) -> usize {
        self.program.batches.len()
    }

    pub fn states(&self) -> Vec<State> {
        self.reference.module(|module| module.states())
    }

    pub fn state(&self, chip: u8) -> State {
        self.states().swap_remove(chip.into())
    }

    /// Adds an op, and returns where its output will begin.
    pub fn op(&mut self, op: Op<'_>) -> usize {
        let (began, mut output) = (self.reference.now(), Output::new());
        self.failure = self.failure.or(self.executor.run(op, &mut output).err());
        let mut buffer = [0; MAX_OPS];
        let encoded = op
            .encode(&mut buffer)
            .expect("text and data are cut into chunks that fit");
        self.program
            .push(encoded, output.len(), self.reference.now() - began);
        self.output += output.len();
        self.output - output.len()
    }

    pub fn wait(&mut self, mut time: Nanos) {
        while time > Nanos::ZERO {
            self.op(Op::Wait {
                ns: time.min(LONGEST_WAIT).0 as u32,
            });
            time = time - LONGEST_WAIT;
        }
    }

    pub fn print(&mut self, mut text: &str) {
        while !text.is_empty() {
            let (chunk, rest) = text.split_at(text.floor_char_boundary(CHUNK));
            self.op(Op::Print(chunk));
            text = rest;
        }
    }

    pub fn write(&mut self, chip: Option<u8>, data: bool, bytes: &[u8], pace: Pace) {
        let each = if let Pace::Gap { ns } = pace {
            u64::from(ns.max(1))
        } else {
            1
        };
        for bytes in bytes.chunks((LONGEST_WAIT.0 / each).clamp(1, CHUNK as u64) as usize) {
            self.op(Op::Write {
                route: route(chip),
                register: register(data),
                bytes,
                pace,
            });
        }
    }

    /// Reads one byte, then waits. Returns where it will be in the output, and the model's own answer.
    pub fn read(&mut self, chip: Option<u8>, data: bool, gap: Nanos) -> (usize, Value) {
        while self.reference.module(Module::take_transfer).is_some() {}
        let at = self.op(Op::Read {
            route: route(chip),
            register: register(data),
            count: 1,
            pace: Self::gap(gap),
        });
        // Out of step, a read does not line up with any one answer.
        let strobes = if self.target.spec.bus.is_eight_bit() {
            1
        } else {
            2
        };
        let whole = self
            .reference
            .module(Module::take_transfer)
            .filter(|transfer| transfer.strobes == strobes);
        (at, whole.map_or(Value::guess(0), |transfer| transfer.value))
    }

    pub fn gap(time: Nanos) -> Pace {
        Pace::Gap {
            ns: u32::try_from(time.0).unwrap_or(u32::MAX),
        }
    }
}
