//! The backpack's end of two I2C wires.

use hd44780_model::{Bench, Nanos};

/// Standard mode's least time for SCL high. The PCF8574 is not rated for more.
const SHORTEST_HALF_CLOCK: Nanos = Nanos(4_000);
const DATA_CLOCKS: u8 = 8;
/// The acknowledge follows the data.
const CLOCKS_PER_BYTE: u8 = DATA_CLOCKS + 1;
/// In the address byte.
const READ_BIT: u8 = 0x01;
const FIRST_BIT_SENT: u8 = 0x80;

/// How the firmware broke the rules of I2C.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum I2cError {
    #[error("half a clock of I2C took {half_clock}, and 100 kHz needs {SHORTEST_HALF_CLOCK}")]
    ClockTooFast { half_clock: Nanos },
    #[error("SDA was driven high while the backpack held it low")]
    SdaContention,
}

/// The levels that the master leaves the wires at.
#[derive(Debug, Clone, Copy, Default)]
pub struct Levels {
    pub sda_low: bool,
    pub scl_low: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Idle,
    Address,
    Write {
        is_first_byte: bool,
    },
    Read,
}

#[derive(Debug, Default)]
pub struct Slave {
    /// It pulls SDA low.
    pub holds_sda: bool,
    master: Levels,
    scl_changed_at: Nanos,
    phase: Phase,
    /// Rises of SCL in this byte.
    clocks: u8,
    byte: u8,
}

impl Slave {
    /// Follows what the master does to the wires.
    pub fn follow(&mut self, bench: &Bench, master: Levels) -> Result<(), I2cError> {
        let before = std::mem::replace(&mut self.master, master);
        if master.scl_low != before.scl_low {
            self.time_half_clock(bench.now())?;
            if master.scl_low {
                self.scl_falls(bench);
            } else {
                self.scl_rises(bench);
            }
        } else if master.sda_low != before.sda_low && !master.scl_low && !self.holds_sda {
            self.start_or_stop();
        }
        Ok(())
    }

    fn time_half_clock(&mut self, now: Nanos) -> Result<(), I2cError> {
        let half_clock = now - self.scl_changed_at;
        self.scl_changed_at = now;
        if half_clock < SHORTEST_HALF_CLOCK && self.phase != Phase::Idle {
            return Err(I2cError::ClockTooFast { half_clock });
        }
        Ok(())
    }

    /// While SCL is high, a fall of SDA starts a transfer, and a rise stops it.
    fn start_or_stop(&mut self) {
        self.clocks = 0;
        self.phase = if self.master.sda_low {
            Phase::Address
        } else {
            Phase::Idle
        };
    }

    /// SDA is sampled.
    fn scl_rises(&mut self, bench: &Bench) {
        if self.phase != Phase::Idle {
            self.clocks += 1;
        }
        let sda_high = !self.master.sda_low;
        match self.phase {
            Phase::Idle => {}
            Phase::Address | Phase::Write { .. } if self.clocks <= DATA_CLOCKS => {
                self.byte = (self.byte << 1) | u8::from(sda_high);
            }
            Phase::Address if self.byte & READ_BIT != 0 => self.phase = Phase::Read,
            Phase::Address => {
                self.phase = Phase::Write {
                    is_first_byte: true,
                };
            }
            Phase::Write { is_first_byte } => {
                bench.i2c_write(self.byte, is_first_byte);
                self.phase = Phase::Write {
                    is_first_byte: false,
                };
            }
            Phase::Read => {
                let master_wants_no_more = self.clocks == CLOCKS_PER_BYTE && sda_high;
                if master_wants_no_more {
                    self.phase = Phase::Idle;
                }
            }
        }
    }

    /// SDA is set up for the next clock.
    fn scl_falls(&mut self, bench: &Bench) {
        self.clocks %= CLOCKS_PER_BYTE;
        let acknowledge_is_next = self.clocks == DATA_CLOCKS;
        if self.phase == Phase::Address && acknowledge_is_next {
            let address = self.byte >> 1;
            if !bench.i2c_answers(address) {
                self.phase = Phase::Idle;
            }
        }
        if self.phase == Phase::Read && self.clocks == 0 {
            self.byte = bench.i2c_read();
        }
        self.holds_sda = match self.phase {
            Phase::Idle => false,
            Phase::Address | Phase::Write { .. } => acknowledge_is_next,
            Phase::Read if acknowledge_is_next => false,
            Phase::Read => self.byte & (FIRST_BIT_SENT >> self.clocks) == 0,
        };
    }
}
