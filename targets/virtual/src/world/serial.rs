//! The serial wire between the host and a chip's UART.
//!
//! Bytes take their time, and overrun a receiver that is not read.

use std::collections::VecDeque;

use hil_boards::BAUD;

use super::{NEVER, Picos, SECOND};

/// A start bit, eight data bits and a stop bit.
const BITS_PER_BYTE: u64 = 10;
const BYTE_TIME: Picos = BITS_PER_BYTE * SECOND / BAUD as u64;
/// Two ends that are further apart than this misread each other.
const BAUD_TOLERANCE: f64 = 0.025;

/// Why the host and the firmware cannot talk.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum SerialError {
    #[error("the UART runs at {baud:.0} baud, and the link at {BAUD}")]
    WrongBaud { baud: f64 },
    #[error("the UART is not set to 8 data bits with no parity")]
    WrongFrame,
    #[error("the UART is not on its pins: {pins_needed}")]
    WrongPins { pins_needed: &'static str },
    #[error("a byte was written to a full UART")]
    TransmitterFull,
}

/// How the firmware has set a UART up.
pub struct UartSetup {
    pub baud: f64,
    /// 8 data bits with no parity.
    pub has_plain_frame: bool,
    pub is_on_its_pins: bool,
    /// What to tell the user if it is not.
    pub pins_needed: &'static str,
}

impl UartSetup {
    /// Refuses a UART that the host could not talk to.
    pub fn check(&self) -> Result<(), SerialError> {
        let baud_error = (self.baud / f64::from(BAUD) - 1.0).abs();
        if baud_error > BAUD_TOLERANCE {
            return Err(SerialError::WrongBaud { baud: self.baud });
        }
        if !self.has_plain_frame {
            return Err(SerialError::WrongFrame);
        }
        if !self.is_on_its_pins {
            return Err(SerialError::WrongPins {
                pins_needed: self.pins_needed,
            });
        }
        Ok(())
    }
}

#[derive(Debug, Default)]
pub struct Serial {
    /// From the host, not yet arrived.
    incoming: VecDeque<u8>,
    /// When the first of those arrives.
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
            self.arrives = now + BYTE_TIME;
        }
        self.incoming.extend(bytes);
    }

    /// Lets bytes arrive at a receiver that is on, and whose FIFO holds `depth` of them.
    pub fn receive_arrivals(&mut self, now: Picos, depth: usize) {
        while let Some(byte) = self.take_arrival(now) {
            if self.received.len() < depth {
                self.received.push_back(byte);
            } else {
                self.overrun = true;
            }
        }
    }

    /// Lets bytes arrive at a receiver that is off.
    pub fn lose_arrivals(&mut self, now: Picos) {
        while self.take_arrival(now).is_some() {}
    }

    fn take_arrival(&mut self, now: Picos) -> Option<u8> {
        if self.next_arrival() > now {
            return None;
        }
        self.arrives += BYTE_TIME;
        self.incoming.pop_front()
    }

    pub fn next_arrival(&self) -> Picos {
        if self.incoming.is_empty() {
            NEVER
        } else {
            self.arrives
        }
    }

    /// What a read of the UART's data register gives: 0 if the FIFO is empty.
    pub fn take_received(&mut self) -> u32 {
        self.received.pop_front().unwrap_or(0).into()
    }

    /// How many bytes are still to leave, the one on the wire included.
    pub fn unsent(&self, now: Picos) -> u64 {
        self.sent_by.saturating_sub(now).div_ceil(BYTE_TIME)
    }

    /// When the byte on the wire will have left.
    pub fn next_departure(&self, now: Picos) -> Picos {
        match self.unsent(now) {
            0 => NEVER,
            unsent => self.sent_by - (unsent - 1) * BYTE_TIME,
        }
    }

    /// `capacity` is how many bytes the transmitter holds, the one on the wire included.
    pub fn send(&mut self, now: Picos, byte: u8, capacity: u64) -> Result<(), SerialError> {
        if self.unsent(now) >= capacity {
            return Err(SerialError::TransmitterFull);
        }
        self.sent_by = self.sent_by.max(now) + BYTE_TIME;
        self.outgoing.push(byte);
        Ok(())
    }

    /// What is sent to a halted core is lost, and must not pile up.
    pub fn drop_incoming(&mut self) {
        self.incoming.clear();
    }

    pub fn reset_receiver(&mut self) {
        self.received.clear();
        self.overrun = false;
    }
}
