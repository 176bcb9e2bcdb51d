//! Shows the chip's own die temperature, after the monitor in Analog Devices' AN-645.

#![no_std]
#![no_main]

mod common;

use core::fmt::Write;

use embedded_hal::delay::DelayNs;
use hd44780_rw::Frame;
use hil_cortex_m::Delay;
use rp_pac::{ADC, CLOCKS, clocks::vals::ClkAdcCtrlAuxsrc};
use rp_pico::Pico;

const SENSOR_CHANNEL: u8 = 4;
const THERMOMETER: [u8; 7] = [0x04, 0x0A, 0x0A, 0x0A, 0x0E, 0x1F, 0x0E];
/// The sensor gives 706 mV at 27 °C, and 1.721 mV less for each degree.
const REFERENCE_CELSIUS: i32 = 27;
const REFERENCE_MICROVOLTS: i32 = 706_000;
const MICROVOLTS_PER_DEGREE: i32 = 1_721;

fn start_sensor() {
    CLOCKS.clk_adc_ctrl().write(|w| {
        w.set_auxsrc(ClkAdcCtrlAuxsrc::XOSC_CLKSRC);
        w.set_enable(true);
    });
    rp_pico::restart(|w| w.set_adc(true));
    ADC.cs().write(|w| {
        w.set_en(true);
        w.set_ts_en(true);
        w.set_ainsel(SENSOR_CHANNEL);
    });
}

fn read_microvolts() -> i32 {
    while !ADC.cs().read().ready() {}
    ADC.cs().modify(|w| w.set_start_once(true));
    while !ADC.cs().read().ready() {}
    let counts = i32::from(ADC.result().read().result());
    // 3.3 V over 4096 counts, reduced so that it cannot overflow.
    counts * 103_125 / 128
}

/// To the nearest degree. One count is about half a degree.
fn read_celsius() -> i32 {
    let fall = REFERENCE_MICROVOLTS - read_microvolts();
    let degrees = (fall + MICROVOLTS_PER_DEGREE / 2).div_euclid(MICROVOLTS_PER_DEGREE);
    REFERENCE_CELSIUS + degrees
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut lcd = common::start();
    let mut frame = Frame::new(common::CONFIG);
    start_sensor();
    frame.set_glyph(0, &THERMOMETER).expect("slot 0 exists");
    loop {
        frame.clear();
        let _ = write!(frame, "Die temperature\n₀ {} °C", read_celsius());
        lcd.draw(&mut frame).expect("these pins cannot fail");
        Delay::<Pico>::default().delay_ms(500);
    }
}
