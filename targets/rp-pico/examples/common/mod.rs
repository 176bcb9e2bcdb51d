//! A 16x2 module on the test firmware's pins. It is never read, so a 5 V module is safe once RW is
//! tied to ground.

use embedded_hal::digital::OutputPin;
use hd44780_rw::{Bus, Config, Geometry, Gpio, Lcd, Pins};
use hil_cortex_m::{Chip, Delay, Output};
use panic_halt as _;
use rp_pico::Pico;

pub const CONFIG: Config = Config::new(Geometry::G16X2);

pub fn start() -> Lcd<impl Bus> {
    Pico::start();
    let mut power = Output::<Pico>::new(Pico::BOARD.power);
    let Ok(()) = power.set_high();

    let outputs = Pico::BOARD
        .lines
        .map(|pin| Output::<Pico>::new(pin.expect("the Pico has every line")));
    let [.., d4, d5, d6, d7, rs, _rw, e, _e2] = outputs;
    let pins = Pins::write_only(rs, e, [d4, d5, d6, d7]);
    let bus = Gpio::new(pins, Delay::<Pico>::default());

    let mut lcd = Lcd::new(bus, CONFIG);
    lcd.init().expect("these pins cannot fail");
    lcd
}
