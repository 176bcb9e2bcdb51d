//! UART0, a PL011.

use super::{
    Misuse,
    gpio::{FUNCTION_UART, Gpio},
};
use crate::{
    bits::{Field, flag_if, has, has_any},
    chips::{Refusal, UartSignals},
    world::{SerialError, UartSetup, World},
};

const DR: u32 = 0x00;
const FR: u32 = 0x18;
const IBRD: u32 = 0x24;
const FBRD: u32 = 0x28;
const LCR_H: u32 = 0x2C;
const CR: u32 = 0x30;
const IFLS: u32 = 0x34;
const IMSC: u32 = 0x38;
const ICR: u32 = 0x44;
const DMACR: u32 = 0x48;

const DR_OVERRUN: u32 = 1 << 11;

const FR_BUSY: u32 = 1 << 3;
const FR_RECEIVE_EMPTY: u32 = 1 << 4;
const FR_TRANSMIT_FULL: u32 = 1 << 5;
const FR_TRANSMIT_EMPTY: u32 = 1 << 7;

const IBRD_WHOLE: Field = Field::bits(15, 0);
const FBRD_64THS: Field = Field::bits(5, 0);
const CLOCKS_PER_BIT: f64 = 16.0;

const LCR_H_PARITY: u32 = 1 << 1;
const LCR_H_FIFOS: u32 = 1 << 4;
const LCR_H_EIGHT_BITS: u32 = 0b11 << 5;

const CR_UARTEN: u32 = 1 << 0;
const CR_TXE: u32 = 1 << 8;
const CR_RXE: u32 = 1 << 9;

const IMSC_RECEIVE: u32 = 1 << 4;
/// The timeout is taken to pass at once.
const IMSC_RECEIVE_TIMEOUT: u32 = 1 << 6;

const TX_PIN: usize = 0;
const RX_PIN: usize = 1;
const FIFO_BYTES: usize = 32;

#[derive(Default)]
pub struct Uart {
    ibrd: u32,
    fbrd: u32,
    lcr_h: u32,
    cr: u32,
    ifls: u32,
    imsc: u32,
    dmacr: u32,
    /// As it was when LCR_H was last written. Only that latches it.
    divisor_64ths: u32,
}

impl Uart {
    pub fn new() -> Self {
        Self {
            cr: CR_TXE | CR_RXE,
            ..Self::default()
        }
    }

    pub fn read(&self, offset: u32, world: &mut World) -> Result<u32, Refusal> {
        match offset {
            DR => {
                let overrun = std::mem::take(&mut world.serial.overrun);
                Ok(world.serial.take_received() | flag_if(overrun, DR_OVERRUN))
            }
            FR => Ok(self.flags(world)),
            IBRD => Ok(self.ibrd),
            FBRD => Ok(self.fbrd),
            LCR_H => Ok(self.lcr_h),
            CR => Ok(self.cr),
            IFLS => Ok(self.ifls),
            IMSC => Ok(self.imsc),
            DMACR => Ok(self.dmacr),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(
        &mut self,
        offset: u32,
        value: u32,
        clock_hz: u32,
        gpio: &Gpio,
        world: &mut World,
    ) -> Result<(), Refusal> {
        match offset {
            DR if !has(self.cr, CR_UARTEN | CR_TXE) => return Err(Refusal::TransmitterOff),
            DR => {
                self.setup(clock_hz, gpio, TX_PIN).check()?;
                // The FIFO, and the byte on the wire.
                let capacity = self.fifo_depth() as u64 + 1;
                world.serial.send(world.now, value as u8, capacity)?;
            }
            IBRD => self.ibrd = value,
            FBRD => self.fbrd = value,
            LCR_H => {
                self.lcr_h = value;
                self.divisor_64ths = 64 * IBRD_WHOLE.get(self.ibrd) + FBRD_64THS.get(self.fbrd);
            }
            CR => self.cr = value,
            IFLS => self.ifls = value,
            IMSC if has_any(value, !(IMSC_RECEIVE | IMSC_RECEIVE_TIMEOUT)) => {
                return Err(Misuse::OtherUartInterrupt.into());
            }
            IMSC => self.imsc = value,
            // The interrupts follow the FIFO, so there is nothing to clear.
            ICR => {}
            DMACR => self.dmacr = value,
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }

    pub fn advance(
        &self,
        clock_hz: u32,
        gpio: &Gpio,
        world: &mut World,
    ) -> Result<UartSignals, SerialError> {
        if !has(self.cr, CR_UARTEN | CR_RXE) {
            world.serial.lose_arrivals(world.now);
        } else if world.is_byte_arriving() {
            self.setup(clock_hz, gpio, RX_PIN).check()?;
            world.serial.receive_arrivals(world.now, self.fifo_depth());
        }
        let waiting = world.serial.received.len();
        let timed_out = has(self.imsc, IMSC_RECEIVE_TIMEOUT) && waiting > 0;
        let half_full = has(self.imsc, IMSC_RECEIVE) && waiting * 2 >= self.fifo_depth();
        Ok(UartSignals {
            interrupt_is_up: timed_out || half_full,
            listening: self.imsc != 0,
        })
    }

    fn fifo_depth(&self) -> usize {
        if has(self.lcr_h, LCR_H_FIFOS) {
            FIFO_BYTES
        } else {
            1
        }
    }

    fn flags(&self, world: &World) -> u32 {
        let unsent = world.serial.unsent(world.now);
        let in_transmit_fifo = unsent.saturating_sub(1) as usize;
        flag_if(unsent > 0, FR_BUSY)
            | flag_if(world.serial.received.is_empty(), FR_RECEIVE_EMPTY)
            | flag_if(in_transmit_fifo >= self.fifo_depth(), FR_TRANSMIT_FULL)
            | flag_if(in_transmit_fifo == 0, FR_TRANSMIT_EMPTY)
    }

    /// For the direction that uses `pin`.
    fn setup(&self, clock_hz: u32, gpio: &Gpio, pin: usize) -> UartSetup {
        let divisor = f64::from(self.divisor_64ths.max(1)) / 64.0;
        UartSetup {
            baud: f64::from(clock_hz) / (CLOCKS_PER_BIT * divisor),
            has_plain_frame: has(self.lcr_h, LCR_H_EIGHT_BITS) && !has(self.lcr_h, LCR_H_PARITY),
            is_on_its_pins: gpio.has_function(pin, FUNCTION_UART),
            pins_needed: "GP0 and GP1 need function 2",
        }
    }
}
