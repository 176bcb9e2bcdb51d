//! Counts rising edges on GP15 for a second at a time, after the frequency meter in Analog Devices'
//! AN-645.

#![no_std]
#![no_main]

mod common;

use core::fmt::Write;

use hd44780_rw::Frame;
use hil_cortex_m::{Chip, Wake};
use rp_pac::{PWM, pwm::vals::Divmode};
use rp_pico::Pico;

/// GP15 is the B input of PWM slice 7.
const INPUT_PIN: usize = 15;
const SLICE: usize = 7;
const FUNCTION_PWM: u8 = 4;
const SECOND_US: u32 = 1_000_000;
/// The counter has 16 bits, so reading it this often is good for 60 MHz.
const READ_EVERY_US: u32 = 1_000;
/// The end of each wait is spun, so that the reading is on time.
const WAKE_EARLY_US: u32 = 20;

fn start_counter() {
    rp_pico::restart(|w| w.set_pwm(true));
    rp_pico::assign(INPUT_PIN, FUNCTION_PWM);
    PWM.ch(SLICE).csr().write(|w| {
        w.set_divmode(Divmode::RISE);
        w.set_en(true);
    });
}

/// Reads the counter just as the timer reaches `due_us` after `start_us`.
fn read_counter_at(start_us: u32, due_us: u32) -> u16 {
    Pico::feed();
    Pico::sleep(start_us.wrapping_add(due_us - WAKE_EARLY_US), Wake::OnTimer);
    while Pico::ticks().wrapping_sub(start_us) < due_us {}
    PWM.ch(SLICE).ctr().read().ctr()
}

fn measure_hertz() -> u32 {
    let start_us = Pico::ticks();
    // The first reading waits for its tick as the last does, or the second would be a little short.
    let mut due_us = READ_EVERY_US;
    let mut last_count = read_counter_at(start_us, due_us);
    let mut edges = 0;
    for _ in 0..SECOND_US / READ_EVERY_US {
        due_us += READ_EVERY_US;
        let count = read_counter_at(start_us, due_us);
        edges += u32::from(count.wrapping_sub(last_count));
        last_count = count;
    }
    edges
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut lcd = common::start();
    let mut frame = Frame::new(common::CONFIG);
    start_counter();
    loop {
        frame.clear();
        let _ = write!(frame, "Frequency\n{} Hz", measure_hertz());
        lcd.draw(&mut frame).expect("these pins cannot fail");
    }
}
