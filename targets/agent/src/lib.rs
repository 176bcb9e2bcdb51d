//! The test firmware, less the hardware: it takes bytes from the serial link, runs batches of ops with the driver, and
//! gives back the bytes to send.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![no_std]
#![doc(hidden)]

mod board;
mod bus;
mod executor;
mod instruments;
mod setup;
mod wires;

pub use board::{Board, line};
pub use executor::{Executor, Output};
use hil_protocol::{
    Answer, Ask, Decoder, Greeting, MAX_FRAME, Op, Received, Reply, Request, VERSION, encode,
};
pub use hil_protocol::{Capabilities, Failure};

/// The longest text that a reply carries, so that it always fits a frame.
const MAX_DETAIL: usize = 100;

/// One board's end of the link.
pub struct Agent<B: Board> {
    board: B,
    executor: Executor<B>,
    decoder: Decoder,
    /// The nonce of the connection, and the sequence number of the stored reply.
    connection: Option<(u32, u32)>,
    stored: [u8; MAX_FRAME],
    stored_length: usize,
}

impl<B: Board> Agent<B> {
    /// An agent that has not been greeted.
    pub fn new(board: B) -> Self {
        let executor = Executor::new(board.clone());
        Self {
            board,
            executor,
            decoder: Decoder::default(),
            connection: None,
            stored: [0; MAX_FRAME],
            stored_length: 0,
        }
    }

    /// Takes a byte from the link. If that completes a request, it runs it and calls `send` with the reply.
    pub fn receive(&mut self, byte: u8, send: impl FnOnce(&[u8])) {
        let Some(Received::Message(Request {
            nonce,
            sequence,
            ask,
        })) = self.decoder.push(byte)
        else {
            return;
        };
        let last = self
            .connection
            .filter(|(known, _)| *known == nonce)
            .map(|(_, last)| last);
        let mut output = Output::new();
        let mut detail = heapless::String::<MAX_DETAIL>::new();
        let answer = match (ask, last) {
            (_, Some(last)) if sequence == last => return send(&self.stored[..self.stored_length]),
            (Ask::Hello, None) => {
                let (board, build, capabilities) = (
                    self.board.name(),
                    self.board.build(),
                    self.board.capabilities(),
                );
                Answer::Hello(Greeting {
                    protocol: VERSION,
                    board,
                    build,
                    capabilities,
                })
            }
            (Ask::Run(_), None) => {
                let stranger = Reply {
                    nonce,
                    sequence,
                    answer: Answer::Stranger,
                };
                return send(encode(&stranger, &mut [0; MAX_FRAME]).unwrap_or_default());
            }
            (Ask::Run(batch), Some(last)) if sequence == last.wrapping_add(1) => {
                match run(&mut self.executor, batch, &mut output) {
                    Ok(()) => Answer::Done(&output),
                    Err(failure) => {
                        self.board.trouble(|words| detail = shorten(&[words]));
                        Answer::Failed {
                            output: &output,
                            failure,
                            detail: &detail,
                        }
                    }
                }
            }
            // A stale request, which the host has stopped waiting for.
            _ => return,
        };
        self.connection = Some((nonce, sequence));
        self.stored_length = encode(
            &Reply {
                nonce,
                sequence,
                answer,
            },
            &mut self.stored,
        )
        .map_or(0, <[u8]>::len);
        send(&self.stored[..self.stored_length]);
    }
}

fn run<B: Board>(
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

/// Calls `send` with the frame that tells the host of a crash. The message is in parts, because `core::fmt` would take
/// a tenth of the flash.
pub fn report_crash(message: &[&str], send: impl FnOnce(&[u8])) {
    let text = shorten(message);
    let reply = Reply {
        nonce: 0,
        sequence: 0,
        answer: Answer::Crashed(&text),
    };
    send(encode(&reply, &mut [0; MAX_FRAME]).unwrap_or_default());
}

/// As much of a message as fits.
fn shorten(parts: &[&str]) -> heapless::String<MAX_DETAIL> {
    let mut text = heapless::String::new();
    for part in parts {
        let _ = text.push_str(
            part.get(..part.floor_char_boundary(MAX_DETAIL - text.len()))
                .unwrap_or_default(),
        );
    }
    text
}
