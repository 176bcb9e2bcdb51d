//! UART0, with its six-byte receive FIFO.

use super::{CLOCK_HZ, Misuse};
use crate::{
    bits::{flag_if, has, has_any, word_index},
    chips::{Refusal, Registers, UartSignals},
    world::{SerialError, UartSetup, World},
};

const TASKS_STARTRX: u32 = 0x000;
const TASKS_STOPRX: u32 = 0x004;
const TASKS_STARTTX: u32 = 0x008;
const TASKS_STOPTX: u32 = 0x00C;
const EVENTS: u32 = 0x100;
const EVENTS_END: u32 = 0x148;
const INTENSET: u32 = 0x304;
const INTENCLR: u32 = 0x308;
const ERRORSRC: u32 = 0x480;
const ENABLE: u32 = 0x500;
const PSELRTS: u32 = 0x508;
const PSELTXD: u32 = 0x50C;
const PSELCTS: u32 = 0x510;
const PSELRXD: u32 = 0x514;
const RXD: u32 = 0x518;
const TXD: u32 = 0x51C;
const BAUDRATE: u32 = 0x524;
const CONFIG: u32 = 0x56C;

// Events, by their bits in INTEN.
const RXDRDY: u32 = 1 << 2;
const TXDRDY: u32 = 1 << 7;
const ERROR: u32 = 1 << 9;

const ERRORSRC_OVERRUN: u32 = 1 << 0;
const ENABLED: u32 = 4;
const NO_PIN: u32 = u32::MAX;
/// BAUDRATE is a fraction of the clock, with this below the line.
const BAUDRATE_SCALE: f64 = (1_u64 << 32) as f64;

const TXD_PIN: u32 = 24;
const RXD_PIN: u32 = 25;
const RECEIVE_FIFO_BYTES: usize = 6;
const TRANSMITTER_BYTES: u64 = 1;

pub struct Uart {
    registers: Registers,
    receiver_started: bool,
    transmitter_started: bool,
    /// A byte is on its way out, and TXDRDY follows it.
    sending: bool,
    /// RXDRDY has been raised for the byte in RXD.
    rxd_announced: bool,
    events: u32,
    enabled_interrupts: u32,
}

/// The events' registers are in the order of their bits in INTEN.
fn event_at(offset: u32) -> u32 {
    1 << word_index(offset, EVENTS)
}

impl Uart {
    pub fn new() -> Self {
        let registers = Registers::default()
            .with_zeros(&[ENABLE, BAUDRATE, CONFIG])
            .with(PSELRTS, NO_PIN)
            .with(PSELTXD, NO_PIN)
            .with(PSELCTS, NO_PIN)
            .with(PSELRXD, NO_PIN);
        Self {
            registers,
            receiver_started: false,
            transmitter_started: false,
            sending: false,
            rxd_announced: false,
            events: 0,
            enabled_interrupts: 0,
        }
    }

    pub fn read(&mut self, offset: u32, world: &mut World) -> Result<u32, Refusal> {
        match offset {
            EVENTS..EVENTS_END => {
                self.advance(world)?;
                Ok(has(self.events, event_at(offset)).into())
            }
            INTENSET | INTENCLR => Ok(self.enabled_interrupts),
            ERRORSRC => Ok(flag_if(world.serial.overrun, ERRORSRC_OVERRUN)),
            RXD => {
                self.rxd_announced = false;
                Ok(world.serial.take_received())
            }
            _ => self.registers.read(offset),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        match offset {
            TASKS_STARTRX => self.receiver_started = self.is_enabled(),
            TASKS_STOPRX => self.receiver_started = false,
            TASKS_STARTTX => self.transmitter_started = self.is_enabled(),
            TASKS_STOPTX => self.transmitter_started = false,
            EVENTS..EVENTS_END => self.events &= !event_at(offset),
            INTENSET => self.enabled_interrupts |= value,
            INTENCLR => self.enabled_interrupts &= !value,
            ERRORSRC => {
                if has(value, ERRORSRC_OVERRUN) {
                    world.serial.overrun = false;
                }
            }
            TXD => self.send(value as u8, world)?,
            _ => self.registers.write(offset, value)?,
        }
        Ok(())
    }

    pub fn advance(&mut self, world: &mut World) -> Result<UartSignals, SerialError> {
        self.receive(world)?;
        if !world.serial.received.is_empty() && !self.rxd_announced {
            self.rxd_announced = true;
            self.events |= RXDRDY;
        }
        if self.sending && world.serial.unsent(world.now) == 0 {
            self.sending = false;
            self.events |= TXDRDY;
        }
        Ok(UartSignals {
            interrupt_is_up: has_any(self.events, self.enabled_interrupts),
            listening: has(self.enabled_interrupts, RXDRDY),
        })
    }

    fn is_enabled(&self) -> bool {
        self.registers[ENABLE] == ENABLED
    }

    fn send(&mut self, byte: u8, world: &mut World) -> Result<(), Refusal> {
        if !self.transmitter_started {
            return Err(Misuse::TransmitterNotStarted.into());
        }
        self.setup(PSELTXD, TXD_PIN).check()?;
        world.serial.send(world.now, byte, TRANSMITTER_BYTES)?;
        self.sending = true;
        Ok(())
    }

    fn receive(&mut self, world: &mut World) -> Result<(), SerialError> {
        if !self.receiver_started {
            world.serial.lose_arrivals(world.now);
        } else if world.is_byte_arriving() {
            self.setup(PSELRXD, RXD_PIN).check()?;
            let was_overrun = world.serial.overrun;
            world.serial.receive_arrivals(world.now, RECEIVE_FIFO_BYTES);
            if world.serial.overrun && !was_overrun {
                self.events |= ERROR;
            }
        }
        Ok(())
    }

    /// For one direction, whose pin is chosen by the register `pin_select`.
    fn setup(&self, pin_select: u32, right_pin: u32) -> UartSetup {
        UartSetup {
            baud: f64::from(self.registers[BAUDRATE]) * f64::from(CLOCK_HZ) / BAUDRATE_SCALE,
            has_plain_frame: self.registers[CONFIG] == 0,
            is_on_its_pins: self.registers[pin_select] == right_pin,
            pins_needed: "TXD must be P0.24 and RXD P0.25",
        }
    }
}
