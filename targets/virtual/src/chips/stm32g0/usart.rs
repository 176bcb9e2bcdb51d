//! USART2, without its FIFO.

use super::Gpio;
use crate::{
    chips::Refusal,
    world::{Serial, World},
};

const CR1: u32 = 0x00;
const BRR: u32 = 0x0C;
const ISR: u32 = 0x1C;
const ICR: u32 = 0x20;
const RDR: u32 = 0x24;
const TDR: u32 = 0x28;
const ENABLE: u32 = 1 << 0;
const RECEIVE: u32 = 1 << 2;
const TRANSMIT: u32 = 1 << 3;
/// In ISR and ICR.
const OVERRUN: u32 = 1 << 3;
/// These three are flags in ISR, and their interrupt enables in CR1.
const RXNE: u32 = 1 << 5;
const TC: u32 = 1 << 6;
const TXE: u32 = 1 << 7;
/// Parity, word length, 8x oversampling and the FIFO.
const UNUSUAL: u32 = 1 << 10 | 1 << 12 | 1 << 15 | 1 << 28 | 1 << 29;

#[derive(Default)]
pub struct Usart {
    cr1: u32,
    brr: u32,
}

impl Usart {
    fn is(&self, bit: u32) -> bool {
        self.cr1 & (ENABLE | bit) == ENABLE | bit
    }

    fn check(&self, bus_hz: u32, gpio: &Gpio) -> Result<(), String> {
        let pins = (!self.is(TRANSMIT) || gpio.port_a_has(2, 1))
            && (!self.is(RECEIVE) || gpio.port_a_has(3, 1));
        Serial::check(
            f64::from(bus_hz) / f64::from(self.brr),
            self.cr1 & UNUSUAL == 0,
            pins.then_some(())
                .ok_or("PA2 and PA3 need alternate function 1"),
        )
    }

    fn status(world: &World) -> u32 {
        let (serial, unsent) = (&world.serial, world.serial.unsent(world.now));
        [
            (serial.overrun, OVERRUN),
            (!serial.received.is_empty(), RXNE),
            (unsent == 0, TC),
            (unsent < 2, TXE),
        ]
        .iter()
        .filter(|it| it.0)
        .map(|it| it.1)
        .sum()
    }

    pub fn read(&self, offset: u32, world: &mut World) -> Result<u32, Refusal> {
        match offset {
            CR1 => Ok(self.cr1),
            BRR => Ok(self.brr),
            0x04 | 0x08 | 0x2C => Ok(0),
            ISR => Ok(Self::status(world)),
            RDR => Ok(world.serial.received.pop_front().unwrap_or(0).into()),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(
        &mut self,
        offset: u32,
        value: u32,
        bus_hz: u32,
        gpio: &Gpio,
        world: &mut World,
    ) -> Result<(), Refusal> {
        match offset {
            CR1 => self.cr1 = value,
            BRR if self.is(ENABLE) => {
                return Err("BRR can be written only while the USART is off".into());
            }
            BRR => self.brr = value & 0xFFFF,
            // CR2, CR3 and PRESC are modelled only at their reset values.
            0x04 | 0x08 | 0x2C if value == 0 => {}
            ICR => world.serial.overrun &= value & OVERRUN == 0,
            TDR if !self.is(TRANSMIT) => return Err("the transmitter is off".into()),
            TDR => self
                .check(bus_hz, gpio)
                .and_then(|()| world.serial.send(world.now, value as u8, 2))?,
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }

    /// Gives the interrupt line, and whether a byte would raise it.
    pub fn advance(
        &self,
        bus_hz: u32,
        gpio: &Gpio,
        world: &mut World,
    ) -> Result<(bool, bool), Refusal> {
        if self.is(RECEIVE) && world.serial.next_arrival() <= world.now {
            self.check(bus_hz, gpio)?;
        }
        world.serial.advance(world.now, self.is(RECEIVE).into());
        let status = Self::status(world) | if world.serial.overrun { RXNE } else { 0 };
        Ok((status & self.cr1 & (RXNE | TC | TXE) != 0, self.is(RXNE)))
    }
}
