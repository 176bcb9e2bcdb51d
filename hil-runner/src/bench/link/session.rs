//! One conversation with an agent: the greeting, then programs, a batch at a time.

use std::time::Duration;

use hil_protocol::{Answer, Ask, Capabilities, Failure, VERSION};

use super::{
    Link,
    connection::{Connection, Timing},
};
use crate::{
    bench::{Batch, Program},
    outcome::{RigFault, Untestable, rig_fault::BoardFault},
};

/// A board that resets when its port is opened can take 3 s to start.
const GREETING_DEADLINE: Duration = Duration::from_millis(3_500);
/// A batch gets this long, plus [`SLOWEST_BOARD`] times what the reference took.
const BATCH_DEADLINE: Duration = Duration::from_secs(5);
/// Linux sleeps and emulated boards are far slower than the reference.
const SLOWEST_BOARD: u32 = 20;

/// What the board said of itself.
#[derive(Debug, Clone)]
pub struct Identity {
    pub board: String,
    pub build: [u8; 8],
    pub capabilities: Capabilities,
}

impl Identity {
    pub fn build_id(&self) -> String {
        format!("{:016x}", u64::from_be_bytes(self.build))
    }
}

/// Where in a program the link is [marked](Link::mark).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Nowhere,
    BeforeBatch(usize),
}

/// A link to an agent that has answered the greeting.
pub struct Session {
    connection: Connection,
    pub identity: Identity,
}

impl Session {
    pub fn open(link: Box<dyn Link>, baud: u32) -> Result<Self, RigFault> {
        let mut connection = Connection::new(link, baud);
        let timing = Timing {
            expected: Duration::ZERO,
            deadline: GREETING_DEADLINE,
        };
        let identity = connection.exchange(Ask::Hello, timing, read_identity)?;
        Ok(Self {
            connection,
            identity,
        })
    }

    /// The latest traffic, for a report.
    pub fn log(&self) -> Vec<String> {
        self.connection.log()
    }

    /// How long the traffic so far takes at the link's baud rate.
    pub fn wire_time(&self) -> Duration {
        self.connection.wire_time(self.connection.traffic())
    }

    /// Runs a program, and returns all that it reads.
    pub fn run(&mut self, program: &Program) -> Result<Vec<u8>, RigFault> {
        let mut output = Vec::new();
        self.run_into(program, &mut output, Mark::Nowhere)?;
        Ok(output)
    }

    /// Runs a program, keeping what it reads even if it fails.
    pub fn run_into(
        &mut self,
        program: &Program,
        output: &mut Vec<u8>,
        mark: Mark,
    ) -> Result<(), RigFault> {
        for (index, batch) in program.batches.iter().enumerate() {
            if mark == Mark::BeforeBatch(index) {
                self.connection.mark();
            }
            if !batch.ops.is_empty() {
                self.run_batch(batch, output)?;
            }
        }
        Ok(())
    }

    fn run_batch(&mut self, batch: &Batch, output: &mut Vec<u8>) -> Result<(), RigFault> {
        let bus_time = Duration::from(batch.bus_time);
        let timing = Timing {
            expected: bus_time * 3 / 2 + self.connection.wire_time(batch.output),
            deadline: BATCH_DEADLINE + bus_time * SLOWEST_BOARD,
        };
        self.connection
            .exchange(Ask::Run(&batch.ops), timing, |answer| {
                read_output(answer, batch.output, output)
            })
    }
}

fn read_identity(answer: Answer<'_>) -> Result<Identity, RigFault> {
    let Answer::Hello(greeting) = answer else {
        return Err(BoardFault::NoIdentity.into());
    };
    if greeting.protocol != VERSION {
        return Err(BoardFault::WrongProtocol(greeting.protocol).into());
    }
    Ok(Identity {
        board: greeting.board.into(),
        build: greeting.build,
        capabilities: greeting.capabilities,
    })
}

/// Adds what a batch has read to `output`. In full, that is `length` bytes.
fn read_output(answer: Answer<'_>, length: usize, output: &mut Vec<u8>) -> Result<(), RigFault> {
    match answer {
        Answer::Done(read) if read.len() == length => {
            output.extend(read);
            Ok(())
        }
        Answer::Failed {
            output: read,
            failure,
            detail,
        } => {
            output.extend(read.iter().take(length));
            Err(fault_of(failure, detail))
        }
        Answer::UnknownNonce => Err(BoardFault::Restarted.into()),
        Answer::Done(_) | Answer::Hello(_) | Answer::Crashed(_) => {
            Err(BoardFault::UnfitAnswer.into())
        }
    }
}

fn fault_of(failure: Failure, detail: &str) -> RigFault {
    match failure {
        Failure::Timeout => Untestable::StayedBusy.into(),
        Failure::NoAcknowledge => Untestable::NoAcknowledge.into(),
        Failure::Board => BoardFault::HardwareFailed(detail.into()).into(),
        Failure::Unsupported => BoardFault::UnsupportedBus.into(),
        Failure::OutOfRange | Failure::BadOp => BoardFault::RefusedRequest.into(),
    }
}
