//! The registers of the chip on a backpack.

use super::{Backpack, Expander};
use crate::{Fault, Lines, Pins, Spec};

/// MCP23008 registers.
const IODIR: usize = 0x00;
const IOCON: usize = 0x05;
const GPIO: usize = 0x09;
const OLAT: usize = 0x0A;
/// The IOCON bit that stops the register pointer from advancing.
const SEQOP: u8 = 0x20;

#[derive(Debug, Clone)]
pub(super) struct Port {
    pub backpack: Backpack,
    pub address: u8,
    two_controllers: bool,
    /// The output latch of every kind of chip is kept in `OLAT`.
    registers: [u8; OLAT + 1],
    pointer: usize,
}

impl Port {
    pub fn new(spec: &Spec) -> Option<Self> {
        let backpack = spec.bus.backpack()?;
        let two_controllers = spec.geometry.controllers() == 2;
        let mut port = Self {
            backpack,
            address: backpack.usual_address(),
            two_controllers,
            registers: [0; _],
            pointer: 0,
        };
        for fault in &spec.faults {
            match *fault {
                Fault::BackpackAddress(address) => port.address = address,
                Fault::BackpackMap(bus) => port.backpack = bus.backpack().unwrap_or(backpack),
                _ => {}
            }
        }
        port.power_on();
        Some(port)
    }

    /// A PCF8574 starts with every pin high, and an MCP23008 with every pin an input.
    pub fn power_on(&mut self) {
        (self.registers, self.pointer) = ([0; _], 0);
        match self.backpack.expander() {
            Expander::Pcf8574 => self.registers[OLAT] = 0xFF,
            Expander::Mcp23008 => self.registers[IODIR] = 0xFF,
            Expander::Hc595 => {}
        }
    }

    /// Takes a byte; `first` marks the first of an I2C write.
    pub fn write(&mut self, byte: u8, first: bool) {
        if self.backpack.expander() != Expander::Mcp23008 {
            self.registers[OLAT] = byte;
        } else if first {
            self.pointer = usize::from(byte);
        } else {
            let target = if self.pointer == GPIO {
                OLAT
            } else {
                self.pointer
            };
            if let Some(register) = self.registers.get_mut(target) {
                *register = byte;
            }
            self.advance();
        }
    }

    /// Answers a read, given the levels on the module's lines.
    pub fn read(&mut self, levels: Lines) -> u8 {
        let bits = |lines| self.backpack.port(lines, self.two_controllers);
        let pins = bits(levels) | self.registers[OLAT] & !bits(Lines::ALL);
        if self.backpack.expander() != Expander::Mcp23008 {
            return pins;
        }
        let byte = if self.pointer == GPIO {
            pins
        } else {
            self.registers.get(self.pointer).copied().unwrap_or(0)
        };
        self.advance();
        byte
    }

    pub fn pins(&self) -> Pins {
        if self.backpack.expander() == Expander::Pcf8574 {
            return self
                .backpack
                .pcf8574_pins(self.registers[OLAT], self.two_controllers);
        }
        let lines = |port| self.backpack.lines(port, self.two_controllers);
        Pins::default().drive(lines(!self.registers[IODIR]), lines(self.registers[OLAT]))
    }

    pub fn is_lit(&self) -> bool {
        self.two_controllers || self.backpack.is_lit(self.registers[OLAT])
    }

    fn advance(&mut self) {
        if self.registers[IOCON] & SEQOP == 0 {
            self.pointer = (self.pointer + 1) % self.registers.len();
        }
    }
}
