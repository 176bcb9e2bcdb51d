//! A board's end of the link: it answers each request, and runs none of them twice.

use hil_protocol::{
    Answer, Ask, Decoder, Failure, Greeting, MAX_FRAME, Op, Received, Reply, Request, VERSION,
    encode,
};

use crate::{Board, Executor, Output};

/// The longest text that a reply carries, so that it always fits a frame.
const MAX_DETAIL: usize = 100;

type Detail = heapless::String<MAX_DETAIL>;

/// One board's end of the link.
pub struct Agent<B: Board> {
    board: B,
    executor: Executor<B>,
    decoder: Decoder,
    latest: StoredReply,
}

/// The latest reply, which is sent again if its request is repeated.
struct StoredReply {
    /// Absent until the first greeting.
    request: Option<RequestId>,
    frame: [u8; MAX_FRAME],
    length: usize,
}

#[derive(Clone, Copy)]
struct RequestId {
    nonce: u32,
    sequence: u32,
}

/// How a request stands to the latest one that was answered.
enum Order {
    /// It belongs to another connection.
    UnknownNonce,
    Repeat,
    Next,
    /// The host has stopped waiting for it.
    Stale,
}

impl<B: Board> Agent<B> {
    /// An agent that has not been greeted.
    pub fn new(board: B) -> Self {
        Self {
            executor: Executor::new(board.clone()),
            board,
            decoder: Decoder::default(),
            latest: StoredReply {
                request: None,
                frame: [0; MAX_FRAME],
                length: 0,
            },
        }
    }

    /// Takes a byte from the link. If that completes a request, it runs it and calls `send` with
    /// the reply.
    pub fn receive(&mut self, byte: u8, send: impl FnOnce(&[u8])) {
        let Some(Received::Message(request)) = self.decoder.push::<Request>(byte) else {
            return;
        };
        let id = RequestId {
            nonce: request.nonce,
            sequence: request.sequence,
        };
        match (self.latest.order_of(id), request.ask) {
            (Order::Repeat, _) => {}
            (Order::UnknownNonce, Ask::Hello) => {
                self.latest.store(id, Answer::Hello(greeting(&self.board)));
            }
            (Order::UnknownNonce, Ask::Run(_)) => {
                return send_once(&id.reply(Answer::UnknownNonce), send);
            }
            (Order::Next, Ask::Run(batch)) => {
                let mut output = Output::new();
                match run_batch(&mut self.executor, batch, &mut output) {
                    Ok(()) => self.latest.store(id, Answer::Done(&output)),
                    Err(failure) => {
                        let answer = Answer::Failed {
                            output: &output,
                            failure,
                            detail: &failure_detail(&mut self.board),
                        };
                        self.latest.store(id, answer);
                    }
                }
            }
            (Order::Next, Ask::Hello) | (Order::Stale, _) => return,
        }
        send(self.latest.frame());
    }
}

impl StoredReply {
    fn order_of(&self, id: RequestId) -> Order {
        let Some(latest) = self.request.filter(|latest| latest.nonce == id.nonce) else {
            return Order::UnknownNonce;
        };
        match id.sequence.wrapping_sub(latest.sequence) {
            0 => Order::Repeat,
            1 => Order::Next,
            _ => Order::Stale,
        }
    }

    fn store(&mut self, id: RequestId, answer: Answer<'_>) {
        self.request = Some(id);
        self.length = encode(&id.reply(answer), &mut self.frame).map_or(0, <[u8]>::len);
    }

    fn frame(&self) -> &[u8] {
        &self.frame[..self.length]
    }
}

impl RequestId {
    /// For a reply that nobody asked for.
    const UNASKED: Self = Self {
        nonce: 0,
        sequence: 0,
    };

    fn reply(self, answer: Answer<'_>) -> Reply<'_> {
        Reply {
            nonce: self.nonce,
            sequence: self.sequence,
            answer,
        }
    }
}

/// Calls `send` with the frame that tells the host of a crash. The message is in parts, so that
/// the caller needs no buffer to join them in.
pub fn report_crash(message: &[&str], send: impl FnOnce(&[u8])) {
    let text = shorten(message);
    send_once(&RequestId::UNASKED.reply(Answer::Crashed(&text)), send);
}

/// Sends a reply without storing it.
fn send_once(reply: &Reply<'_>, send: impl FnOnce(&[u8])) {
    let mut frame = [0; MAX_FRAME];
    send(encode(reply, &mut frame).unwrap_or_default());
}

fn greeting(board: &impl Board) -> Greeting<'static> {
    Greeting {
        protocol: VERSION,
        board: board.name(),
        build: board.build(),
        capabilities: board.capabilities(),
    }
}

fn run_batch<B: Board>(
    executor: &mut Executor<B>,
    mut batch: &[u8],
    output: &mut Output,
) -> Result<(), Failure> {
    while !batch.is_empty() {
        let (op, rest) = Op::take(batch).ok_or(Failure::BadOp)?;
        executor.run(op, output)?;
        batch = rest;
    }
    Ok(())
}

fn failure_detail(board: &mut impl Board) -> Detail {
    let mut detail = Detail::new();
    board.take_failure_detail(|words| detail = shorten(&[words]));
    detail
}

/// As much of a message as fits.
fn shorten(parts: &[&str]) -> Detail {
    let mut text = Detail::new();
    for part in parts {
        let room = MAX_DETAIL - text.len();
        // Unlike indexing, `get` links no panic message.
        let fitting = part.get(..part.floor_char_boundary(room));
        let _ = text.push_str(fitting.unwrap_or_default());
    }
    text
}
