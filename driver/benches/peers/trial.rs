//! The module, the text and the stopwatch that every driver is given.

use hd44780_model::{Bench, Bus, Geometry, Line, Nanos, Spec};

pub const ROWS: [&str; 4] = [
    "ABCDEFGHIJKLMNOPQRST",
    "abcdefghijklmnopqrst",
    "01234567890123456789",
    "The quick brown fox.",
];
pub const DATA_LINES: [Line; 4] = [Line::D4, Line::D5, Line::D6, Line::D7];
pub const I2C_KHZ: u32 = 100;
pub const I2C_ADDRESS: u8 = 0x27;
pub const INFALLIBLE: &str = "the model's pins and backpack do not fail";

/// One driver's turn.
pub struct Trial {
    pub bench: Bench,
    started_at: Nanos,
}

impl Trial {
    /// A module that has had 50 ms of power.
    pub fn new(bus: Bus) -> Self {
        let mut spec = Spec::default();
        spec.geometry = Geometry::G20x4;
        spec.bus = bus;
        let bench = Bench::new(spec);
        bench.wait(Nanos::from_millis(50));
        Self {
            bench,
            started_at: Nanos::ZERO,
        }
    }

    /// To be called once the module is initialised.
    pub fn start_clock(&mut self) {
        self.started_at = self.idle_at();
    }

    pub fn elapsed(&self) -> Nanos {
        self.idle_at() - self.started_at
    }

    pub fn shows_the_rows(&self) -> bool {
        self.bench.screen().rows() == ROWS
    }

    /// When both the host and the controller have finished.
    fn idle_at(&self) -> Nanos {
        let busy_until = self.bench.module(|module| module.busy_until());
        self.bench.now().max(busy_until)
    }
}
