//! A whole module: one or two controllers, their wiring and the glass.

mod chip;
mod resync;
mod spec;
mod wiring;

use chip::Chip;
pub use spec::Spec;
use wiring::Wiring;

use crate::{
    Code, Fault, Findings, Kilohertz, Layout, Line, Lines, Memory, Nanos, Pins, Register, Screen,
    State, Value,
};

/// One whole byte that crossed the bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transfer {
    /// When its first strobe ended.
    pub began: Nanos,
    /// When its last strobe ended.
    pub ended: Nanos,
    /// 0, or 1 for the lower half of 40x4 glass.
    pub controller: usize,
    /// What RS selected.
    pub register: Register,
    /// Whether the host read it.
    pub read: bool,
    /// The byte written, or the model's answer.
    pub value: Value,
    /// 1 in 8-bit mode, 2 in 4-bit mode.
    pub strobes: u8,
    /// Whether it was a write that met a busy controller.
    pub lost: bool,
}

/// A module at its header. The caller passes the time in, and it must never run backwards.
#[derive(Debug, Clone)]
pub struct Module {
    spec: Spec,
    chips: Vec<Chip>,
    wiring: Wiring,
    findings: Findings,
    host: Pins,
    /// The level that each of the host's pins last had.
    charge: Lines,
    powered: bool,
    fighting: bool,
    /// The strobes to lose, and how many there have been.
    slips: Vec<u64>,
    strobes: u64,
}

const ENABLES: Lines = Lines(1 << Line::E as u16 | 1 << Line::E2 as u16);

impl Module {
    /// A module whose power comes on at time 0, with the host's pins idle.
    pub fn new(spec: Spec) -> Self {
        let slip = |fault: &Fault| {
            if let Fault::Slip(strobe) = fault {
                Some(*strobe)
            } else {
                None
            }
        };
        let mut module = Self {
            chips: (0..spec.geometry.controllers())
                .map(|index| Chip::new(&spec, index))
                .collect(),
            wiring: Wiring::new(&spec),
            findings: Findings::default(),
            host: Pins::IDLE,
            charge: Lines::NONE,
            powered: false,
            fighting: false,
            slips: spec.faults.iter().filter_map(slip).collect(),
            strobes: 0,
            spec,
        };
        module.power_on(Nanos::ZERO, Pins::IDLE);
        module
    }

    /// What the module is.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Starts the power-on reset, with the host's pins as they are at that moment.
    pub fn power_on(&mut self, now: Nanos, host: Pins) {
        (self.powered, self.host) = (true, host);
        let levels = self.wiring.at_module(self.wiring.carry(host), Lines::NONE);
        self.chips
            .iter_mut()
            .for_each(|chip| chip.power_on(now, levels));
    }

    /// Cuts the power. The glass goes blank, and the bus is ignored.
    pub fn power_off(&mut self, now: Nanos) {
        self.power_on(now, self.host);
        self.powered = false;
    }

    /// Whether the power is on.
    pub fn is_powered(&self) -> bool {
        self.powered
    }

    /// Changes what the host does to the lines.
    #[inline]
    pub fn set_pins(&mut self, now: Nanos, host: Pins) {
        let before = std::mem::replace(&mut self.host, host);
        self.charge = self.charge & host.floating() | host.high;
        if !self.powered {
            return;
        }
        let arriving = self.wiring.carry(host);
        let mut levels = self.wiring.at_module(arriving, Lines::NONE);
        if !self.slips.is_empty() {
            self.strobes += u64::from((host.high & !before.high).meets(ENABLES));
            levels = if self.slips.contains(&self.strobes) {
                levels & !ENABLES
            } else {
                levels
            };
        }
        let floating = self.wiring.carry(before).floating();
        let (mut drivers, mut fighting) = (0, false);
        for chip in &mut self.chips {
            chip.update(now, levels, floating, &mut self.findings);
            drivers += u8::from(chip.answer.is_some());
            fighting |= chip.fights(arriving);
        }
        fighting |= drivers > 1;
        if fighting && !self.fighting {
            let other = if drivers > 1 {
                "both controllers"
            } else {
                "the host and the controller"
            };
            self.findings.raise(
                Code::BusContention,
                now,
                format_args!("{other} drove the data lines at once"),
            );
        }
        self.fighting = fighting;
    }

