//! USART2, without its FIFO.

use super::{Gpio, Misuse};
use crate::{
    bits::{Field, flag_if, has, has_any},
    chips::{Refusal, UartSignals},
    world::{SerialError, UartSetup, World},
};

const CR1: u32 = 0x00;
const CR2: u32 = 0x04;
const CR3: u32 = 0x08;
const BRR: u32 = 0x0C;
const ISR: u32 = 0x1C;
const ICR: u32 = 0x20;
const RDR: u32 = 0x24;
const TDR: u32 = 0x28;
const PRESC: u32 = 0x2C;

const CR1_ENABLE: u32 = 1 << 0;
const CR1_RECEIVE: u32 = 1 << 2;
const CR1_TRANSMIT: u32 = 1 << 3;
const CR1_PARITY: u32 = 1 << 10;
const CR1_WORD_LENGTH: u32 = (1 << 12) | (1 << 28);
const CR1_OVERSAMPLE_BY_8: u32 = 1 << 15;
const CR1_FIFO: u32 = 1 << 29;
const CR1_UNUSUAL: u32 = CR1_PARITY | CR1_WORD_LENGTH | CR1_OVERSAMPLE_BY_8 | CR1_FIFO;
const BRR_DIVISOR: Field = Field::bits(15, 0);

/// In ISR and ICR.
const OVERRUN: u32 = 1 << 3;
// These three are flags in ISR, and their interrupt enables in CR1.
const RXNE: u32 = 1 << 5;
const TC: u32 = 1 << 6;
const TXE: u32 = 1 << 7;

// On port A.
const TX_PIN: u32 = 2;
const RX_PIN: u32 = 3;
const PIN_FUNCTION: u32 = 1;
const RECEIVER_BYTES: usize = 1;
/// TDR, and the byte on the wire.
const TRANSMITTER_BYTES: u64 = 2;

#[derive(Default)]
pub struct Usart {
    control: u32,
    divisor: u32,
}

impl Usart {
    pub fn read(&self, offset: u32, world: &mut World) -> Result<u32, Refusal> {
        match offset {
            CR1 => Ok(self.control),
            CR2 | CR3 | PRESC => Ok(0),
            BRR => Ok(self.divisor),
            ISR => Ok(status(world)),
            RDR => Ok(world.serial.take_received()),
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
            CR1 => self.control = value,
            // These are modelled only at their reset values.
            CR2 | CR3 | PRESC if value == 0 => {}
            BRR if has(self.control, CR1_ENABLE) => return Err(Misuse::BaudChangedWhileOn.into()),
            BRR => self.divisor = BRR_DIVISOR.get(value),
            ICR => {
                if has(value, OVERRUN) {
                    world.serial.overrun = false;
                }
            }
            TDR if !self.is_on_with(CR1_TRANSMIT) => return Err(Refusal::TransmitterOff),
            TDR => {
                self.setup(bus_hz, gpio).check()?;
                let byte = value as u8;
                world.serial.send(world.now, byte, TRANSMITTER_BYTES)?;
            }
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }

    pub fn advance(
        &self,
        bus_hz: u32,
        gpio: &Gpio,
        world: &mut World,
    ) -> Result<UartSignals, SerialError> {
        if !self.is_on_with(CR1_RECEIVE) {
            world.serial.lose_arrivals(world.now);
        } else if world.is_byte_arriving() {
            self.setup(bus_hz, gpio).check()?;
            world.serial.receive_arrivals(world.now, RECEIVER_BYTES);
        }
        // An overrun shares the interrupt enable of RXNE.
        let causes = status(world) | flag_if(world.serial.overrun, RXNE);
        let enabled_interrupts = self.control & (RXNE | TC | TXE);
        Ok(UartSignals {
            interrupt_is_up: has_any(causes, enabled_interrupts),
            listening: self.is_on_with(RXNE),
        })
    }

    /// Whether the USART is enabled, and a flag of CR1 is set too.
    fn is_on_with(&self, flag: u32) -> bool {
        has(self.control, CR1_ENABLE | flag)
    }

    fn setup(&self, bus_hz: u32, gpio: &Gpio) -> UartSetup {
        let tx_lacks_pin =
            self.is_on_with(CR1_TRANSMIT) && !gpio.port_a_has_function(TX_PIN, PIN_FUNCTION);
        let rx_lacks_pin =
            self.is_on_with(CR1_RECEIVE) && !gpio.port_a_has_function(RX_PIN, PIN_FUNCTION);
        UartSetup {
            baud: f64::from(bus_hz) / f64::from(self.divisor),
            has_plain_frame: !has_any(self.control, CR1_UNUSUAL),
            is_on_its_pins: !tx_lacks_pin && !rx_lacks_pin,
            pins_needed: "PA2 and PA3 need alternate function 1",
        }
    }
}

/// ISR.
fn status(world: &World) -> u32 {
    let serial = &world.serial;
    let unsent = serial.unsent(world.now);
    flag_if(serial.overrun, OVERRUN)
        | flag_if(!serial.received.is_empty(), RXNE)
        | flag_if(unsent == 0, TC)
        | flag_if(unsent < TRANSMITTER_BYTES, TXE)
}
