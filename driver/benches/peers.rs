//! Bus time and findings of this driver and four others, on one model: a 20x4 at 270 kHz and 5 V, 100 ns a pin access.
//!
//! Each is given 50 ms after power-on, initialises the module, and then writes all four rows, each after a goto. The
//! time is from the first goto until the controller is idle. Findings are of the whole run.

use embedded_hal::{
    delay::DelayNs,
    digital::{InputPin, OutputPin},
    i2c::I2c,
};
use hd44780_model::{Bench, Line, Line::*, Lines, Nanos, Spec};
use hd44780_rw::{BusTiming, Config, Frame, Geometry, Gpio, Lcd, OpenDrain, Pcf8574, PinMap, Pins};

const ROWS: [&str; 4] = [
    "ABCDEFGHIJKLMNOPQRST",
    "abcdefghijklmnopqrst",
    "01234567890123456789",
    "The quick brown fox.",
];
const STARTS: [u8; 4] = [0x00, 0x40, 0x14, 0x54];
const DATA: [Line; 4] = [D4, D5, D6, D7];
const CONFIG: Config = Config::new(Geometry::G20X4);
const INFALLIBLE: &str = "the model's pins and backpack do not fail";

/// `drive` calls its second argument once the module is initialised.
fn measure(name: &str, bus: &str, drive: impl FnOnce(&Bench, &mut dyn FnMut())) {
    let spec = Spec::with(|spec| {
        (spec.geometry, spec.bus) = (
            "20x4".parse().expect("a geometry"),
            bus.parse().expect("a bus"),
        )
    });
    let (bench, mut began) = (Bench::new(spec), Nanos::ZERO);
    let idle = || bench.now().max(bench.module(|module| module.busy_until()));
    bench.wait(Nanos::from_millis(50));
    drive(&bench, &mut || began = idle());
    let codes: Vec<_> = bench
        .module(|module| module.findings().codes())
        .iter()
        .map(|code| format!("`{code}`"))
        .collect();
    let findings = if codes.is_empty() {
        "none".into()
    } else {
        codes.join(", ")
    };
    let screen = if bench.screen().rows() == ROWS {
        "right"
    } else {
        "wrong"
    };
    println!(
        "| {name} | {bus} | {:.2} ms | {screen} | {findings} |",
        (idle() - began).0 as f64 / 1e6
    );
}

fn ours(bus: impl hd44780_rw::Bus, ready: &mut dyn FnMut()) {
    let mut lcd = Lcd::new(bus, CONFIG);
    lcd.init()
        .and_then(|()| lcd.goto(3, 19))
        .and_then(|()| lcd.print(" "))
        .expect(INFALLIBLE);
    ready();
    // From the last cell, text wraps to the top with the same four addresses that gotos would send.
    lcd.print(&ROWS.concat()).expect(INFALLIBLE);
}

fn our_gpio(bench: &Bench) -> impl hd44780_rw::Bus + use<> {
    let pins = Pins::new(
        bench.pin(Rs),
        bench.pin(Rw),
        bench.pin(E),
        OpenDrain(DATA.map(|line| bench.open_drain_pin(line))),
    );
    Gpio::new(pins, bench.delay()).timing(BusTiming::FIVE_VOLTS)
}

/// The bench behind the traits of `lcd`, which may or may not read, and of embedded-hal 0.2.
#[derive(Clone)]
struct Adapter(Bench, Line, bool);

impl Adapter {
    fn set(&self, line: Line, high: bool) {
        let Ok(()) = self.0.pin(line).set_state(high.into());
    }
}

impl lcd::Hardware for Adapter {
    fn rs(&mut self, high: bool) {
        self.set(Rs, high);
    }

    fn enable(&mut self, high: bool) {
        self.set(E, high);
    }

    fn data(&mut self, nibble: u8) {
        DATA.into_iter()
            .zip(0..)
            .for_each(|(line, bit)| self.set(line, nibble >> bit & 1 == 1));
    }

    fn can_read(&self) -> bool {
        self.2
    }

    fn rw(&mut self, read: bool) {
        if read {
            self.0.change_pins(4, |pins| pins.release(Lines::DATA));
        }
        self.set(Rw, read);
    }

    fn read_data(&mut self) -> u8 {
        DATA.into_iter()
            .zip(0..)
            .map(|(line, bit)| u8::from(self.0.pin(line).is_high() == Ok(true)) << bit)
            .sum()
    }
}

impl lcd::Delay for Adapter {
    fn delay_us(&mut self, us: u32) {
        self.0.delay().delay_us(us);
    }
}

impl embedded_hal_02::digital::v2::OutputPin for Adapter {
    type Error = ();

    fn set_low(&mut self) -> Result<(), ()> {
        self.0.pin(self.1).set_low().map_err(drop)
    }

    fn set_high(&mut self) -> Result<(), ()> {
        self.0.pin(self.1).set_high().map_err(drop)
    }
}

impl embedded_hal_02::blocking::delay::DelayUs<u16> for Adapter {
    fn delay_us(&mut self, us: u16) {
        self.0.delay().delay_us(us.into());
    }
}

impl embedded_hal_02::blocking::delay::DelayMs<u8> for Adapter {
    fn delay_ms(&mut self, ms: u8) {
        self.0.delay().delay_ms(ms.into());
    }
}

impl embedded_hal_02::blocking::i2c::Write for Adapter {
    type Error = ();

    fn write(&mut self, address: u8, bytes: &[u8]) -> Result<(), ()> {
        self.0.i2c(100).write(address, bytes).map_err(drop)
    }
}

