//! One controller, at the level of whole bytes.

mod busy;
mod defects;
mod execute;
mod instruction;
mod layout;
mod state;

use busy::{Busy, Work};
use defects::Defects;
pub use instruction::Instruction;
pub use layout::Layout;
pub use state::{Address, Memory, Settings, State};

use crate::{Code, Findings, Kilohertz, Nanos, Profile, Quirk, Spec, Topic, Value, finding::Rule};

/// What RS selects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Register {
    /// RS low: instructions in, status out.
    Instruction,
    /// RS high: RAM data.
    Data,
}

/// What the next data read will return (datasheet p.31).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Prefetch {
    /// RAM at the address counter.
    Loaded,
    /// Whatever the data register last held.
    Stale,
    /// Nothing, on a controller that needs a dummy read first.
    Dummy,
}

#[derive(Debug, Clone)]
pub(crate) struct Controller {
    pub state: State,
    pub profile: Profile,
    busy: Busy,
    defects: Defects,
    data_register: Value,
    prefetch: Prefetch,
    /// What a status read shows until the address counter has moved.
    earlier_address: u8,
    status_reads_in_a_row: u8,
    direction_sure: bool,
    /// When the power came on, and the wait that is then due. Absent once that wait is over, or if it is unknown.
    starting: Option<(Nanos, Rule)>,
    power_on_wait: Nanos,
    strapped_eight_bit: Option<bool>,
    junk: Option<fastrand::Rng>,
}

impl Controller {
    pub fn new(spec: &Spec, chip: usize) -> Self {
        let address = Address {
            memory: Memory::Ddram,
            at: 0,
            sure: true,
        };
        let (ddram, cgram) = ([Value::default(); _], [Value::default(); _]);
        Self {
            state: State {
                ddram,
                cgram,
                address,
                settings: Settings::default(),
                held_nibble: None,
                in_step: true,
            },
            profile: spec.profile.clone(),
            busy: Busy::new(spec),
            defects: Defects::new(&spec.faults, chip, spec.geometry.layout(&spec.profile)),
            data_register: Value::default(),
            prefetch: Prefetch::Stale,
            earlier_address: 0,
            status_reads_in_a_row: 0,
            direction_sure: true,
            starting: None,
            power_on_wait: spec.profile.power_on_wait(spec.supply),
            strapped_eight_bit: spec
                .profile
                .has(Quirk::StrappedWidth)
                .then_some(spec.bus.is_eight_bit()),
            junk: spec.junk_seed.map(|seed| {
                fastrand::Rng::with_seed(seed.wrapping_mul(2).wrapping_add(chip as u64))
            }),
        }
    }

    /// The internal reset (datasheet p.23), which leaves CGRAM and the data register unspecified.
    pub fn power_on(&mut self, now: Nanos) {
        self.state.settings = Settings {
            eight_bit: self.strapped_eight_bit.unwrap_or(true),
            increment: !self.profile.has(Quirk::StartsDecrementing),
            ..Settings::default()
        };
        self.state.address = Address {
            memory: Memory::Ddram,
            at: 0,
            sure: true,
        };
        (
            self.state.held_nibble,
            self.state.in_step,
            self.direction_sure,
        ) = (None, true, true);
        self.blank_ddram();
        for cell in 0..self.state.cgram.len() {
            let junk = self.unspecified(0);
            self.defects
                .store(&mut self.state, Memory::Cgram, cell, junk);
        }
        (self.data_register, self.prefetch) = (self.unspecified(0), Prefetch::Stale);
        (self.earlier_address, self.status_reads_in_a_row) = (0, 0);
        self.busy.reset(
            now,
            now + self
                .defects
                .power_on_busy
                .unwrap_or(self.profile.power_on_busy),
        );
        let (limit, guessed) = (self.power_on_wait, self.profile.guesses(Topic::PowerOnWait));
        self.starting = Some((
            now,
            Rule {
                code: Code::PowerOnWait,
                what: "the wait after power-on",
                limit,
                guessed,
            },
        ));
    }

    /// Takes the power-on reset to be long over, and an address to have been set since.
    pub fn skip_power_on(&mut self) {
        (self.starting, self.prefetch) = (None, Prefetch::Loaded);
        self.busy.reset(Nanos::ZERO, Nanos::ZERO);
    }

    /// Takes a byte whose first strobe ended at `began` and whose last ends `now`. Returns false if it was lost.
    #[inline]
    pub fn write(
        &mut self,
        began: Nanos,
        now: Nanos,
        register: Register,
        byte: u8,
        findings: &mut Findings,
    ) -> bool {
        let work = match (register, byte) {
            (Register::Data, _) => Work::Data,
            (_, 0x01) => Work::Clear,
            (_, 0x02 | 0x03) => Work::Home,
            _ => Work::Instruction,
        };
        self.busy.note(Some(began), now, work);
        self.status_reads_in_a_row = 0;
        let early = self.starting.is_some() && self.too_soon_after_power_on(began, findings)
            || self.busy.refuses(began, Code::WriteWhileBusy, findings);
        // A byte that only began too early is taken, which fits field reports of a slipped nibble, but not trusted.
        if early && now < self.busy.until() || self.defects.busy_stuck {
            self.doubt_effect_of(register, byte, self.state.settings);
            return false;
        }
        self.earlier_address = self.state.address.at;
        let before = self.state.settings;
        match register {
            Register::Data => self.write_data(byte),
            Register::Instruction => self.execute(now, byte, findings),
        }
        if early {
            self.doubt_effect_of(register, byte, before);
        }
        self.busy.start(now, work);
        true
    }

