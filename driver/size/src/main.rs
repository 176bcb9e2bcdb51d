//! Both builds have the pins and the delay. Only the one with the `driver` feature prints.

#![no_std]
#![no_main]

use core::{borrow::Borrow, convert::Infallible};

use embedded_hal::{delay::DelayNs, digital};
use hd44780_rw::{Config, Geometry, Gpio, Lcd, Pins};
use panic_halt as _;
use stm32_metapac::{GPIOB, RCC, gpio};

struct Pin(u8);

impl Pin {
    fn output(number: u8) -> Self {
        GPIOB
            .moder()
            .modify(|w| w.set_moder(number.into(), gpio::vals::Moder::OUTPUT));
        Self(number)
    }
}

impl digital::ErrorType for Pin {
    type Error = Infallible;
}

impl digital::OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        GPIOB
            .bsrr()
            .write_value(gpio::regs::Bsrr(0x1_0000 << self.0));
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        GPIOB.bsrr().write_value(gpio::regs::Bsrr(1 << self.0));
        Ok(())
    }
}

struct Module;

impl Borrow<Config> for Module {
    fn borrow(&self) -> &Config {
        &const { Config::new(Geometry::G16X2) }
    }
}

struct Delay;

impl DelayNs for Delay {
    /// The chip starts at 16 MHz.
    fn delay_ns(&mut self, ns: u32) {
        cortex_m::asm::delay(ns / 32 + 1);
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    RCC.gpioenr().modify(|w| w.set_gpioben(true));
    let pins = Pins::write_only(
        Pin::output(10),
        Pin::output(12),
        [
            Pin::output(4),
            Pin::output(5),
            Pin::output(6),
            Pin::output(7),
        ],
    );
    if cfg!(feature = "driver") {
        let mut lcd = Lcd::new(Gpio::new(pins, Delay), Module);
        let _ = lcd.init().and_then(|()| lcd.print("Hello, world!"));
    }
    loop {
        Delay.delay_ns(1_000_000);
    }
}
