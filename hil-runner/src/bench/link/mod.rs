//! Reaching a board's agent: the kinds of link, and the conversation over one.

mod address;
mod serial;
mod session;
mod simulated;
mod socket;
mod telnet;

use std::{io, time::Duration};

pub use address::Address;
pub use serial::{UsbPort, usb_ports};
pub use session::Session;
pub use simulated::Simulated;

use crate::outcome::{Part, RigFault};

/// A two-way stream of bytes that may lose, damage or repeat them.
pub trait Link {
    /// Sends everything, or fails within a deadline.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits up to `timeout` for some bytes. Silence gives 0, and a link that has closed gives an error.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize>;

    /// Told where a scenario's own traffic begins, so that a simulated bench can record from there.
    fn mark(&mut self) {}
}

/// The cure for a permission error on a probe or port.
pub const UDEV_CURE: &str =
    "install ci/69-hil-runner.rules in /etc/udev/rules.d, and join the plugdev group";

/// Treats a read that timed out as silence, and the end of the stream as an error.
fn silence_is_fine(read: io::Result<usize>) -> io::Result<usize> {
    use io::ErrorKind::{Interrupted, TimedOut, UnexpectedEof, WouldBlock};
    match read {
        Ok(0) => Err(io::Error::new(UnexpectedEof, "the other end hung up")),
        Err(error) if matches!(error.kind(), TimedOut | WouldBlock | Interrupted) => Ok(0),
        other => other,
    }
}

/// How long a send may block.
const SEND_DEADLINE: Duration = Duration::from_secs(2);
