//! Requests and replies.

use serde::{Deserialize, Serialize};

/// From host to board.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Request<'a> {
    /// Chosen afresh for each connection, so that bytes left over from another cannot be taken for
    /// this one's.
    pub nonce: u32,
    /// 0 for the greeting, then counting up. A repeat gets the stored reply, and is not run
    /// again.
    pub sequence: u32,
    /// What is wanted.
    #[serde(borrow)]
    pub ask: Ask<'a>,
}

/// The body of a request.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ask<'a> {
    /// Begins a connection.
    Hello,
    /// Runs these encoded [`Op`](crate::Op)s in turn, with no serial traffic in between.
    Run(&'a [u8]),
}

/// From board to host, with the nonce and sequence number of the request.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reply<'a> {
    /// The request's nonce.
    pub nonce: u32,
    /// The request's sequence number.
    pub sequence: u32,
    /// What came of it.
    #[serde(borrow)]
    pub answer: Answer<'a>,
}

/// The body of a reply.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Answer<'a> {
    /// Who the board is.
    Hello(#[serde(borrow)] Greeting<'a>),
    /// Every op ran, and read these bytes.
    Done(&'a [u8]),
    /// An op failed, and the rest did not run.
    Failed {
        /// What was read until then.
        output: &'a [u8],
        /// Why.
        failure: Failure,
        /// The board's own words, if it has any.
        detail: &'a str,
    },
    /// The board does not know this nonce: it has restarted, or another host has greeted it.
    UnknownNonce,
    /// The firmware panicked or faulted, and is about to restart. Sent unasked, with nonce 0.
    Crashed(&'a str),
}

/// A board's identity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Greeting<'a> {
    /// Its [`VERSION`](crate::VERSION).
    pub protocol: u16,
    /// Its name in rack files.
    pub board: &'a str,
    /// The linker's hash of the image, or zeros if it is not flashed.
    pub build: [u8; 8],
    /// What it can do.
    pub capabilities: Capabilities,
}

/// What a board can do.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Capabilities {
    /// The lines that it has pins for: D0 to D7 in bits 0 to 7, then RS, RW, E and E2.
    pub lines: u16,
    /// It can reach a backpack.
    pub i2c: bool,
    /// It has a pin that switches the module's supply.
    pub power_pin: bool,
    /// Its delays are good to microseconds.
    pub short_times: bool,
    /// One tick of its timer, in nanoseconds.
    pub tick_ns: u16,
    /// How far its clock may be off, in parts per million.
    pub clock_ppm: u16,
}

/// Why an op failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Failure {
    /// The busy flag never cleared.
    Timeout,
    /// A position, glyph slot or controller does not exist.
    OutOfRange,
    /// Nothing acknowledged on I2C.
    NoAcknowledge,
    /// The board or the bus cannot do this.
    Unsupported,
    /// The op could not be decoded, came before any set-up, or read too much.
    BadOp,
    /// The board's own hardware failed; the detail says how.
    Board,
}
