//! Programs for the agent: encoded ops, cut into batches that each fit a frame.

use hd44780_model::Nanos;
use hil_agent::{Executor, Output};
use hil_protocol::{MAX_OPS, MAX_OUTPUT, Op};

use super::{PowerPin, Simulation, Target, simulated::SimulatedBoard};

/// A longer batch is cut at the next op, so that deadlines stay short and Ctrl-C is prompt.
const LONGEST_BATCH: Nanos = Nanos::from_millis(900);
/// Ample for one address on I2C.
const SCAN_TIME: Nanos = Nanos::from_millis(1);

/// Ops that the agent runs with no serial traffic in between.
#[derive(Debug, Clone, Default)]
pub struct Batch {
    /// Encoded.
    pub ops: Vec<u8>,
    /// How many bytes it reads.
    pub output: usize,
    /// How long the reference took over it.
    pub bus_time: Nanos,
}

impl Batch {
    fn decoded_ops(&self) -> impl Iterator<Item = Op<'_>> {
        let mut remaining = self.ops.as_slice();
        std::iter::from_fn(move || {
            let (op, rest) = Op::take(remaining)?;
            remaining = rest;
            Some(op)
        })
    }

    fn has_room_for(&self, op: &[u8], output: usize) -> bool {
        self.ops.len() + op.len() <= MAX_OPS
            && self.output + output <= MAX_OUTPUT
            && self.bus_time < LONGEST_BATCH
    }
}

#[derive(Debug, Clone, Default)]
pub struct Program {
    pub batches: Vec<Batch>,
}

impl Program {
    /// Adds an encoded op that reads `output` bytes, in a new batch if the last has no room.
    pub fn push(&mut self, op: &[u8], output: usize, bus_time: Nanos) {
        let mut batch = self
            .batches
            .pop_if(|last| last.has_room_for(op, output))
            .unwrap_or_default();
        batch.ops.extend(op);
        batch.output += output;
        batch.bus_time += bus_time;
        self.batches.push(batch);
    }

    /// Asks whether each I2C address is acknowledged. It needs no set-up, so it works with no
    /// backpack.
    pub fn scan(addresses: &[u8]) -> Self {
        let mut program = Self::default();
        let mut buffer = [0; MAX_OPS];
        for address in addresses {
            let op = Op::Scan(*address).encode(&mut buffer);
            program.push(op.expect("a scan fits a batch"), 1, SCAN_TIME);
        }
        program
    }

    /// How many strobes a program that never polls has made by the time it has read so many bytes.
    pub fn strobes_before(&self, target: &Target, output: usize) -> u64 {
        let strobes_per_byte = if target.spec.bus.is_eight_bit() { 1 } else { 2 };
        let mut strobes = 0;
        let mut bytes_read = 0;
        for op in self.batches.iter().flat_map(Batch::decoded_ops) {
            if bytes_read >= output {
                break;
            }
            match op {
                Op::Strobe { .. } => strobes += 1,
                Op::Write { bytes, .. } => strobes += strobes_per_byte * bytes.len() as u64,
                Op::Read { count, .. } => {
                    strobes += strobes_per_byte * u64::from(count);
                    bytes_read += usize::from(count);
                }
                // These make no strobe of their own.
                Op::Configure(_)
                | Op::Select(_)
                | Op::Wait { .. }
                | Op::Power(_)
                | Op::Lines(_)
                | Op::Scan(_) => {}
                // These have no place in such a program.
                Op::Init
                | Op::Clear
                | Op::Home
                | Op::Print(_)
                | Op::Goto { .. }
                | Op::Glyph { .. }
                | Op::Time { .. }
                | Op::Pulse { .. } => {}
            }
        }
        strobes
    }

    /// What the program reads from a simulation, up to the first batch that fails.
    pub fn simulate(&self, simulation: &Simulation) -> Vec<u8> {
        let mut executor = Executor::new(SimulatedBoard::new(simulation, PowerPin::Present));
        let mut read = Vec::new();
        for batch in &self.batches {
            let mut output = Output::new();
            for op in batch.decoded_ops() {
                if executor.run(op, &mut output).is_err() {
                    return read;
                }
            }
            read.extend(output);
        }
        read
    }
}
