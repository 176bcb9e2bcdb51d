//! Programs for the agent: writing them with the reference alongside, and cutting them into batches.

use super::Target;
use hd44780_model::{Bench, Nanos};
use hil_agent::{Executor, Output};
use hil_protocol::{MAX_OPS, MAX_OUTPUT, Op};

use crate::bench::simulator::SimulatedBoard;

/// A longer batch is cut at the next op, so that deadlines stay short and Ctrl-C is prompt.
const LONGEST_BATCH: Nanos = Nanos::from_millis(900);

#[derive(Debug, Clone, Default)]
pub struct Batch {
    pub ops: Vec<u8>,
    /// How many bytes it reads.
    pub output: usize,
    /// How long the reference took over it.
    pub bus_time: Nanos,
}

impl Batch {
    fn ops(&self) -> impl Iterator<Item = Op<'_>> {
        std::iter::successors(Op::take(&self.ops), |(_, rest)| Op::take(rest)).map(|(op, _)| op)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Program {
    pub batches: Vec<Batch>,
}

impl Program {
    pub fn push(&mut self, op: &[u8], output: usize, bus_time: Nanos) {
        let fits = |batch: &Batch| {
            batch.ops.len() + op.len() <= MAX_OPS
                && batch.output + output <= MAX_OUTPUT
                && batch.bus_time < LONGEST_BATCH
        };
        let mut batch = self.batches.pop_if(|batch| fits(batch)).unwrap_or_default();
        batch.ops.extend(op);
        batch.output += output;
        batch.bus_time += bus_time;
        self.batches.push(batch);
    }

    /// Asks whether each I2C address is acknowledged. It needs no set-up, so it works with no backpack.
    pub fn scan(addresses: &[u8]) -> Self {
        let mut program = Self::default();
        for address in addresses {
            program.push(
                Op::Scan(*address).encode(&mut [0; 4]).unwrap_or_default(),
                1,
                Nanos::from_millis(1),
            );
        }
        program
    }

    /// How many strobes a program that never polls has made by the time it has read so many bytes.
    pub fn strobes_before(&self, target: &Target, output: usize) -> u64 {
        let each = if target.spec.bus.is_eight_bit() { 1 } else { 2 };
        let (mut strobes, mut read) = (0, 0);
        for op in self.batches.iter().flat_map(Batch::ops) {
            match op {
                _ if read >= output => break,
                Op::Strobe { .. } => strobes += 1,
                Op::Write { bytes, .. } => strobes += each * bytes.len() as u64,
                Op::Read { count, .. } => {
                    (strobes, read) = (strobes + each * u64::from(count), read + usize::from(count))
                }
                _ => {}
            }
        }
        strobes
    }

    /// What the program reads from a model, up to the first op that fails.
    pub fn simulate(&self, bench: &Bench) -> Vec<u8> {
        let mut executor = Executor::new(SimulatedBoard {
            bench: bench.clone(),
            power_pin: true,
        });
        let mut all = Vec::new();
        for batch in &self.batches {
            let mut output = Output::new();
            if batch.ops().any(|op| executor.run(op, &mut output).is_err()) {
                break;
            }
            all.extend(output);
        }
        all
    }
}
