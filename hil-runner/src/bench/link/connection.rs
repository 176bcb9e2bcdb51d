//! Requests over a link that loses bytes: each is numbered, and repeated until it is answered.

use std::{
    collections::VecDeque,
    fmt::Display,
    io,
    time::{Duration, Instant},
};

use hil_protocol::{Answer, Ask, Decoder, MAX_FRAME, Received, Reply, Request, encode};

use super::Link;
use crate::outcome::{
    RigFault,
    rig_fault::{Awaited, BoardFault, PortFault},
};

/// Beyond bus and wire time, the silence after which a request is sent again.
const PATIENCE: Duration = Duration::from_millis(120);
/// A damaged frame was probably the reply, so there is little point in waiting on.
const PATIENCE_AFTER_JUNK: Duration = Duration::from_millis(30);
const LOG_LINES: usize = 16;

/// How long an answer takes.
pub struct Timing {
    /// If all goes well.
    pub expected: Duration,
    /// At the very most, repeats included.
    pub deadline: Duration,
}

pub struct Connection {
    link: Box<dyn Link>,
    decoder: Box<Decoder>,
    baud: u32,
    nonce: u32,
    next_sequence: u32,
    /// Bytes, either way.
    traffic: usize,
    log: Log,
}

/// A request that has not been answered yet.
struct Pending<'a> {
    sequence: u32,
    awaited: Awaited,
    frame: &'a [u8],
    /// The time between one send and the next.
    patience: Duration,
    send_at: Instant,
    sent: bool,
    bytes_heard: usize,
}

impl Connection {
    pub fn new(link: Box<dyn Link>, baud: u32) -> Self {
        Self {
            link,
            decoder: Box::default(),
            baud,
            // 0 is for a report of a crash.
            nonce: fastrand::u32(1..),
            next_sequence: 0,
            traffic: 0,
            log: Log::new(),
        }
    }

    pub fn log(&self) -> Vec<String> {
        self.log.lines.iter().cloned().collect()
    }

    pub fn traffic(&self) -> usize {
        self.traffic
    }

    pub fn wire_time(&self, bytes: usize) -> Duration {
        super::wire_time(bytes, self.baud)
    }

    pub fn mark(&mut self) {
        self.link.mark();
    }

    /// Sends a request until it is answered, and gives what `interpret` makes of the answer.
    pub fn exchange<T>(
        &mut self,
        ask: Ask<'_>,
        timing: Timing,
        mut interpret: impl FnMut(Answer<'_>) -> Result<T, RigFault>,
    ) -> Result<T, RigFault> {
        let began = Instant::now();
        let mut frame = [0; MAX_FRAME];
        let mut pending = self.prepare(ask, timing.expected, &mut frame);
        let mut buffer = [0; 2 * MAX_FRAME];
        while began.elapsed() < timing.deadline {
            RigFault::unless_stopped()?;
            if Instant::now() >= pending.send_at {
                self.send(&mut pending)?;
            }
            for byte in self.receive(&mut pending, &mut buffer)? {
                if let Some(outcome) = self.take_byte(*byte, &mut pending, &mut interpret) {
                    return outcome;
                }
            }
        }
        Err(pending.unanswered(timing.deadline).into())
    }

    /// Numbers a request and frames it.
    fn prepare<'a>(
        &mut self,
        ask: Ask<'_>,
        expected: Duration,
        frame: &'a mut [u8; MAX_FRAME],
    ) -> Pending<'a> {
        let request = Request {
            nonce: self.nonce,
            sequence: self.next_sequence,
            ask,
        };
        self.next_sequence = self.next_sequence.wrapping_add(1);
        let frame = encode(&request, frame).expect("batches are cut to fit a frame");
        Pending {
            sequence: request.sequence,
            awaited: match ask {
                Ask::Hello => Awaited::Greeting,
                Ask::Run(_) => Awaited::Batch,
            },
            frame,
            patience: expected + self.wire_time(frame.len()) + PATIENCE,
            send_at: Instant::now(),
            sent: false,
            bytes_heard: 0,
        }
    }

    fn send(&mut self, pending: &mut Pending<'_>) -> Result<(), PortFault> {
        let sequence = pending.sequence;
        let length = pending.frame.len();
        let again = if pending.sent { ", again" } else { "" };
        self.log
            .note(format_args!("> request {sequence}, {length} bytes{again}"));
        self.traffic += length;
        self.link.send(pending.frame).map_err(lost)?;
        pending.sent = true;
        pending.send_at = Instant::now() + pending.patience;
        Ok(())
    }

    /// Waits for some bytes, but not past the next send, and briefly enough to notice Ctrl-C.
    fn receive<'b>(
        &mut self,
        pending: &mut Pending<'_>,
        buffer: &'b mut [u8],
    ) -> Result<&'b [u8], PortFault> {
        let until_next_send = pending.send_at.saturating_duration_since(Instant::now());
        let timeout = until_next_send.min(PATIENCE);
        let length = self.link.receive(buffer, timeout).map_err(lost)?;
        pending.bytes_heard += length;
        self.traffic += length;
        Ok(&buffer[..length])
    }

    /// Gives the outcome of the exchange, if this byte ends it.
    fn take_byte<T>(
        &mut self,
        byte: u8,
        pending: &mut Pending<'_>,
        interpret: impl FnOnce(Answer<'_>) -> Result<T, RigFault>,
    ) -> Option<Result<T, RigFault>> {
        let reply = match self.decoder.push::<Reply>(byte)? {
            Received::Message(reply) => reply,
            Received::Junk => {
                pending.send_at = pending.send_at.min(Instant::now() + PATIENCE_AFTER_JUNK);
                self.log.note("< a damaged frame, ignored");
                return None;
            }
        };
        let sequence = pending.sequence;
        if reply.nonce == self.nonce && reply.sequence == sequence {
            let outcome = interpret(reply.answer);
            match &outcome {
                Ok(_) => self.log.note(format_args!("< reply {sequence}")),
                Err(fault) => self.log.note(format_args!("< reply {sequence}: {fault}")),
            }
            return Some(outcome);
        }
        // During the greeting, a report of a crash may be left over from an earlier run.
        if let Answer::Crashed(words) = reply.answer
            && pending.awaited == Awaited::Batch
        {
            return Some(Err(BoardFault::Crashed(words.into()).into()));
        }
        self.log.note("< a stale reply, ignored");
        None
    }
}

impl Pending<'_> {
    fn unanswered(&self, waited: Duration) -> BoardFault {
        let awaited = self.awaited;
        match self.bytes_heard {
            0 => BoardFault::Silent { awaited, waited },
            bytes => BoardFault::Unintelligible {
                bytes,
                awaited,
                waited,
            },
        }
    }
}

fn lost(error: io::Error) -> PortFault {
    PortFault::Lost(error.into())
}

/// The latest events on a link, each with its time.
struct Log {
    opened: Instant,
    lines: VecDeque<String>,
}

impl Log {
    fn new() -> Self {
        Self {
            opened: Instant::now(),
            lines: VecDeque::new(),
        }
    }

    fn note(&mut self, event: impl Display) {
        if self.lines.len() == LOG_LINES {
            self.lines.pop_front();
        }
        let seconds = self.opened.elapsed().as_secs_f64();
        self.lines.push_back(format!("{seconds:8.3} s {event}"));
    }
}
