//! UART0, a PL011.

use super::Pins;
use crate::{
    chips::Refusal,
    world::{Serial, World},
};

// Registers, by offset over four.
const DR: usize = 0;
const FR: usize = 6;
const IBRD: usize = 9;
const FBRD: usize = 10;
const LCR_H: usize = 11;
const CR: usize = 12;
const IMSC: usize = 14;
const TRANSMIT: u32 = 0x101;
const RECEIVE: u32 = 0x201;
/// The receive and receive-timeout interrupts. The timeout is taken to pass at once.
const ON_RECEIVE: u32 = 0x10;
const ON_TIMEOUT: u32 = 0x40;

pub struct Uart {
    registers: [u32; 19],
    /// The divisor, in 64ths, as it was when LCR_H was last written. Only that latches it.
    divisor: u32,
}

impl Default for Uart {
    fn default() -> Self {
        Self {
            registers: std::array::from_fn(|index| if index == CR { 0x300 } else { 0 }),
            divisor: 0,
        }
    }
}

impl Uart {
    fn depth(&self) -> usize {
        if self.registers[LCR_H] & 0x10 == 0 {
            1
        } else {
            32
        }
    }

    fn is(&self, bits: u32) -> bool {
        self.registers[CR] & bits == bits
    }

    fn check(&self, hertz: u32, pins: &Pins, pin: u32) -> Result<(), String> {
        let on_pin = (pins.function(pin) == Some(2))
            .then_some(())
            .ok_or("GP0 and GP1 need function 2");
        Serial::check(
            f64::from(hertz) * 4.0 / f64::from(self.divisor.max(1)),
            self.registers[LCR_H] & 0x62 == 0x60,
            on_pin,
        )
    }

    pub fn read(&self, offset: u32, world: &mut World) -> Result<u32, Refusal> {
        let unsent = world.serial.unsent(world.now);
        let serial = &mut world.serial;
        match offset as usize / 4 {
            DR => Ok(u32::from(serial.received.pop_front().unwrap_or(0))
                | u32::from(std::mem::take(&mut serial.overrun)) << 11),
            FR => {
                let flags = [
                    (unsent > 0, 3),
                    (serial.received.is_empty(), 4),
                    (unsent > self.depth() as u64, 5),
                    (unsent < 2, 7),
                ];
                Ok(flags.iter().map(|(set, bit)| u32::from(*set) << bit).sum())
            }
            index @ (IBRD..=IMSC | 18) => Ok(self.registers[index]),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(
        &mut self,
        offset: u32,
        value: u32,
        hertz: u32,
        pins: &Pins,
        world: &mut World,
    ) -> Result<(), Refusal> {
        match offset as usize / 4 {
            DR if !self.is(TRANSMIT) => return Err("the transmitter is off".into()),
            DR => self.check(hertz, pins, 0).and_then(|()| {
                world
                    .serial
                    .send(world.now, value as u8, self.depth() as u64 + 1)
            })?,
            IMSC if value & !(ON_RECEIVE | ON_TIMEOUT) != 0 => {
                return Err("only the receive interrupts are modelled".into());
            }
            LCR_H => {
                (self.registers[LCR_H], self.divisor) = (
                    value,
                    (self.registers[IBRD] & 0xFFFF) << 6 | self.registers[FBRD] & 63,
                )
            }
            index @ (IBRD..=IMSC | 17 | 18) => self.registers[index] = value,
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }

    /// Gives the interrupt line, and whether a byte would raise it.
    pub fn advance(
        &self,
        hertz: u32,
        pins: &Pins,
        world: &mut World,
    ) -> Result<(bool, bool), Refusal> {
        if self.is(RECEIVE) && world.serial.next_arrival() <= world.now {
            self.check(hertz, pins, 1)?;
        }
        world
            .serial
            .advance(world.now, if self.is(RECEIVE) { self.depth() } else { 0 });
        let (waiting, enabled) = (world.serial.received.len(), self.registers[IMSC]);
        Ok((
            waiting > 0
                && (enabled & ON_TIMEOUT != 0
                    || enabled & ON_RECEIVE != 0 && waiting * 2 >= self.depth()),
            enabled != 0,
        ))
    }
}
