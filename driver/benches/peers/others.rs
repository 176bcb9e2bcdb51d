//! The other drivers' turns.

use hd44780_driver::{HD44780, bus::DataBus};
use hd44780_model::{Delay, Line, Pin};
use i2c_character_display::{CharacterDisplayPCF8574T, LcdDisplayType};
use lcd1602_driver::{
    lcd::{Basic, Ext},
    sender::{I2cSender, ParallelSender, SendCommand},
};

use crate::{
    adapters::{Hal02, LcdHardware, Pacing},
    trial::{DATA_LINES, I2C_ADDRESS, I2C_KHZ, INFALLIBLE, ROWS, Trial},
};

/// The DDRAM address at which each row starts, and the step from one line to the next.
const ROW_STARTS: [u8; 4] = [0x00, 0x40, 0x14, 0x54];
const LINE_STRIDE: u8 = 0x40;
const NO_BACKLIGHT: Option<Pin> = None;

pub fn lcd_polling(trial: &mut Trial) {
    write_with_lcd(trial, Pacing::Polling);
}

pub fn lcd_timed(trial: &mut Trial) {
    write_with_lcd(trial, Pacing::Timed);
}

fn write_with_lcd(trial: &mut Trial, pacing: Pacing) {
    use lcd::{DisplayBlink::BlinkOff, DisplayCursor::CursorOff, DisplayMode::DisplayOn};

    let bench = trial.bench.clone();
    let mut display = lcd::Display::new(LcdHardware { bench, pacing });
    display.init(lcd::FunctionLine::Line2, lcd::FunctionDots::Dots5x8);
    display.display(DisplayOn, CursorOff, BlinkOff);

    trial.start_clock();
    for (row, text) in (0..).zip(ROWS) {
        display.position(0, row);
        display.print(text);
    }
}

fn write_with_lcd1602<const READABLE: bool>(
    trial: &mut Trial,
    mut sender: impl SendCommand<Delay, READABLE>,
) {
    let mut delay = trial.bench.delay();
    let config = Default::default();
    let mut lcd = lcd1602_driver::lcd::Lcd::new(&mut sender, &mut delay, config, None);

    trial.start_clock();
    for (start, text) in ROW_STARTS.into_iter().zip(ROWS) {
        // It knows only two lines of 40, on which rows 2 and 3 begin at column 20.
        let column = start % LINE_STRIDE;
        let line = start / LINE_STRIDE;
        lcd.set_cursor_pos((column, line));
        lcd.write_str_to_cur(text);
    }
}

pub fn lcd1602_polling(trial: &mut Trial) {
    let rs = trial.bench.pin(Line::Rs);
    let rw = trial.bench.pin(Line::Rw);
    let e = trial.bench.pin(Line::E);
    let [d4, d5, d6, d7] = DATA_LINES.map(|line| trial.bench.open_drain_pin(line));
    let sender = ParallelSender::new_4pin(rs, rw, e, d4, d5, d6, d7, NO_BACKLIGHT);
    write_with_lcd1602(trial, sender);
}

pub fn lcd1602_timed(trial: &mut Trial) {
    let rs = trial.bench.pin(Line::Rs);
    let e = trial.bench.pin(Line::E);
    let [d4, d5, d6, d7] = DATA_LINES.map(|line| trial.bench.pin(line));
    let sender = ParallelSender::new_4pin_write_only(rs, e, d4, d5, d6, d7, NO_BACKLIGHT);
    write_with_lcd1602(trial, sender);
}

pub fn lcd1602_i2c(trial: &mut Trial) {
    let mut i2c = trial.bench.i2c(I2C_KHZ);
    let sender = I2cSender::new(&mut i2c, I2C_ADDRESS);
    write_with_lcd1602(trial, sender);
}

pub fn hd44780_driver_timed(trial: &mut Trial) {
    let rs = Hal02(trial.bench.pin(Line::Rs));
    let e = Hal02(trial.bench.pin(Line::E));
    let [d4, d5, d6, d7] = DATA_LINES.map(|line| Hal02(trial.bench.pin(line)));
    let mut delay = Hal02(trial.bench.delay());
    let lcd = HD44780::new_4bit(rs, e, d4, d5, d6, d7, &mut delay).expect(INFALLIBLE);
    write_with_hd44780_driver(trial, lcd, delay);
}

pub fn hd44780_driver_i2c(trial: &mut Trial) {
    let i2c = Hal02(trial.bench.i2c(I2C_KHZ));
    let mut delay = Hal02(trial.bench.delay());
    let lcd = HD44780::new_i2c(i2c, I2C_ADDRESS, &mut delay).expect(INFALLIBLE);
    write_with_hd44780_driver(trial, lcd, delay);
}

fn write_with_hd44780_driver(
    trial: &mut Trial,
    mut lcd: HD44780<impl DataBus>,
    mut delay: Hal02<Delay>,
) {
    trial.start_clock();
    for (start, text) in ROW_STARTS.into_iter().zip(ROWS) {
        lcd.set_cursor_pos(start, &mut delay).expect(INFALLIBLE);
        lcd.write_str(text, &mut delay).expect(INFALLIBLE);
    }
}

pub fn character_display(trial: &mut Trial) {
    let i2c = trial.bench.i2c(I2C_KHZ);
    let mut lcd = CharacterDisplayPCF8574T::new(i2c, LcdDisplayType::Lcd20x4, trial.bench.delay());
    lcd.init().expect(INFALLIBLE);

    trial.start_clock();
    for (row, text) in (0..).zip(ROWS) {
        lcd.set_cursor(0, row).expect(INFALLIBLE);
        lcd.print(text).expect(INFALLIBLE);
    }
}
