//! One conversation with an agent: the greeting, and requests that are repeated until they are answered.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use hil_protocol::{
    Answer, Ask, Capabilities, Decoder, Failure, MAX_FRAME, Received, Reply, Request, VERSION,
    encode,
};

use super::{Link, Part, RigFault};
use crate::bench::{Batch, Program};

/// A board that resets when its port is opened can take 3 s to start.
const GREETING_DEADLINE: Duration = Duration::from_millis(3_500);
/// A batch gets this long, plus [`SLOWEST_BOARD`] times what the reference took.
const BATCH_DEADLINE: Duration = Duration::from_secs(5);
/// Linux sleeps and emulated boards are far slower than the reference.
const SLOWEST_BOARD: u32 = 20;
/// Beyond bus and wire time, the silence after which a request is sent again.
const PATIENCE: Duration = Duration::from_millis(120);
const LOG_LINES: usize = 16;

/// What the board said of itself.
#[derive(Debug, Clone, Default)]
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

pub struct Session {
    link: Box<dyn Link>,
    decoder: Box<Decoder>,
    baud: u32,
    nonce: u32,
    sequence: u32,
    opened: Instant,
    log: VecDeque<String>,
    pub identity: Identity,
    /// The bytes that have crossed the link, either way.
    pub traffic: u64,
}

impl Session {
    pub fn open(link: Box<dyn Link>, baud: u32) -> Result<Self, RigFault> {
        let (decoder, nonce, opened) = (Box::default(), fastrand::u32(1..), Instant::now());
        let mut session = Self {
            link,
            decoder,
            baud,
            nonce,
            sequence: 0,
            opened,
            log: VecDeque::new(),
            identity: Identity::default(),
            traffic: 0,
        };
        session.identity = session.exchange(
            Ask::Hello,
            Duration::ZERO,
            GREETING_DEADLINE,
            |answer| match answer {
                Answer::Hello(greeting) if greeting.protocol == VERSION => Ok(Identity {
                    board: greeting.board.into(),
                    build: greeting.build,
                    capabilities: greeting.capabilities,
                }),
                Answer::Hello(greeting) => Err(RigFault::new(
                    Part::Board,
                    format!(
                        "wrong firmware: it speaks protocol {}, and this runner speaks {VERSION}",
                        greeting.protocol
                    ),
                )),
                _ => Err(RigFault::new(
                    Part::Board,
                    "wrong firmware: it does not answer the greeting with its identity",
                )),
            },
        )?;
        Ok(session)
    }

    /// The latest traffic, for a report.
    pub fn log(&self) -> Vec<String> {
        self.log.iter().cloned().collect()
    }

    /// How long the traffic so far takes at the link's baud rate.
    pub fn wire_time(&self) -> Duration {
        self.time_of(self.traffic)
    }

    /// Runs a program, and returns all that it reads.
    pub fn run(&mut self, program: &Program) -> Result<Vec<u8>, RigFault> {
        let mut output = Vec::new();
        self.run_into(program, &mut output, usize::MAX)
            .map(|()| output)
    }

    /// Runs a program, keeping what it reads even if it fails. The link is [marked](Link::mark) before batch `mark`.
    pub fn run_into(
        &mut self,
        program: &Program,
        output: &mut Vec<u8>,
        mark: usize,
    ) -> Result<(), RigFault> {
        for (index, batch) in program.batches.iter().enumerate() {
            if index == mark {
                self.link.mark();
            }
            if !batch.ops.is_empty() {
                self.run_batch(batch, output)?;
            }
        }
        Ok(())
    }

    fn run_batch(&mut self, batch: &Batch, output: &mut Vec<u8>) -> Result<(), RigFault> {
        let bus_time = Duration::from(batch.bus_time);
        let expected = bus_time * 3 / 2 + self.time_of(batch.output as u64);
        self.sequence = self.sequence.wrapping_add(1);
        self.exchange(
            Ask::Run(&batch.ops),
            expected,
            BATCH_DEADLINE + bus_time * SLOWEST_BOARD,
            |answer| match answer {
                Answer::Done(read) if read.len() == batch.output => {
                    output.extend(read);
                    Ok(())
                }
                Answer::Failed {
                    output: read,
                    failure,
                    detail,
                } => {
                    output.extend(read.iter().take(batch.output));
                    Err(describe(failure, detail))
                }
                Answer::Stranger => Err(RigFault::new(
                    Part::Board,
                    "the board restarted in the middle of a run",
                )),
                _ => Err(RigFault::new(
                    Part::Board,
                    "wrong firmware: its answer does not fit the request",
                )),
            },
        )
    }

