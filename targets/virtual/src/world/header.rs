//! The wires from a chip's pads to the module, its power switch and its backpack.

use hd44780_model::{Bench, Line, Lines, Nanos, Pins, Spec};
use hil_boards::Board;

use super::{Picos, i2c::Slave};

/// What a chip does to its pads, one bit for each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Pads {
    pub driven: u128,
    /// Driven high or, if not driven, pulled up.
    pub high: u128,
}

/// Pad numbers.
#[derive(Debug, Clone, Default)]
pub struct Wiring {
    /// RW is tied to ground if it is not here.
    pub lines: Vec<(Line, u8)>,
    /// Without it the module always has power.
    pub power: Option<u8>,
    pub sda: Option<u8>,
    pub scl: Option<u8>,
}

impl Wiring {
    /// As the wiring page has it. `first` is the pad number of the port's pin 0.
    pub fn of(board: &Board, first: u8) -> Self {
        let lines = Line::ALL
            .iter()
            .zip(board.lines)
            .filter_map(|(line, pin)| Some((*line, first + pin?.number)))
            .collect();
        let [power, sda, scl] =
            [board.power, board.sda, board.scl].map(|pin| Some(first + pin.number));
        Self {
            lines,
            power,
            sda,
            scl,
        }
    }
}

pub struct Header {
    pub bench: Bench,
    wiring: Wiring,
    pads: Pads,
    slave: Slave,
}

impl Header {
    pub fn new(spec: Spec, wiring: Wiring) -> Self {
        let bench = Bench::new(spec).with_pin_cost(Nanos::ZERO);
        bench.set_power(wiring.power.is_none());
        Self {
            bench,
            wiring,
            pads: Pads::default(),
            slave: Slave::default(),
        }
    }

    pub fn catch_up(&self, now: Picos) {
        self.bench.wait(Nanos(now / 1_000) - self.bench.now());
    }

    pub fn set(&mut self, now: Picos, pads: Pads) -> Result<(), String> {
        if std::mem::replace(&mut self.pads, pads) == pads {
            return Ok(());
        }
        self.catch_up(now);
        let has = |mask: u128, pad: u8| mask >> pad & 1 == 1;
        let mut pins = Pins::default().drive(Line::Rw.into(), Lines::NONE);
        for (line, pad) in &self.wiring.lines {
            pins = Pins {
                driven: pins.driven.with(*line, has(pads.driven, *pad)),
                high: pins.high.with(*line, has(pads.high, *pad)),
            };
        }
        self.bench.change_pins(0, |_| pins);
        // The switch has a pull-down, so the module is off while the chip is in reset.
        self.bench.set_power(
            self.wiring
                .power
                .is_none_or(|pad| has(pads.driven & pads.high, pad)),
        );
        let Some((sda, scl)) = self.wiring.sda.zip(self.wiring.scl) else {
            return Ok(());
        };
        let low = pads.driven & !pads.high;
        self.slave
            .set(&self.bench, !has(low, sda), !has(low, scl))?;
        if self.slave.holds_sda && has(pads.driven & pads.high, sda) {
            Err("SDA was driven high while the backpack held it low".into())
        } else {
            Ok(())
        }
    }

    /// The level of every pad. One that reaches nothing reads as it is driven or pulled.
    pub fn sense(&self, now: Picos) -> u128 {
        self.catch_up(now);
        let levels = self.bench.sample(0);
        let put = |all: u128, (pad, high): (u8, bool)| all & !(1 << pad) | u128::from(high) << pad;
        let released = |pad: u8| (self.pads.driven & !self.pads.high) >> pad & 1 == 0;
        let i2c = [
            self.wiring
                .sda
                .map(|pad| (pad, released(pad) && !self.slave.holds_sda)),
            self.wiring.scl.map(|pad| (pad, released(pad))),
        ];
        self.wiring
            .lines
            .iter()
            .map(|(line, pad)| (*pad, levels.has(*line)))
            .chain(i2c.into_iter().flatten())
            .fold(self.pads.high, put)
    }
}
