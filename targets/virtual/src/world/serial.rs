//! The serial wire between the host and a chip's UART. Bytes take their time, and overrun a receiver that is not read.

use std::collections::VecDeque;

use super::{NEVER, Picos, SECOND};

const BYTE: Picos = 10 * SECOND / hil_boards::BAUD as u64;
/// Two ends that are further apart than this misread each other.
const TOLERANCE: f64 = 0.025;

#[derive(Debug, Default)]
pub struct Serial {
    /// From the host, not yet arrived.
    incoming: VecDeque<u8>,
    arrives: Picos,
    /// The receiver's FIFO.
    pub received: VecDeque<u8>,
    pub overrun: bool,
    /// When the last byte sent will have left.
    sent_by: Picos,
    /// For the host.
    pub outgoing: Vec<u8>,
}

impl Serial {
    pub fn put_on_wire(&mut self, now: Picos, bytes: &[u8]) {
        if self.incoming.is_empty() {
            self.arrives = now + BYTE;
        }
        self.incoming.extend(bytes);
    }

    /// Lets bytes arrive. `depth` is the size of the FIFO, or 0 while the receiver is off.
    pub fn advance(&mut self, now: Picos, depth: usize) {
        while self.next_arrival() <= now {
            let byte = self.incoming.pop_front();
            self.overrun |= depth > 0 && self.received.len() >= depth;
            self.received
                .extend(byte.filter(|_| self.received.len() < depth));
            self.arrives += BYTE;
        }
    }

    pub fn next_arrival(&self) -> Picos {
        if self.incoming.is_empty() {
            NEVER
        } else {
            self.arrives
        }
    }

    /// How many bytes are still to leave, the one on the wire included.
    pub fn unsent(&self, now: Picos) -> u64 {
        self.sent_by.saturating_sub(now).div_ceil(BYTE)
    }

    /// When that next goes down.
    pub fn next_departure(&self, now: Picos) -> Picos {
        self.unsent(now)
            .checked_sub(1)
            .map_or(NEVER, |later| self.sent_by - later * BYTE)
    }

    /// `room` is how many bytes the transmitter holds.
    pub fn send(&mut self, now: Picos, byte: u8, room: u64) -> Result<(), String> {
        if self.unsent(now) >= room {
            return Err("a byte was written to a full UART".into());
        }
        self.sent_by = self.sent_by.max(now) + BYTE;
        self.outgoing.push(byte);
        Ok(())
    }

    /// What is sent to a halted core is lost, and must not pile up.
    pub fn drop_incoming(&mut self) {
        self.incoming.clear();
    }

    pub fn reset(&mut self) {
        (self.received, self.overrun) = Default::default();
    }

    /// Refuses a UART that the host could not talk to.
    pub fn check(baud: f64, plain_frame: bool, pins: Result<(), &str>) -> Result<(), String> {
        if (baud / f64::from(hil_boards::BAUD) - 1.0).abs() > TOLERANCE {
            return Err(format!(
                "the UART runs at {baud:.0} baud, and the link at {}",
                hil_boards::BAUD
            ));
        } else if !plain_frame {
            return Err("the UART is not set to 8 data bits with no parity".into());
        }
        pins.map_err(|wanted| format!("the UART is not on its pins: {wanted}"))
    }
}
