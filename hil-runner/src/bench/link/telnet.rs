//! RFC 2217: a serial port over telnet. It never waits for an acknowledgement, which some servers
//! leave out.

use std::{io, time::Duration};

use super::Link;

// Telnet's commands (RFC 854). Each follows IAC, "interpret as command".
const IAC: u8 = 255;
const DONT: u8 = 254;
const DO: u8 = 253;
const WONT: u8 = 252;
const WILL: u8 = 251;
const BEGIN_SUBNEGOTIATION: u8 = 250;
const END_SUBNEGOTIATION: u8 = 240;

// The options that this end wants. It refuses all others.
const BINARY: u8 = 0;
const NO_GO_AHEAD: u8 = 3;
const COM_PORT: u8 = 44;

// The settings of the COM port option, and their values.
const SET_BAUD_RATE: u8 = 1;
const SET_DATA_BITS: u8 = 2;
const SET_PARITY: u8 = 3;
const SET_STOP_BITS: u8 = 4;
const SET_CONTROL: u8 = 5;
const NO_PARITY: u8 = 1;
const NO_FLOW_CONTROL: u8 = 1;

/// What the next byte from the server is.
#[derive(Debug, Clone, Copy)]
enum State {
    Data,
    Command,
    /// The option that this verb is about.
    Option(u8),
    Subnegotiation,
    SubnegotiationAfterIac,
}

pub(super) struct Telnet<L> {
    link: L,
    state: State,
    /// Negotiation that goes out ahead of the next data.
    pending: Vec<u8>,
}

impl<L: Link> Telnet<L> {
    pub fn new(link: L, baud: u32) -> Self {
        let mut telnet = Self {
            link,
            state: State::Data,
            pending: Vec::new(),
        };
        telnet.queue_option(WILL, BINARY);
        telnet.queue_option(DO, BINARY);
        telnet.queue_option(WILL, NO_GO_AHEAD);
        telnet.queue_option(DO, NO_GO_AHEAD);
        telnet.queue_option(WILL, COM_PORT);
        telnet.queue_setting(SET_BAUD_RATE, &baud.to_be_bytes());
        telnet.queue_setting(SET_DATA_BITS, &[8]);
        telnet.queue_setting(SET_PARITY, &[NO_PARITY]);
        telnet.queue_setting(SET_STOP_BITS, &[1]);
        telnet.queue_setting(SET_CONTROL, &[NO_FLOW_CONTROL]);
        telnet
    }

    fn queue_option(&mut self, verb: u8, option: u8) {
        self.pending.extend([IAC, verb, option]);
    }

    fn queue_setting(&mut self, setting: u8, value: &[u8]) {
        self.pending
            .extend([IAC, BEGIN_SUBNEGOTIATION, COM_PORT, setting]);
        self.queue_escaped(value);
        self.pending.extend([IAC, END_SUBNEGOTIATION]);
    }

    fn queue_escaped(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if byte == IAC {
                self.pending.push(IAC);
            }
            self.pending.push(byte);
        }
    }

    /// Takes a byte from the server, and gives it back if it is data.
    fn decode(&mut self, byte: u8) -> Option<u8> {
        self.state = match (self.state, byte) {
            (State::Data, IAC) => State::Command,
            (State::Data, _) | (State::Command, IAC) => {
                self.state = State::Data;
                return Some(byte);
            }
            (State::Command, WILL | WONT | DO | DONT) => State::Option(byte),
            (State::Command, BEGIN_SUBNEGOTIATION) => State::Subnegotiation,
            (State::Command, _) => State::Data,
            (State::Option(verb), option) => {
                self.refuse_if_unwanted(verb, option);
                State::Data
            }
            (State::Subnegotiation, IAC) => State::SubnegotiationAfterIac,
            (State::SubnegotiationAfterIac, END_SUBNEGOTIATION) => State::Data,
            (State::Subnegotiation | State::SubnegotiationAfterIac, _) => State::Subnegotiation,
        };
        None
    }

    fn refuse_if_unwanted(&mut self, verb: u8, option: u8) {
        if [BINARY, NO_GO_AHEAD, COM_PORT].contains(&option) {
            return;
        }
        match verb {
            WILL => self.queue_option(DONT, option),
            DO => self.queue_option(WONT, option),
            _ => {}
        }
    }
}

impl<L: Link> Link for Telnet<L> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.queue_escaped(bytes);
        self.link.send(&std::mem::take(&mut self.pending))
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let received = self.link.receive(buffer, timeout)?;
        let mut kept = 0;
        for index in 0..received {
            if let Some(byte) = self.decode(buffer[index]) {
                buffer[kept] = byte;
                kept += 1;
            }
        }
        Ok(kept)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::*;

    const ECHO: u8 = 1;
    const NO_OPERATION: u8 = 241;

    /// Gives back what it was sent, a byte at a time.
    impl Link for VecDeque<u8> {
        fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
            io::Write::write_all(self, bytes)
        }

        fn receive(&mut self, buffer: &mut [u8], _: Duration) -> io::Result<usize> {
            io::Read::read(self, &mut buffer[..1])
        }
    }

    /// A server that first offers to echo, and then returns everything, negotiation included.
    fn loopback() -> Telnet<VecDeque<u8>> {
        let greeting = VecDeque::from([IAC, WILL, ECHO, IAC, NO_OPERATION]);
        let baud_with_an_iac = 0xFF00;
        Telnet::new(greeting, baud_with_an_iac)
    }

    fn every_byte() -> Vec<u8> {
        (0..=255).chain([IAC, IAC, 0]).collect()
    }

    fn receive_all(telnet: &mut Telnet<VecDeque<u8>>) -> Vec<u8> {
        let mut received = Vec::new();
        let mut buffer = [0; 4];
        while !telnet.link.is_empty() {
            let length = telnet.receive(&mut buffer, Duration::ZERO).unwrap();
            received.extend(&buffer[..length]);
        }
        received
    }

    #[test]
    fn an_iac_in_the_data_is_doubled_on_the_wire() {
        let mut telnet = loopback();

        telnet.send(&every_byte()).unwrap();

        let wire = telnet.link.make_contiguous();
        assert!(wire.ends_with(&[254, IAC, IAC, IAC, IAC, IAC, IAC, 0]));
    }

    #[test]
    fn every_byte_survives_and_negotiation_is_left_out() {
        let mut telnet = loopback();

        telnet.send(&every_byte()).unwrap();

        assert_eq!(receive_all(&mut telnet), every_byte());
    }

    #[test]
    fn only_an_unwanted_option_is_refused() {
        let mut telnet = loopback();
        telnet.send(&every_byte()).unwrap();

        receive_all(&mut telnet);

        assert_eq!(telnet.pending, [IAC, DONT, ECHO]);
    }
}
