//! The backpack's end of two I2C wires.

use hd44780_model::{Bench, Nanos};

/// Standard mode's least time for SCL high. The PCF8574 is not rated for more.
const SHORTEST_HALF_CLOCK: Nanos = Nanos(4_000);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Idle,
    Address,
    Write {
        first: bool,
    },
    Read,
}

#[derive(Debug, Default)]
pub struct Slave {
    pub holds_sda: bool,
    sda_low: bool,
    scl_low: bool,
    scl_changed: Nanos,
    phase: Phase,
    /// Rises of SCL in this byte, of which the ninth is the acknowledge.
    clocks: u8,
    byte: u8,
}

impl Slave {
    /// Takes the levels that the master leaves the wires at.
    pub fn set(&mut self, bench: &Bench, sda: bool, scl: bool) -> Result<(), String> {
        let sda_moved = std::mem::replace(&mut self.sda_low, !sda) == sda;
        let scl_moved = std::mem::replace(&mut self.scl_low, !scl) == scl;
        if scl_moved {
            let half = bench.now() - std::mem::replace(&mut self.scl_changed, bench.now());
            if half < SHORTEST_HALF_CLOCK && self.phase != Phase::Idle {
                return Err(format!(
                    "half a clock of I2C took {half}, and 100 kHz needs {SHORTEST_HALF_CLOCK}"
                ));
            }
            if scl {
                self.rise(bench, sda)
            } else {
                self.fall(bench)
            }
        } else if sda_moved && scl && !self.holds_sda {
            (self.phase, self.clocks) = (if sda { Phase::Idle } else { Phase::Address }, 0);
        }
        Ok(())
    }

    fn rise(&mut self, bench: &Bench, sda: bool) {
        self.clocks += u8::from(self.phase != Phase::Idle);
        self.phase = match (self.phase, self.clocks) {
            (Phase::Address | Phase::Write { .. }, ..=8) => {
                return self.byte = self.byte << 1 | u8::from(sda);
            }
            (Phase::Address, _) if self.byte & 1 == 1 => Phase::Read,
            (Phase::Address, _) => Phase::Write { first: true },
            (Phase::Write { first }, _) => {
                bench.i2c_write(self.byte, first);
                Phase::Write { first: false }
            }
            (Phase::Read, 9) if sda => Phase::Idle,
            (phase, _) => phase,
        };
    }

    fn fall(&mut self, bench: &Bench) {
        self.clocks %= 9;
        match (self.phase, self.clocks) {
            (Phase::Address, 8) if !bench.i2c_answers(self.byte >> 1) => self.phase = Phase::Idle,
            (Phase::Read, 0) => self.byte = bench.i2c_read(),
            _ => {}
        }
        self.holds_sda = match (self.phase, self.clocks) {
            (Phase::Address | Phase::Write { .. }, 8) => true,
            (Phase::Read, bit @ ..8) => self.byte << bit & 0x80 == 0,
            _ => false,
        };
    }
}
