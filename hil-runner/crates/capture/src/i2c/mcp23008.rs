//! An MCP23008's registers, as far as its traffic shows them.

use super::{decoder::EventKind, port::Access};

/// A set bit makes its pin an input.
const IODIR: u8 = 0x00;
/// A set bit inverts what is read from an input.
const IPOL: u8 = 0x01;
const IOCON: u8 = 0x05;
/// Reads the pins, and writes [`OLAT`].
const GPIO: u8 = 0x09;
/// The output latch, and the last register.
const OLAT: u8 = 0x0A;
/// The IOCON bit that stops the register pointer from advancing.
const SEQOP: u8 = 0x20;

/// The capture may begin after the set-up, so until it shows otherwise every pin is an output.
#[derive(Debug, Clone, Default)]
pub struct Mcp23008 {
    pointer: Option<u8>,
    /// The next byte that is written goes to the pointer.
    awaits_pointer: bool,
    inputs: u8,
    inverted: u8,
    control: Option<u8>,
    latch: Option<u8>,
}

impl Mcp23008 {
    pub fn push(&mut self, kind: EventKind) -> Option<Access> {
        match kind {
            EventKind::Addressed => {
                self.awaits_pointer = true;
                None
            }
            EventKind::Written(byte) if self.awaits_pointer => {
                self.awaits_pointer = false;
                self.pointer = Some(byte);
                None
            }
            EventKind::Written(byte) => {
                let register = self.take_pointer()?;
                self.store(register, byte)
            }
            EventKind::Read(byte) => match self.take_pointer()? {
                GPIO => Some(Access::Read(byte ^ (self.inverted & self.inputs))),
                // What is read from any other register shows what it holds.
                register => self.store(register, byte),
            },
            EventKind::Refused | EventKind::BrokenByte => None,
        }
    }

    fn store(&mut self, register: u8, byte: u8) -> Option<Access> {
        match register {
            IODIR => self.inputs = byte,
            GPIO | OLAT => self.latch = Some(byte),
            IPOL => self.inverted = byte,
            IOCON => self.control = Some(byte),
            _ => return None,
        }
        Some(Access::Write {
            latch: self.latch?,
            inputs: self.inputs,
        })
    }

    /// Gives the register that a byte is for, and moves on to the next.
    fn take_pointer(&mut self) -> Option<u8> {
        let register = self.pointer.filter(|register| *register <= OLAT)?;
        let advances = match self.control {
            Some(control) => control & SEQOP == 0,
            // A host that streams bytes to the port must have stopped the pointer.
            None => register < GPIO,
        };
        if advances {
            self.pointer = Some((register + 1) % (OLAT + 1));
        }
        Some(register)
    }
}
