//! UART0, with its six-byte receive FIFO.

use crate::{
    chips::{Refusal, Registers, zeros},
    world::{Serial, World},
};

const ENABLE: u32 = 0x500;
const PSELTXD: u32 = 0x50C;
const PSELRXD: u32 = 0x514;
const BAUDRATE: u32 = 0x524;
const CONFIG: u32 = 0x56C;
/// Each event's bit in INTEN is its offset from 0x100, over four.
const RXDRDY: u32 = 1 << 2;
const TXDRDY: u32 = 1 << 7;
const ERROR: u32 = 1 << 9;

pub struct Uart {
    registers: Registers,
    receiving: bool,
    transmitting: bool,
    /// A byte is on its way out, and RXDRDY has been raised for the byte in RXD.
    sending: bool,
    announced: bool,
    events: u32,
    enabled: u32,
}

impl Uart {
    pub fn new() -> Self {
        let pins = [0x508, PSELTXD, 0x510, PSELRXD].map(|offset| (offset, u32::MAX));
        let registers = Registers::new(zeros(0, [ENABLE, BAUDRATE, CONFIG]).chain(pins));
        Self {
            registers,
            receiving: false,
            transmitting: false,
            sending: false,
            announced: false,
            events: 0,
            enabled: 0,
        }
    }

    fn check(&self, select: u32, pin: u32) -> Result<(), String> {
        let baud = f64::from(self.registers[BAUDRATE]) * 16e6 / 2_f64.powi(32);
        Serial::check(
            baud,
            self.registers[CONFIG] == 0,
            (self.registers[select] == pin)
                .then_some(())
                .ok_or("TXD must be P0.24 and RXD P0.25"),
        )
    }

    pub fn read(&mut self, offset: u32, world: &mut World) -> Result<u32, Refusal> {
        match offset {
            0x100..0x148 => {
                self.advance(world)?;
                Ok(self.events >> ((offset - 0x100) / 4) & 1)
            }
            0x304 | 0x308 => Ok(self.enabled),
            0x480 => Ok(world.serial.overrun.into()),
            0x518 => {
                self.announced = false;
                Ok(world.serial.received.pop_front().unwrap_or(0).into())
            }
            _ => self.registers.read(offset),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        let on = self.registers[ENABLE] == 4;
        match offset {
            0x000 | 0x004 => self.receiving = on && offset == 0x000,
            0x008 | 0x00C => self.transmitting = on && offset == 0x008,
            0x100..0x148 => self.events &= !(1 << ((offset - 0x100) / 4)),
            0x304 => self.enabled |= value,
            0x308 => self.enabled &= !value,
            0x480 => world.serial.overrun &= value & 1 == 0,
            0x51C if !self.transmitting => {
                return Err("the transmitter has not been started".into());
            }
            0x51C => {
                self.check(PSELTXD, 24)
                    .and_then(|()| world.serial.send(world.now, value as u8, 1))?;
                self.sending = true;
            }
            _ => self.registers.write(offset, value)?,
        }
        Ok(())
    }

    /// Gives the interrupt line, and whether a byte would raise it.
    pub fn advance(&mut self, world: &mut World) -> Result<(bool, bool), Refusal> {
        let serial = &mut world.serial;
        if self.receiving && serial.next_arrival() <= world.now {
            self.check(PSELRXD, 25)?;
        }
        let was_overrun = serial.overrun;
        serial.advance(world.now, if self.receiving { 6 } else { 0 });
        if serial.overrun && !was_overrun {
            self.events |= ERROR;
        }
        if !serial.received.is_empty() && !std::mem::replace(&mut self.announced, true) {
            self.events |= RXDRDY;
        }
        if serial.unsent(world.now) == 0 && std::mem::take(&mut self.sending) {
            self.events |= TXDRDY;
        }
        Ok((self.events & self.enabled != 0, self.enabled & RXDRDY != 0))
    }
}
