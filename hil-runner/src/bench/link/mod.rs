//! Reaching a board's agent: the kinds of link, and the conversation over one.

mod address;
mod connection;
mod serial;
mod session;
mod socket;
mod telnet;
mod usb;

use std::{io, time::Duration};

pub use address::Address;
pub use session::{Identity, Mark, Session};
pub use usb::{UsbPort, usb_ports};

/// How long a send may block.
const SEND_DEADLINE: Duration = Duration::from_secs(2);
/// A start bit, eight data bits and a stop bit.
const BITS_PER_BYTE: f64 = 10.0;

/// A two-way stream of bytes that may lose, damage or repeat them.
pub trait Link {
    /// Sends everything, or fails within a deadline.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits up to `timeout` for some bytes. Silence gives 0, and a link that has closed gives an
    /// error.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize>;

    /// Called where a scenario's own traffic begins, so that a simulated bench can record from
    /// there.
    fn mark(&mut self) {}
}

/// How long so many bytes take on a serial wire.
pub fn wire_time(bytes: usize, baud: u32) -> Duration {
    Duration::from_secs_f64(bytes as f64 * BITS_PER_BYTE / f64::from(baud))
}

/// Treats a read that timed out as silence, and the end of the stream as an error.
fn timeout_as_silence(read: io::Result<usize>) -> io::Result<usize> {
    use io::ErrorKind::{Interrupted, TimedOut, UnexpectedEof, WouldBlock};
    match read {
        Ok(0) => Err(io::Error::new(UnexpectedEof, "the other end hung up")),
        Err(error) if matches!(error.kind(), TimedOut | WouldBlock | Interrupted) => Ok(0),
        other => other,
    }
}
