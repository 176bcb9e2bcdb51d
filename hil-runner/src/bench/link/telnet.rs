//! RFC 2217: a serial port over telnet. It never waits for an acknowledgement, which some servers leave out.

use std::{io, time::Duration};

use super::Link;

const IAC: u8 = 255;
const DONT: u8 = 254;
const DO: u8 = 253;
const WONT: u8 = 252;
const WILL: u8 = 251;
const SB: u8 = 250;
const SE: u8 = 240;
const BINARY: u8 = 0;
const NO_GO_AHEAD: u8 = 3;
const COM_PORT: u8 = 44;

#[derive(Debug, Clone, Copy)]
enum State {
    Data,
    Command,
    Option(u8),
    Subnegotiation { after_iac: bool },
}

pub(super) struct Telnet<L> {
    link: L,
    state: State,
    /// Negotiation that goes out ahead of the next data.
    pending: Vec<u8>,
}

fn escape(bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes
        .iter()
        .flat_map(|byte| std::iter::repeat_n(*byte, 1 + usize::from(*byte == IAC)))
}

impl<L: Link> Telnet<L> {
    pub fn new(link: L, baud: u32) -> Self {
        let mut pending = vec![
            IAC,
            WILL,
            BINARY,
            IAC,
            DO,
            BINARY,
            IAC,
            WILL,
            NO_GO_AHEAD,
            IAC,
            DO,
            NO_GO_AHEAD,
            IAC,
            WILL,
            COM_PORT,
        ];
        // The baud rate, then 8 data bits, no parity, 1 stop bit and no flow control.
        for (setting, value) in [
            (1, &baud.to_be_bytes()[..]),
            (2, &[8]),
            (3, &[1]),
            (4, &[1]),
            (5, &[1]),
        ] {
            pending.extend(
                [IAC, SB, COM_PORT, setting]
                    .into_iter()
                    .chain(escape(value))
                    .chain([IAC, SE]),
            );
        }
        Self {
            link,
            state: State::Data,
            pending,
        }
    }

    /// Takes a byte from the server, and says whether it is data.
    fn is_data(&mut self, byte: u8) -> bool {
        let before = self.state;
        self.state = match (before, byte) {
            (State::Data, IAC) => State::Command,
            (State::Command, WILL..=DONT) => State::Option(byte),
            (State::Subnegotiation { after_iac: true }, SE) => State::Data,
            (State::Command, SB) | (State::Subnegotiation { after_iac: true }, _) => {
                State::Subnegotiation { after_iac: false }
            }
            (State::Subnegotiation { .. }, _) => State::Subnegotiation {
                after_iac: byte == IAC,
            },
            (State::Option(verb @ (WILL | DO)), option)
                if ![BINARY, NO_GO_AHEAD, COM_PORT].contains(&option) =>
            {
                self.pending
                    .extend([IAC, if verb == WILL { DONT } else { WONT }, option]);
                State::Data
            }
            _ => State::Data,
        };
        matches!(
            (before, byte),
            (State::Data, ..=DONT) | (State::Command, IAC)
        )
    }
}

impl<L: Link> Link for Telnet<L> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.pending.extend(escape(bytes));
        self.link.send(&std::mem::take(&mut self.pending))
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let mut kept = 0;
        for index in 0..self.link.receive(buffer, timeout)? {
            buffer[kept] = buffer[index];
            kept += usize::from(self.is_data(buffer[index]));
        }
        Ok(kept)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::*;

    /// Gives back what it was sent, a byte at a time.
    impl Link for VecDeque<u8> {
        fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
            io::Write::write_all(self, bytes)
        }

        fn receive(&mut self, buffer: &mut [u8], _: Duration) -> io::Result<usize> {
            io::Read::read(self, &mut buffer[..1])
        }
    }

    #[test]
    fn every_byte_survives_and_negotiation_is_left_out() {
        let mut telnet = Telnet::new(VecDeque::from([IAC, WILL, 1, IAC, 241]), 0xFF00);
        let sent: Vec<u8> = (0..=255).chain([255, 255, 0]).collect();
        telnet.send(&sent).unwrap();
        assert!(
            telnet
                .link
                .make_contiguous()
                .ends_with(&[254, 255, 255, 255, 255, 255, 255, 0])
        );
        let (mut received, mut buffer) = (Vec::new(), [0; 4]);
        while !telnet.link.is_empty() {
            let length = telnet.receive(&mut buffer, Duration::ZERO).unwrap();
            received.extend(&buffer[..length]);
        }
        assert_eq!((received, telnet.pending), (sent, vec![IAC, DONT, 1]));
    }
}
