//! Feeding samples to the model, and watching for what the model cannot see.

use hd44780_model::{Line, Lines, Module, Nanos, Pins, Spec, Transfer, Value};

use super::{
    activity::Activity,
    reads::{ReadChecker, Reads},
    slip::{Slip, SlipWatch},
    start::{Opening, PowerOn, Start},
    unknown::{self, ClockWatch},
};
use crate::{
    Warning,
    finding::{Code, Findings},
    readers::Ending,
    sample::{ENABLES, Levels, Sample, Signals},
};

/// A byte that crossed the bus.
#[derive(Debug, Clone, Copy)]
pub struct SeenTransfer {
    /// In a read, its value is the model's answer.
    pub transfer: Transfer,
    /// The answer on the wire, in a read. `sure` marks the bits that the capture shows.
    pub wire: Option<Value>,
}

pub type OnTransfer<'a> = dyn FnMut(&SeenTransfer) + 'a;

/// What must be known of a capture before it can be played.
pub struct Setup {
    /// Its bus is the one at the module's own header.
    pub spec: Spec,
    pub power_on: PowerOn,
    pub period: Option<Nanos>,
    pub source: Source,
    /// The signals that the capture has.
    pub present: Signals,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Wires,
    /// Each sample is a byte at a backpack's port.
    Backpack,
}

/// What playing a capture has shown.
#[derive(Debug)]
pub struct Played {
    /// The model as the capture leaves it.
    pub module: Module,
    pub start: Start,
    /// The time between samples, if the capture was sampled.
    pub period: Option<Nanos>,
    /// The last time in the capture.
    pub end: Nanos,
    pub transfers: u64,
    pub findings: Findings,
    pub reads: Reads,
    pub activity: Activity,
    pub slip: Option<Slip>,
    pub warnings: Vec<Warning>,
}

pub struct Player {
    module: Module,
    start: Start,
    period: Option<Nanos>,
    source: Source,
    /// The capture has no VCC, so the power counts as on throughout.
    is_always_powered: bool,
    /// The enables that lead to a controller.
    enables: Lines,
    /// Those that the capture has.
    data_lines: Lines,

    last: Option<Levels>,
    /// The enables whose rise was seen.
    risen: Lines,
    transfers: u64,
    findings: Findings,
    read_checker: ReadChecker,
    activity: Activity,
    slip_watches: [SlipWatch; 2],
    enable_watch: ClockWatch,
    warnings: Vec<Warning>,
}

impl Player {
    /// Sets a player up to suit the first samples, and plays them.
    pub fn begin(setup: Setup, samples: &[Sample], on_transfer: &mut OnTransfer<'_>) -> Self {
        let opening = Opening::of(samples, setup.spec.bus, setup.power_on);
        let has_two_controllers = setup.spec.geometry.controllers() == 2;
        let enables = Lines::from(Line::E).with(Line::E2, has_two_controllers);
        let data_lines = setup.present.lines() & Lines::DATA;
        let wired_data_lines = setup.spec.lines() & data_lines;
        let mut module = Module::new(setup.spec);
        module.set_resolution(setup.period.unwrap_or(Nanos::ZERO));

        let mut player = Self {
            module,
            start: opening.start,
            period: setup.period,
            source: setup.source,
            is_always_powered: !setup.present.contains(Signals::VCC),
            enables,
            data_lines,
            last: None,
            risen: Lines::NONE,
            transfers: 0,
            findings: Findings::default(),
            read_checker: ReadChecker::new(wired_data_lines),
            activity: Activity::default(),
            slip_watches: Default::default(),
            enable_watch: ClockWatch::new(enables.into(), setup.present.without(Signals::VCC)),
            warnings: Vec::new(),
        };
        let e2_rises = samples.iter().any(|sample| sample.lines().has(Line::E2));
        if e2_rises && !has_two_controllers {
            player.warnings.push(Warning::SecondEnableLeftOut);
        }
        for sample in &samples[opening.samples_to_skip..] {
            player.push(*sample, on_transfer);
        }
        player
    }

    #[inline]
    pub fn push(&mut self, sample: Sample, on_transfer: &mut OnTransfer<'_>) {
        let doubtful = sample.levels.undriven_or_unknown();
        let Some(before) = self.last.replace(sample.levels) else {
            self.enable_watch
                .push(sample.time, doubtful, &mut self.findings);
            self.set_first_state(sample);
            return;
        };
        let was_powered = self.module.is_powered();
        if !was_powered || !self.is_powered(sample) {
            self.follow_power(sample, was_powered);
            return;
        }
        self.enable_watch
            .push(sample.time, doubtful, &mut self.findings);

        let now = sample.time;
        let lines = sample.lines();
        let lines_before = before.high.lines();
        let fallen = lines_before & !lines & self.risen;
        self.risen = (self.risen | !lines_before) & lines & self.enables;
        if fallen != Lines::NONE {
            self.note_strobe(before, sample, fallen);
        }
        if self.source == Source::Backpack {
            self.set_backpack_resolution(lines_before ^ lines);
        }

        // The model must see an edge where a line stops being unknown, and where it starts to be.
        self.move_and_restore(
            now,
            before.unknown.without(sample.levels.unknown),
            lines_before,
        );
        self.module.set_pins(now, host_pins(lines));
        if fallen != Lines::NONE {
            self.take_transfers(on_transfer);
        }
        self.move_and_restore(now, sample.levels.unknown.without(before.unknown), lines);
    }

