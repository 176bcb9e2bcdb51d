//! Counts rising edges on GP15 for a second at a time, after the frequency meter in Analog Devices' AN-645.

#![no_std]
#![no_main]

mod common;

use core::fmt::Write;

use hd44780_rw::Frame;
use hil_cortex_m::Chip;
use rp_pac::{PWM, pwm::vals::Divmode};
use rp_pico::Pico;

/// GP15 is the B input of PWM slice 7.
const INPUT: usize = 15;
const SLICE: usize = 7;
const FUNCTION_PWM: u8 = 4;
/// The counter has 16 bits, so reading it this often is good for 60 MHz.
const READ_EVERY_US: u32 = 1_000;

fn hertz() -> u32 {
    let count = || PWM.ch(SLICE).ctr().read().ctr();
    let (start, mut last, mut edges) = (Pico::ticks(), count(), 0);
    for deadline in (READ_EVERY_US..=1_000_000).step_by(READ_EVERY_US as usize) {
        Pico::feed();
        Pico::sleep(start.wrapping_add(deadline - 20), false);
        while Pico::ticks().wrapping_sub(start) < deadline {}
        let now = count();
        edges += u32::from(now.wrapping_sub(core::mem::replace(&mut last, now)));
    }
    edges
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (mut lcd, mut frame) = (common::start(), Frame::new(common::CONFIG));
    rp_pico::restart(|w| w.set_pwm(true));
    rp_pico::assign(INPUT, FUNCTION_PWM);
    PWM.ch(SLICE).csr().write(|w| {
        w.set_divmode(Divmode::RISE);
        w.set_en(true);
    });
    loop {
        frame.clear();
        let _ = write!(frame, "Frequency\n{} Hz", hertz());
        lcd.draw(&mut frame).expect("these pins cannot fail");
    }
}
