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

const SENSOR: u8 = 4;
const THERMOMETER: [u8; 7] = [0x04, 0x0A, 0x0A, 0x0A, 0x0E, 0x1F, 0x0E];

/// The sensor gives 706 mV at 27 °C, and 1.721 mV less for each degree. One count is about half a degree.
fn celsius() -> i32 {
    while !ADC.cs().read().ready() {}
    ADC.cs().modify(|w| w.set_start_once(true));
    while !ADC.cs().read().ready() {}
    let microvolts = i32::from(ADC.result().read().result()) * 103_125 / 128;
    27 + (706_000 - microvolts + 860).div_euclid(1_721)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (mut lcd, mut frame) = (common::start(), Frame::new(common::CONFIG));
    CLOCKS.clk_adc_ctrl().write(|w| {
        w.set_auxsrc(ClkAdcCtrlAuxsrc::XOSC_CLKSRC);
        w.set_enable(true);
    });
    rp_pico::restart(|w| w.set_adc(true));
    ADC.cs().write(|w| {
        w.set_en(true);
        w.set_ts_en(true);
        w.set_ainsel(SENSOR);
    });
    frame.set_glyph(0, &THERMOMETER).expect("slot 0 exists");
    loop {
        frame.clear();
        let _ = write!(frame, "Die temperature\n₀ {} °C", celsius());
        lcd.draw(&mut frame).expect("these pins cannot fail");
        Delay::<Pico>::default().delay_ms(500);
    }
}
