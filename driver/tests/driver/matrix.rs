//! Random calls on every bus, geometry, controller, supply and oscillator, against a plain grid of characters.

use hd44780_model::{Bench, Nanos};
use hd44780_rw::*;
use rstest::rstest;

use crate::rig::{CONTROLLERS, GEOMETRIES, gpio, rig, write_only};

/// What a person expects of a text display. It knows nothing of addresses.
struct Grid {
    cells: Vec<Vec<char>>,
    row: usize,
    column: isize,
    step: isize,
}

impl Grid {
    fn next_row(&mut self) {
        self.row = (self.row + 1) % self.cells.len();
        self.column = if self.step > 0 {
            0
        } else {
            self.cells[0].len() as isize - 1
        };
    }

    fn print(&mut self, text: &str) {
        for character in text.chars() {
            if character == '\n' || !(0..self.cells[0].len() as isize).contains(&self.column) {
                self.next_row();
            }
            if character != '\n' {
                self.cells[self.row][self.column as usize] = character;
                self.column += self.step;
            }
        }
    }
}

fn exercise(bus: impl Bus, bench: &Bench, config: Config, random: &mut fastrand::Rng, name: &str) {
    let geometry = bench.module(|module| module.spec().geometry);
    let (rows, columns) = (geometry.rows(), geometry.columns());
    let mut grid = Grid {
        cells: vec![vec![' '; columns]; rows],
        row: 0,
        column: 0,
        step: 1,
    };
    let (mut lcd, mut frame) = (Lcd::new(bus, config), Frame::new(config));
    let mut framed = Grid {
        cells: grid.cells.clone(),
        ..grid
    };
    lcd.init().expect(name);
    for _ in 0..14 {
        let text: String = (0..random.usize(..50))
            .filter_map(|_| random.choice(['a', 'Z', '7', ' ', '°', '₃', '\n', 'x']))
            .collect();
        let (row, column) = (random.usize(..rows), random.usize(..columns));
        match random.u8(..12) {
            0..4 => lcd.print(&text).map(|()| grid.print(&text)),
            4 => lcd
                .goto(row as u8, column as u8)
                .map(|()| (grid.row, grid.column) = (row, column as isize)),
            5 => lcd.clear().map(|()| {
                (grid.cells, grid.row, grid.column) = (vec![vec![' '; columns]; rows], 0, 0)
            }),
            6 => lcd.home().map(|()| (grid.row, grid.column) = (0, 0)),
            7 => lcd.set_glyph(random.u8(..8), &[random.u8(..); 8]),
            8 => lcd
                .set_cursor([Cursor::Hidden, Cursor::Blink, Cursor::Underline][random.usize(..3)]),
            9 => {
                let (direction, step) = if random.bool() {
                    (Direction::Left, -1)
                } else {
                    (Direction::Right, 1)
                };
                lcd.set_entry_mode(direction, false)
                    .map(|()| grid.step = step)
            }
            10 => lcd
                .shift_display(Direction::Left)
                .and_then(|()| lcd.shift_display(Direction::Right)),
            _ => {
                frame.print(&text);
                framed.print(&text);
                lcd.draw(&mut frame)
                    .map(|()| grid.cells = framed.cells.clone())
            }
        }
        .expect(name);
        let expected: Vec<String> = grid.cells.iter().map(|row| row.iter().collect()).collect();
        assert_eq!(bench.screen().rows(), expected, "{name}");
    }
    assert_eq!(bench.findings(), [], "{name}");
    let screen = bench.screen();
    assert!(
        screen
            .cells()
            .iter()
            .flatten()
            .all(|cell| cell.source.is_some_and(|it| it.1.sure == 0xFF)),
        "{name}"
    );
}

#[rstest]
fn random_calls_raise_no_finding_and_show_the_grid(
    #[values(
        "4bit",
        "8bit",
        "4bit/write-only",
        "8bit/write-only",
        "pcf8574/100",
        "pcf8574",
        "pcf8574-lcm1602",
        "pcf8574-mjkdz",
        "pcf8574-lcdxio",
        "mcp23008",
        "mcp23008-widehk",
        "mcp23008-jeelabs",
        "mcp23008-elecfreaks",
        "74hc595"
    )]
    bus: &str,
) {
    let mut random = fastrand::Rng::with_seed(bus.bytes().map(u64::from).sum());
    for (geometry, controller) in GEOMETRIES
        .iter()
        .flat_map(|it| CONTROLLERS.map(|controller| (it.0, controller.0)))
    {
        for conditions in ["5 190", "5 270", "5 350", "3.3 190", "3.3 270", "3.3 350"] {
            let name = &format!(
                "{} {geometry} {controller} {conditions}",
                bus.split('/').next().unwrap()
            );
            let (bench, config) = rig(name);
            // Pins that take no time are the hardest case.
            let bench = &bench.with_pin_cost(Nanos(0));
            let timing = if conditions.starts_with('5') {
                BusTiming::FIVE_VOLTS
            } else {
                BusTiming::ANY_SUPPLY
            };
            let map = |map: PinMap, spare| {
                if geometry == "40x4" {
                    map.with_e2(spare)
                } else {
                    map
                }
            };
            let pcf = |pins, spare| {
                Pcf8574::new(bench.i2c(400), 0x27).into_bus(map(pins, spare), bench.delay())
            };
            let mcp = |pins, spare| {
                Mcp23008::new(bench.i2c(400), 0x20).into_bus(map(pins, spare), bench.delay())
            };
            macro_rules! on {
                ($bus:expr) => {
                    exercise($bus, bench, config, &mut random, name)
                };
            }
            match bus {
                "4bit" => on!(gpio::<4>(bench).timing(timing)),
                "8bit" => on!(gpio::<8>(bench).timing(timing)),
                "4bit/write-only" => on!(write_only::<4>(bench)),
                "8bit/write-only" => on!(write_only::<8>(bench)),
                "pcf8574/100" => {
                    on!(Pcf8574::new(bench.i2c(100), 0x27)
                        .clock_khz(100)
                        .into_bus(map(PinMap::PCF8574, 3), bench.delay()))
                }
                "pcf8574" => on!(pcf(PinMap::PCF8574, 3)),
                "pcf8574-lcm1602" => on!(pcf(PinMap::LCM1602, 3)),
                "pcf8574-mjkdz" => on!(pcf(PinMap::MJKDZ, 7)),
                "pcf8574-lcdxio" => on!(pcf(PinMap::LCDXIO, 7)),
                "mcp23008" => on!(mcp(PinMap::ADAFRUIT_I2C, 7)),
                "mcp23008-widehk" => on!(mcp(PinMap::WIDE_HK, 6)),
                "mcp23008-jeelabs" => on!(mcp(PinMap::JEELABS, 7)),
                "mcp23008-elecfreaks" => on!(mcp(PinMap::ELECFREAKS, 1)),
                _ => on!(Hc595::new(bench.spi(50_000))
                    .into_bus(map(PinMap::ADAFRUIT_SPI, 7), bench.delay())),
            }
        }
    }
}

#[test]
fn the_check_can_fail_because_five_volt_timing_is_too_fast_at_three() {
    let (bench, config) = rig("3.3");
    Lcd::new(gpio::<4>(&bench).timing(BusTiming::FIVE_VOLTS), config)
        .init()
        .unwrap();
    assert_eq!(bench.findings()[0].code, hd44780_model::Code::EPulseWidth);
}