    /// What the host does to the lines at present.
    pub fn pins(&self) -> Pins {
        self.host
    }

    /// The high lines at the host's pins, as a logic analyser would see them.
    pub fn levels(&self, now: Nanos) -> Lines {
        if !self.powered {
            return self.host.high;
        }
        let low = self
            .chips
            .iter()
            .fold(Lines::NONE, |low, chip| low | chip.pulls_low(now));
        self.wiring.at_host(
            self.host,
            self.wiring.at_module(self.wiring.carry(self.host), low),
            self.charge,
        )
    }

    /// The high lines, as the host reads them. Reading before the data is valid is a finding.
    pub fn sample(&mut self, now: Nanos) -> Lines {
        self.chips
            .iter()
            .for_each(|chip| chip.check_sample(now, &mut self.findings));
        self.levels(now)
    }

    /// Writes a whole byte to the first controller, with busy time but no bus timing. Returns false if it was lost.
    #[inline]
    pub fn write(&mut self, now: Nanos, register: Register, byte: u8) -> bool {
        self.chips[0]
            .controller
            .write(now, now, register, byte, &mut self.findings)
    }

    /// Reads a whole byte from the first controller.
    #[inline]
    pub fn read(&mut self, now: Nanos, register: Register) -> Value {
        let controller = &mut self.chips[0].controller;
        let value = controller.peek(now, register);
        controller.finish_read(now, now, register, &mut self.findings);
        value
    }

    /// Each controller's state.
    pub fn states(&self) -> Vec<State> {
        self.chips
            .iter()
            .map(|chip| chip.controller.state.clone())
            .collect()
    }

    /// What the glass shows.
    pub fn screen(&self) -> Screen {
        Screen::draw(&self.spec, &self.states())
    }

    /// The rules broken so far.
    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    /// Hands over the findings, and starts afresh.
    pub fn take_findings(&mut self) -> Findings {
        self.findings.take()
    }

    /// A transfer that the latest pin change completed. Call it after each change until it returns `None`.
    #[inline]
    pub fn take_transfer(&mut self) -> Option<Transfer> {
        self.chips.iter_mut().find_map(|chip| chip.finished.take())
    }

    /// When every controller will be ready.
    pub fn busy_until(&self) -> Nanos {
        self.chips
            .iter()
            .map(|chip| chip.controller.busy_until())
            .max()
            .unwrap_or_default()
    }

    /// The slowest oscillator at which no write so far would have met a busy controller.
    pub fn slowest_fosc(&self) -> Option<Kilohertz> {
        self.chips
            .iter()
            .filter_map(|chip| chip.controller.slowest_fosc())
            .max_by(|a, b| a.0.total_cmp(&b.0))
    }
}

/// For replaying a capture of real hardware.
impl Module {
    /// Raises a timing finding only if it would still hold with each time wrong by `resolution`.
    pub fn set_resolution(&mut self, resolution: Nanos) {
        self.findings.resolution = resolution;
    }

    /// Takes the power-on reset to be long over.
    pub fn assume_started(&mut self) {
        self.chips
            .iter_mut()
            .for_each(|chip| chip.controller.skip_power_on());
    }

    /// Takes the module to be initialised in the usual way for its glass and bus, with unknown contents.
    pub fn assume_initialised(&mut self) {
        self.assume_started();
        let layout = self.spec.geometry.layout(&self.spec.profile);
        for chip in &mut self.chips {
            let state = &mut chip.controller.state;
            let settings = &mut state.settings;
            (settings.eight_bit, settings.display_on, settings.increment) =
                (self.spec.bus.is_eight_bit(), true, true);
            (settings.two_lines, settings.four_lines) =
                (layout != Layout::OneLine, layout == Layout::FourLines);
            state.address.sure = false;
            state.doubt(Memory::Ddram);
        }
    }

    /// Takes the data lines that a real controller drove in the read strobe under way, and returns the model's own
    /// answer. If they show a clear busy flag the model is ready too, because the datasheet's times are maxima.
    pub fn observe_answer(&mut self, now: Nanos, real: u8) -> Option<Value> {
        let chip = self.chips.iter_mut().find(|chip| chip.answer.is_some())?;
        if chip.shows_busy_flag() && real & 0x80 == 0 {
            chip.controller.seen_ready(now);
        }
        chip.answer
    }
}