    pub fn finish(mut self, ending: &Ending) -> Played {
        self.findings.add_broken_rules(self.module.findings());
        let states = self.module.states();
        let holds_a_nibble = states.iter().any(|state| state.held_nibble.is_some());
        let nibble_phase = Code::Rule(hd44780_model::Code::NibblePhase);
        let mixed_halves = self.findings.count(nibble_phase) > 0;

        let mut slip = None;
        if holds_a_nibble || mixed_halves {
            let slips = self
                .slip_watches
                .iter()
                .filter_map(|it| it.first_slip(ending.time));
            slip = slips.min_by_key(|slip| slip.earliest);
        }
        match slip {
            Some(slip) if !mixed_halves => {
                let message = "a nibble had no other half";
                self.findings.raise(nibble_phase, slip.earliest, message);
            }
            None if holds_a_nibble => self.warnings.push(Warning::EndsMidByte),
            Some(_) | None => {}
        }
        self.warnings.extend(self.enable_watch.warning_at_end());
        self.warnings.extend(ending.warning);
        Played {
            module: self.module,
            start: self.start,
            period: self.period,
            end: ending.time,
            transfers: self.transfers,
            findings: self.findings,
            reads: self.read_checker.reads,
            activity: self.activity,
            slip,
            warnings: self.warnings,
        }
    }

    #[inline]
    fn is_powered(&self, sample: Sample) -> bool {
        self.is_always_powered || sample.levels.high.contains(Signals::VCC)
    }

    /// Puts the model in the state that the first sample finds the module in.
    fn set_first_state(&mut self, sample: Sample) {
        let power_on = match self.start {
            Start::Cold { power_on } => power_on,
            Start::MidTraffic => None,
        };
        let pins = host_pins(sample.lines());
        self.module.power_on(power_on.unwrap_or(Nanos::ZERO), pins);
        if !self.is_powered(sample) {
            self.module.power_off(sample.time);
            return;
        }
        match self.start {
            Start::Cold { power_on: Some(_) } => {}
            Start::Cold { power_on: None } => self.module.assume_started(),
            Start::MidTraffic => self.module.assume_initialised(),
        }
    }

    #[cold]
    fn follow_power(&mut self, sample: Sample, was_powered: bool) {
        if self.is_powered(sample) {
            self.module.power_on(sample.time, host_pins(sample.lines()));
        } else if was_powered {
            self.module.power_off(sample.time);
        }
        self.risen = Lines::NONE;
        self.slip_watches.iter_mut().for_each(SlipWatch::restart);
    }

    /// `levels` are those just before `fall`.
    #[inline]
    fn note_strobe(&mut self, levels: Levels, fall: Sample, enables: Lines) {
        let lines = levels.high.lines();
        let matters = Signals::from(self.data_lines | (Lines::CONTROL & !ENABLES));
        if levels.undriven_or_unknown().meets(matters) {
            unknown::check_strobe(
                levels,
                fall,
                self.data_lines_in_use(lines),
                &mut self.findings,
            );
        }
        if lines.has(Line::Rw) {
            self.read_checker
                .note_read_strobe(fall.time, levels, &mut self.module);
        } else {
            self.read_checker.note_write_strobe(lines);
        }
        self.activity.note_strobe(lines);
        for (enable, watch) in [Line::E, Line::E2].into_iter().zip(&mut self.slip_watches) {
            if enables.has(enable) {
                watch.note_strobe(fall.time, lines);
            }
        }
    }

    /// A host with four lines resets the module in 8-bit mode too, but never sends it data so.
    fn data_lines_in_use(&self, lines: Lines) -> Lines {
        let states = self.module.states();
        let mut strobed = [Line::E, Line::E2].into_iter().zip(states);
        let takes_eight_bits =
            strobed.any(|(enable, state)| lines.has(enable) && state.settings.eight_bit);
        let means_eight_bits = self.module.spec().bus.is_eight_bit() || lines.has(Line::Rs);
        if takes_eight_bits && means_eight_bits {
            self.data_lines
        } else {
            Lines::HIGH_NIBBLE
        }
    }

    /// Moves some lines away from `lines` and back, at one instant. Only the timing checks notice.
    #[inline]
    fn move_and_restore(&mut self, now: Nanos, moved: Signals, lines: Lines) {
        let moved = moved.lines() & !ENABLES;
        if moved != Lines::NONE {
            self.module.set_pins(now, host_pins(lines ^ moved));
            self.module.set_pins(now, host_pins(lines));
        }
    }

    /// Lines that change in one port byte do so at one instant, whatever the sampling rate.
    fn set_backpack_resolution(&mut self, changed: Lines) {
        let resolution = if changed.0.count_ones() > 1 {
            Nanos::ZERO
        } else {
            self.period.unwrap_or(Nanos::ZERO)
        };
        self.module.set_resolution(resolution);
    }

    #[inline]
    fn take_transfers(&mut self, on_transfer: &mut OnTransfer<'_>) {
        while let Some(transfer) = self.module.take_transfer() {
            self.transfers += 1;
            if transfer.strobes == 1 {
                self.slip_watches[transfer.controller].restart();
            }
            self.activity.note_transfer(&transfer);
            let wire = self
                .read_checker
                .check(&transfer, &self.module, &mut self.findings);
            on_transfer(&SeenTransfer { transfer, wire });
        }
    }
}

/// Who drove the data lines in a read cannot be told from levels, so they are taken to be released.
#[inline]
fn host_pins(high: Lines) -> Pins {
    let pins = Pins::default().drive(Lines::ALL, high);
    if high.has(Line::Rw) {
        pins.release(Lines::DATA)
    } else {
        pins
    }
}