    fn exchange<T>(
        &mut self,
        ask: Ask<'_>,
        expected: Duration,
        deadline: Duration,
        take: impl FnOnce(Answer<'_>) -> Result<T, RigFault>,
    ) -> Result<T, RigFault> {
        let (nonce, sequence, began) = (self.nonce, self.sequence, Instant::now());
        let (mut frame, mut buffer) = ([0; MAX_FRAME], [0; 2 * MAX_FRAME]);
        let frame = encode(
            &Request {
                nonce,
                sequence,
                ask,
            },
            &mut frame,
        )
        .expect("batches are cut to fit a frame");
        let patience = expected + self.time_of(frame.len() as u64) + PATIENCE;
        let lost = |error| RigFault::new(Part::Port, format!("the serial link was lost: {error}"));
        let (mut resend_at, mut heard, mut sends) = (began, 0, 0);
        while began.elapsed() < deadline {
            RigFault::unless_stopped()?;
            if Instant::now() >= resend_at {
                sends += 1;
                self.note(format!(
                    "> request {sequence}, {} bytes{}",
                    frame.len(),
                    if sends > 1 { ", again" } else { "" }
                ));
                self.traffic += frame.len() as u64;
                self.link.send(frame).map_err(lost)?;
                resend_at = Instant::now() + patience;
            }
            let length = self
                .link
                .receive(
                    &mut buffer,
                    resend_at
                        .saturating_duration_since(Instant::now())
                        .min(PATIENCE),
                )
                .map_err(lost)?;
            (heard, self.traffic) = (heard + length, self.traffic + length as u64);
            for byte in &buffer[..length] {
                let event = match self.decoder.push::<Reply>(*byte) {
                    None => continue,
                    Some(Received::Message(reply))
                        if (reply.nonce, reply.sequence) == (nonce, sequence) =>
                    {
                        let outcome = take(reply.answer);
                        self.note(format!(
                            "< reply {sequence}{}",
                            outcome
                                .as_ref()
                                .err()
                                .map_or(String::new(), |it| format!(": {it}"))
                        ));
                        return outcome;
                    }
                    // During the greeting, such a report may be left over from an earlier run.
                    Some(Received::Message(Reply {
                        answer: Answer::Crashed(words),
                        ..
                    })) if sequence > 0 => {
                        return Err(RigFault::new(
                            Part::Board,
                            format!("the firmware crashed: {words}"),
                        ));
                    }
                    Some(Received::Message(_)) => "< a stale reply, ignored",
                    Some(Received::Junk) => {
                        resend_at = resend_at.min(Instant::now() + PATIENCE / 4);
                        "< a damaged frame, ignored"
                    }
                };
                self.note(event.into());
            }
        }
        let what = if sequence == 0 {
            "the greeting"
        } else {
            "a request in the middle of a run"
        };
        let cause = match heard {
            0 => "the board is silent".to_owned(),
            _ => format!(
                "the board sent {heard} bytes but no reply, so it may have the wrong firmware or baud rate"
            ),
        };
        Err(RigFault::new(
            Part::Board,
            format!(
                "{cause}: no answer to {what} in {:.1} s",
                deadline.as_secs_f64()
            ),
        ))
    }

    fn time_of(&self, bytes: u64) -> Duration {
        Duration::from_secs_f64(bytes as f64 * 10.0 / f64::from(self.baud))
    }

    fn note(&mut self, event: String) {
        if self.log.len() == LOG_LINES {
            self.log.pop_front();
        }
        self.log.push_back(format!(
            "{:8.3} s {event}",
            self.opened.elapsed().as_secs_f64()
        ));
    }
}

fn describe(failure: Failure, detail: &str) -> RigFault {
    match failure {
        Failure::Timeout => RigFault::new(
            Part::Module,
            "the busy flag stayed set; `hil-runner doctor` can say why",
        ),
        Failure::NoAcknowledge => RigFault::new(
            Part::Module,
            "the backpack did not acknowledge; `hil-runner doctor` can say why",
        ),
        Failure::Board => RigFault::new(Part::Other, format!("the board failed: {detail}")),
        Failure::Unsupported => RigFault::new(Part::Other, "the board cannot drive this bus"),
        Failure::OutOfRange | Failure::BadOp => {
            RigFault::new(Part::Board, "wrong firmware: it refused a valid request")
        }
    }
}
