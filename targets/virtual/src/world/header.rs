//! The wires from a chip's pads to the module, its power switch and its backpack.

use hd44780_model::{Bench, Line, Lines, Nanos, Pins, Spec};

use super::{
    Picos,
    i2c::{I2cError, Levels, Slave},
    to_nanos,
};

/// What a chip does to its pads, one bit for each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Pads {
    pub driven: u128,
    /// Driven high or, if not driven, pulled up.
    pub high: u128,
}

impl Pads {
    /// From the masks of one GPIO port, whose pin 0 is pad 0.
    pub fn of_port(driven: u32, output_levels: u32, pulled_up: u32) -> Self {
        let high = (driven & output_levels) | (!driven & pulled_up);
        Self {
            driven: driven.into(),
            high: high.into(),
        }
    }

    fn is_driven(&self, pad: u8) -> bool {
        self.driven & pad_mask(pad) != 0
    }

    fn is_high(&self, pad: u8) -> bool {
        self.high & pad_mask(pad) != 0
    }

    fn is_driven_high(&self, pad: u8) -> bool {
        self.is_driven(pad) && self.is_high(pad)
    }

    fn is_driven_low(&self, pad: u8) -> bool {
        self.is_driven(pad) && !self.is_high(pad)
    }
}

fn pad_mask(pad: u8) -> u128 {
    1 << pad
}

fn set_level(levels: &mut u128, pad: u8, is_high: bool) {
    if is_high {
        *levels |= pad_mask(pad);
    } else {
        *levels &= !pad_mask(pad);
    }
}

/// Joins a line of the module to a pad of the chip.
#[derive(Debug, Clone, Copy)]
pub struct Wire {
    pub line: Line,
    pub pad: u8,
}

/// What is joined to which pad.
#[derive(Debug, Clone, Default)]
pub struct Wiring {
    /// RW is tied to ground if it is not here.
    pub wires: Vec<Wire>,
    /// Without it the module always has power.
    pub power: Option<u8>,
    pub sda: Option<u8>,
    pub scl: Option<u8>,
}

pub struct Header {
    pub bench: Bench,
    wiring: Wiring,
    pads: Pads,
    backpack: Slave,
}

impl Header {
    pub fn new(spec: Spec, wiring: Wiring) -> Self {
        let bench = Bench::new(spec).with_pin_cost(Nanos::ZERO);
        bench.set_power(wiring.power.is_none());
        Self {
            bench,
            wiring,
            pads: Pads::default(),
            backpack: Slave::default(),
        }
    }

    /// Passes what the chip does to its pads on to whatever they are wired to.
    pub fn set(&mut self, now: Picos, pads: Pads) -> Result<(), I2cError> {
        if pads == self.pads {
            return Ok(());
        }
        self.pads = pads;
        self.catch_up(now);
        self.drive_lines();
        self.switch_power();
        self.drive_i2c()
    }

    /// The level of every pad. One that reaches nothing reads as it is driven or pulled.
    pub fn sense(&self, now: Picos) -> u128 {
        self.catch_up(now);
        let lines = self.bench.sample(0);
        let mut levels = self.pads.high;
        for wire in &self.wiring.wires {
            set_level(&mut levels, wire.pad, lines.has(wire.line));
        }
        if let Some(sda) = self.wiring.sda {
            let is_low = self.pads.is_driven_low(sda) || self.backpack.holds_sda;
            set_level(&mut levels, sda, !is_low);
        }
        if let Some(scl) = self.wiring.scl {
            set_level(&mut levels, scl, !self.pads.is_driven_low(scl));
        }
        levels
    }

    fn catch_up(&self, now: Picos) {
        self.bench.wait(to_nanos(now) - self.bench.now());
    }

    fn drive_lines(&self) {
        let mut pins = Pins::default().drive(Line::Rw.into(), Lines::NONE);
        for wire in &self.wiring.wires {
            pins.driven = pins.driven.with(wire.line, self.pads.is_driven(wire.pad));
            pins.high = pins.high.with(wire.line, self.pads.is_high(wire.pad));
        }
        self.bench.change_pins(0, |_| pins);
    }

    /// The switch has a pull-down, so the module is off while the chip is in reset.
    fn switch_power(&self) {
        let is_on = match self.wiring.power {
            Some(pad) => self.pads.is_driven_high(pad),
            None => true,
        };
        self.bench.set_power(is_on);
    }

    fn drive_i2c(&mut self) -> Result<(), I2cError> {
        let (Some(sda), Some(scl)) = (self.wiring.sda, self.wiring.scl) else {
            return Ok(());
        };
        let master = Levels {
            sda_low: self.pads.is_driven_low(sda),
            scl_low: self.pads.is_driven_low(scl),
        };
        self.backpack.follow(&self.bench, master)?;
        if self.backpack.holds_sda && self.pads.is_driven_high(sda) {
            return Err(I2cError::SdaContention);
        }
        Ok(())
    }
}