    /// What the controller drives for a read at `now`.
    #[inline]
    pub fn peek(&self, now: Nanos, register: Register) -> Value {
        let value = match register {
            Register::Data => self.data_register.sure_if(now >= self.busy.until()),
            Register::Instruction => self.status(now),
        };
        value.sure_if(self.state.in_step)
    }

    /// Completes a read whose first strobe ended at `began`. A data read takes as long as a write (datasheet p.25).
    #[inline]
    pub fn finish_read(
        &mut self,
        began: Nanos,
        now: Nanos,
        register: Register,
        findings: &mut Findings,
    ) {
        if register == Register::Instruction {
            self.status_reads_in_a_row = self.status_reads_in_a_row.saturating_add(1);
            return;
        }
        self.status_reads_in_a_row = 0;
        self.busy.note(None, now, Work::Data);
        if self.busy.refuses(began, Code::ReadTooEarly, findings) || self.defects.busy_stuck {
            self.state.address.sure = false;
            self.data_register.sure = 0;
            return;
        }
        if self.prefetch == Prefetch::Stale {
            let message = format_args!(
                "data was read with no address set since the last write, clear or home"
            );
            findings.raise(Code::InvalidRead, began, message);
        }
        self.earlier_address = self.state.address.at;
        if self.prefetch != Prefetch::Dummy {
            self.step_by_entry_mode();
        }
        self.load_data_register();
        self.busy.start(now, Work::Data);
    }

    /// Believes a real controller's clear busy flag.
    pub fn seen_ready(&mut self, now: Nanos) {
        self.busy.finish(now);
    }

    pub fn busy_until(&self) -> Nanos {
        self.busy.until()
    }

    pub fn slowest_fosc(&self) -> Option<Kilohertz> {
        self.busy.slowest_fosc()
    }

    /// After a broken rule, nothing is guaranteed until the next reset sequence.
    #[cold]
    pub fn lose_step(&mut self) {
        (
            self.state.in_step,
            self.state.address.sure,
            self.direction_sure,
        ) = (false, false, false);
        self.state.doubt(Memory::Ddram);
        self.state.doubt(Memory::Cgram);
    }

    fn status(&self, now: Nanos) -> Value {
        let busy = now < self.busy.until() || self.defects.busy_stuck;
        let done = self.busy.surely_done(now);
        let low = match self.profile.part_id {
            Some(id) if self.status_reads_in_a_row > 0 => Value {
                bits: id & 0x7F,
                sure: 0x7F,
            }
            .sure_if(done && self.status_reads_in_a_row == 1),
            _ if self.busy.address_has_moved(now) => self.state.address.value().sure_if(done),
            _ => Value::guess(self.earlier_address),
        };
        Value {
            bits: low.bits | u8::from(busy) << 7,
            sure: low.sure | u8::from(done) << 7,
        }
    }

    #[cold]
    fn too_soon_after_power_on(&mut self, began: Nanos, findings: &mut Findings) -> bool {
        let early = self
            .starting
            .is_some_and(|(on, rule)| findings.check(rule, began, began - on));
        if !early {
            self.starting = None;
        }
        early
    }

    /// The datasheet's times are maxima, so one good controller may take a write that another loses.
    #[cold]
    fn doubt_effect_of(&mut self, register: Register, byte: u8, settings: Settings) {
        let memory = self.state.address.memory;
        match (register, Instruction::from(byte)) {
            (Register::Data, _) => self.state.doubt(memory),
            (
                _,
                Instruction::FunctionSet {
                    eight_bit,
                    two_lines,
                    ..
                },
            ) => {
                if (eight_bit, two_lines) != (settings.eight_bit, settings.two_lines) {
                    self.lose_step();
                }
                return;
            }
            (_, Instruction::EntryMode { increment, .. }) => {
                return self.direction_sure &= increment == settings.increment;
            }
            (_, Instruction::DisplayControl { .. } | Instruction::ShiftDisplay { .. }) => return,
            (_, Instruction::Clear) => {
                self.direction_sure &= settings.increment;
                self.state.doubt(Memory::Ddram);
            }
            _ => {}
        }
        self.state.address.sure = false;
        self.data_register.sure = 0;
    }

    /// A value that the datasheet leaves open: junk in a simulated module, else the best guess.
    #[inline]
    fn unspecified(&mut self, best_guess: u8) -> Value {
        Value::guess(self.junk.as_mut().map_or(best_guess, |junk| junk.u8(..)))
    }
}