fn lcd_crate(bench: &Bench, reads: bool, ready: &mut dyn FnMut()) {
    use lcd::{DisplayBlink::BlinkOff, DisplayCursor::CursorOff, DisplayMode::DisplayOn};
    let mut display = lcd::Display::new(Adapter(bench.clone(), E, reads));
    display.init(lcd::FunctionLine::Line2, lcd::FunctionDots::Dots5x8);
    display.display(DisplayOn, CursorOff, BlinkOff);
    ready();
    for (row, text) in (0..).zip(ROWS) {
        display.position(0, row);
        display.print(text);
    }
}

fn hd44780_driver<B: hd44780_driver::bus::DataBus>(
    mut lcd: hd44780_driver::HD44780<B>,
    mut delay: Adapter,
    ready: &mut dyn FnMut(),
) {
    ready();
    for (start, text) in STARTS.into_iter().zip(ROWS) {
        lcd.set_cursor_pos(start, &mut delay)
            .and_then(|()| lcd.write_str(text, &mut delay))
            .expect(INFALLIBLE);
    }
}

/// It knows only two lines of 40, on which rows 2 and 3 begin at column 20.
macro_rules! lcd1602_driver {
    ($sender:expr, $bench:expr, $ready:expr) => {{
        use lcd1602_driver::lcd::{Basic, Ext};
        let (mut sender, mut delay) = ($sender, $bench.delay());
        let mut lcd =
            lcd1602_driver::lcd::Lcd::new(&mut sender, &mut delay, Default::default(), None);
        $ready();
        for (start, text) in STARTS.into_iter().zip(ROWS) {
            lcd.set_cursor_pos((start & 0x3F, start >> 6));
            lcd.write_str_to_cur(text);
        }
    }};
}

fn main() {
    println!("| Driver | Bus | Full 20x4 | Screen | Findings |\n|---|---|---|---|---|");
    measure("**hd44780-rw**, polling", "4bit", |bench, ready| {
        ours(our_gpio(bench), ready)
    });
    measure("lcd, polling", "4bit", |bench, ready| {
        lcd_crate(bench, true, ready)
    });
    measure("lcd, timed", "4bit", |bench, ready| {
        lcd_crate(bench, false, ready)
    });
    measure("lcd1602-driver, polling", "4bit", |bench, ready| {
        let ([rs, rw, e], [d4, d5, d6, d7]) = (
            [Rs, Rw, E].map(|line| bench.pin(line)),
            DATA.map(|line| bench.open_drain_pin(line)),
        );
        lcd1602_driver!(
            lcd1602_driver::sender::ParallelSender::new_4pin(
                rs,
                rw,
                e,
                d4,
                d5,
                d6,
                d7,
                None::<hd44780_model::Pin>
            ),
            bench,
            ready
        );
    });
    measure("lcd1602-driver, timed", "4bit", |bench, ready| {
        let [rs, e, d4, d5, d6, d7] = [Rs, E, D4, D5, D6, D7].map(|line| bench.pin(line));
        lcd1602_driver!(
            lcd1602_driver::sender::ParallelSender::new_4pin_write_only(
                rs,
                e,
                d4,
                d5,
                d6,
                d7,
                None::<hd44780_model::Pin>
            ),
            bench,
            ready
        );
    });
    measure("hd44780-driver", "4bit", |bench, ready| {
        let [mut delay, rs, e, d4, d5, d6, d7] =
            [E, Rs, E, D4, D5, D6, D7].map(|line| Adapter(bench.clone(), line, false));
        hd44780_driver(
            hd44780_driver::HD44780::new_4bit(rs, e, d4, d5, d6, d7, &mut delay).expect(INFALLIBLE),
            delay,
            ready,
        );
    });
    measure("**hd44780-rw**", "pcf8574", |bench, ready| {
        ours(
            Pcf8574::new(bench.i2c(100), 0x27)
                .clock_khz(100)
                .into_bus(PinMap::PCF8574, bench.delay()),
            ready,
        );
    });
    measure("i2c-character-display", "pcf8574", |bench, ready| {
        use i2c_character_display::{CharacterDisplayPCF8574T, LcdDisplayType};
        let mut lcd =
            CharacterDisplayPCF8574T::new(bench.i2c(100), LcdDisplayType::Lcd20x4, bench.delay());
        lcd.init().expect(INFALLIBLE);
        ready();
        (0..).zip(ROWS).for_each(|(row, text)| {
            lcd.set_cursor(0, row)
                .and_then(|lcd| lcd.print(text))
                .map(drop)
                .expect(INFALLIBLE)
        });
    });
    measure("lcd1602-driver", "pcf8574", |bench, ready| {
        let mut i2c = bench.i2c(100);
        lcd1602_driver!(
            lcd1602_driver::sender::I2cSender::new(&mut i2c, 0x27),
            bench,
            ready
        );
    });
    measure("hd44780-driver", "pcf8574", |bench, ready| {
        let mut delay = Adapter(bench.clone(), E, false);
        hd44780_driver(
            hd44780_driver::HD44780::new_i2c(delay.clone(), 0x27, &mut delay).expect(INFALLIBLE),
            delay,
            ready,
        );
    });

    let bench = Bench::new(Spec::with(|spec| {
        spec.geometry = hd44780_model::Geometry::G20x4
    }));
    let (mut lcd, mut frame) = (Lcd::new(our_gpio(&bench), CONFIG), Frame::new(CONFIG));
    lcd.init()
        .and_then(|()| lcd.draw(&mut frame))
        .expect(INFALLIBLE);
    frame.print("x");
    bench.record();
    lcd.draw(&mut frame).expect(INFALLIBLE);
    let strobes = bench
        .take_waveform()
        .iter()
        .filter(|edge| edge.levels.has(E) && !edge.levels.has(Rw))
        .count();
    println!(
        "\nOne changed cell, through the frame buffer: {} transfers",
        strobes / 2
    );
}
