//! This driver's turns.

use hd44780_model::{Bench, Line};
use hd44780_rw::{
    Bus, BusTiming, Config, Frame, Geometry, Gpio, Lcd, OpenDrain, Pcf8574, PinMap, Pins,
};

use crate::trial::{DATA_LINES, I2C_ADDRESS, I2C_KHZ, INFALLIBLE, ROWS, Trial};

const CONFIG: Config = Config::new(Geometry::G20X4);

pub fn polling(trial: &mut Trial) {
    let bus = gpio(&trial.bench);
    write_rows(trial, bus);
}

pub fn i2c(trial: &mut Trial) {
    let expander = Pcf8574::new(trial.bench.i2c(I2C_KHZ), I2C_ADDRESS).clock_khz(I2C_KHZ);
    let bus = expander.into_bus(PinMap::PCF8574, trial.bench.delay());
    write_rows(trial, bus);
}

/// The bytes that drawing a frame writes after one of its cells has changed.
pub fn transfers_for_one_cell() -> usize {
    let bench = Trial::new(hd44780_model::Bus::FourBit).bench;
    let mut lcd = Lcd::new(gpio(&bench), CONFIG);
    let mut frame = Frame::new(CONFIG);
    lcd.init().expect(INFALLIBLE);
    lcd.draw(&mut frame).expect(INFALLIBLE);

    frame.print("x");
    bench.record();
    lcd.draw(&mut frame).expect(INFALLIBLE);

    let waveform = bench.take_waveform();
    let write_strobes = waveform
        .iter()
        .filter(|edge| edge.levels.has(Line::E) && !edge.levels.has(Line::Rw));
    write_strobes.count() / 2
}

fn gpio(bench: &Bench) -> impl Bus + use<> {
    let rs = bench.pin(Line::Rs);
    let rw = bench.pin(Line::Rw);
    let e = bench.pin(Line::E);
    let data = DATA_LINES.map(|line| bench.open_drain_pin(line));
    let pins = Pins::new(rs, rw, e, OpenDrain(data));
    Gpio::new(pins, bench.delay()).timing(BusTiming::FIVE_VOLTS)
}

fn write_rows(trial: &mut Trial, bus: impl Bus) {
    let mut lcd = Lcd::new(bus, CONFIG);
    lcd.init().expect(INFALLIBLE);
    // From the last cell, text wraps to the top with the same four addresses that gotos would send.
    lcd.goto(3, 19).expect(INFALLIBLE);
    lcd.print(" ").expect(INFALLIBLE);

    trial.start_clock();
    lcd.print(&ROWS.concat()).expect(INFALLIBLE);
}
