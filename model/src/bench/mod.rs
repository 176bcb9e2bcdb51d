//! A module on a virtual clock, for a driver to talk to.

mod bus;
mod hal;
mod port;

use std::{cell::RefCell, rc::Rc};

pub use bus::{Backpack, Bus, Expander};
pub use hal::{Delay, I2c, Pin, Spi};
use port::Port;

use crate::{Finding, Line, Lines, Module, Nanos, Pins, Screen, Spec};

/// The lines at one moment of a recorded waveform.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// The moment.
    pub time: Nanos,
    /// The high lines.
    pub levels: Lines,
    /// Whether the module had power.
    pub powered: bool,
}

/// A module with its backpack, if any, and a clock that starts at power-on. Clones share all of it.
///
/// The clock moves only when the driver waits or touches the bus. RW stays low unless the driver takes that pin.
#[derive(Debug, Clone)]
pub struct Bench(Rc<RefCell<Inner>>);

#[derive(Debug)]
struct Inner {
    module: Module,
    port: Option<Port>,
    now: Nanos,
    pin_cost: Nanos,
    waveform: Option<Vec<Edge>>,
}

impl Bench {
    /// Powers a module on. A pin access costs 100 ns.
    pub fn new(spec: Spec) -> Self {
        let port = Port::new(&spec);
        let mut module = Module::new(spec);
        module.power_on(Nanos::ZERO, port.as_ref().map_or(Pins::IDLE, Port::pins));
        Self(Rc::new(RefCell::new(Inner {
            module,
            port,
            now: Nanos::ZERO,
            pin_cost: Nanos(100),
            waveform: None,
        })))
    }

    /// Sets how long each access to a pin takes.
    #[must_use]
    pub fn with_pin_cost(self, cost: Nanos) -> Self {
        self.0.borrow_mut().pin_cost = cost;
        self
    }

    /// A push-pull output, which can also be read.
    pub fn pin(&self, line: Line) -> Pin {
        Pin {
            bench: self.clone(),
            line,
            open_drain: false,
        }
    }

    /// A pin that drives low, and lets go of the line when set high.
    pub fn open_drain_pin(&self, line: Line) -> Pin {
        Pin {
            bench: self.clone(),
            line,
            open_drain: true,
        }
    }

    /// A delay that moves the clock.
    pub fn delay(&self) -> Delay {
        Delay(self.clone())
    }

    /// An I2C bus at so many kHz, with the backpack on it.
    pub fn i2c(&self, khz: u32) -> I2c {
        I2c {
            bench: self.clone(),
            bit_time: Nanos(1_000_000 / u64::from(khz.max(1))),
        }
    }

    /// An SPI device at so many kHz, whose chip select latches a 74HC595.
    pub fn spi(&self, khz: u32) -> Spi {
        Spi {
            bench: self.clone(),
            bit_time: Nanos(1_000_000 / u64::from(khz.max(1))),
        }
    }

    /// What the glass shows.
    pub fn screen(&self) -> Screen {
        self.module(|module| module.screen())
    }

    /// The first few findings of each kind.
    pub fn findings(&self) -> Vec<Finding> {
        self.module(|module| module.findings().kept().to_vec())
    }

    /// Whether the backpack has the backlight on.
    pub fn backlight(&self) -> Option<bool> {
        self.0.borrow().port.as_ref().map(Port::is_lit)
    }

    /// Lends out the module. The closure must not use the bench.
    pub fn module<R>(&self, visit: impl FnOnce(&mut Module) -> R) -> R {
        visit(&mut self.0.borrow_mut().module)
    }

    /// The clock.
    #[inline]
    pub fn now(&self) -> Nanos {
        self.0.borrow().now
    }

    /// Moves the clock on.
    #[inline]
    pub fn wait(&self, time: Nanos) {
        self.0.borrow_mut().now += time;
    }

    /// Changes the host's pins in one step that costs `accesses` pin accesses. Behind a backpack they reach nothing.
    #[inline]
    pub fn change_pins(&self, accesses: u32, change: impl FnOnce(Pins) -> Pins) {
        let inner = &mut *self.0.borrow_mut();
        inner.now += Nanos(inner.pin_cost.0.saturating_mul(accesses.into()));
        if inner.port.is_none() {
            inner.set_pins(change(inner.module.pins()));
        }
    }

    /// Reads the host's pins at the end of the first of `accesses` pin accesses.
    pub fn sample(&self, accesses: u32) -> Lines {
        let inner = &mut *self.0.borrow_mut();
        inner.now += inner.pin_cost;
        let levels = if inner.port.is_none() {
            inner.sample()
        } else {
            Lines::NONE
        };
        inner.now += Nanos(
            inner
                .pin_cost
                .0
                .saturating_mul(accesses.saturating_sub(1).into()),
        );
        levels
    }

    /// Switches the supply of the module and its backpack.
    pub fn set_power(&self, on: bool) {
        let inner = &mut *self.0.borrow_mut();
        match (on, inner.module.is_powered()) {
            (true, false) => {
                inner.port.iter_mut().for_each(Port::power_on);
                inner.module.power_on(
                    inner.now,
                    inner.port.as_ref().map_or(inner.module.pins(), Port::pins),
                );
            }
            (false, true) => inner.module.power_off(inner.now),
            _ => {}
        }
        inner.record();
    }

    /// Starts recording the lines, and drops any earlier recording.
    pub fn record(&self) {
        let inner = &mut *self.0.borrow_mut();
        inner.waveform = Some(Vec::new());
        inner.record();
    }

    /// Stops recording, and hands over the waveform.
    pub fn take_waveform(&self) -> Vec<Edge> {
        self.0.borrow_mut().waveform.take().unwrap_or_default()
    }
}

impl Inner {
    #[inline]
    fn set_pins(&mut self, pins: Pins) {
        if self.waveform.is_none() {
            return self.module.set_pins(self.now, pins);
        }
        let (before, held) = (self.module.pins(), self.module.levels(self.now));
        self.module.set_pins(self.now, pins);
        // The controller holds its answer a little past the fall of E (tDHR, datasheet p.52).
        let answered = if before.high.has(Line::Rw) {
            Lines::DATA & !(before.driven | pins.driven)
        } else {
            Lines::NONE
        };
        self.record_levels(self.module.levels(self.now) & !answered | held & answered);
    }

    fn sample(&mut self) -> Lines {
        self.record();
        self.module.sample(self.now)
    }

    fn record(&mut self) {
        if self.waveform.is_some() {
            self.record_levels(self.module.levels(self.now));
        }
    }

    fn record_levels(&mut self, levels: Lines) {
        // Data lines that reach no host pin rest on the controller's pull-ups.
        let levels = levels | Lines::DATA & !self.module.spec().lines();
        let edge = Edge {
            time: self.now,
            levels,
            powered: self.module.is_powered(),
        };
        if let Some(waveform) = &mut self.waveform
            && waveform
                .last()
                .is_none_or(|last| (last.levels, last.powered) != (edge.levels, edge.powered))
        {
            waveform.push(edge);
        }
    }
}
