//! Watching the strobes and transfers for what the model cannot see.

use hd44780_model::{Line, Lines, Module, Nanos, Spec, Transfer, Value};

use super::{
    activity::Activity,
    reads::ReadChecker,
    slip::{Slip, SlipWatch},
    unknown,
};
use crate::{
    finding::{Code, Findings},
    sample::{Levels, RS_AND_RW, Sample, Signals},
};

const ENABLE_OF_EACH_CONTROLLER: [Line; 2] = [Line::E, Line::E2];
const NIBBLE_PHASE: Code = Code::Rule(hd44780_model::Code::NibblePhase);

pub struct Observer {
    /// Those that the capture has.
    data_lines: Lines,
    slip_watches: [SlipWatch; 2],
    pub transfers: u64,
    pub findings: Findings,
    pub read_checker: ReadChecker,
    pub activity: Activity,
}

/// How the nibbles of a capture pair.
pub enum Phase {
    InStep,
    EndsMidByte,
    Slipped(Slip),
}

impl Observer {
    /// `present` are the signals that the capture has.
    pub fn new(spec: &Spec, present: Signals) -> Self {
        let data_lines = present.lines() & Lines::DATA;
        Self {
            data_lines,
            slip_watches: Default::default(),
            transfers: 0,
            findings: Findings::default(),
            read_checker: ReadChecker::new(data_lines & spec.lines()),
            activity: Activity::default(),
        }
    }

    /// Takes a fall of some `enables` before the model does. `levels` are those just before it.
    #[inline]
    pub fn note_strobe(
        &mut self,
        levels: Levels,
        fall: Sample,
        enables: Lines,
        module: &mut Module,
    ) {
        let lines = levels.high.lines();
        let taken = Signals::from(self.data_lines | RS_AND_RW);
        if levels.undriven_or_unknown().meets(taken) {
            let data_lines = self.data_lines_in_use(lines, module);
            unknown::check_strobe(levels, fall, data_lines, &mut self.findings);
        }
        if lines.has(Line::Rw) {
            self.read_checker
                .note_read_strobe(fall.time, levels, module);
        } else {
            self.read_checker.note_write_strobe(lines);
        }
        self.activity.note_strobe(lines);
        for (enable, watch) in ENABLE_OF_EACH_CONTROLLER.iter().zip(&mut self.slip_watches) {
            if enables.has(*enable) {
                watch.note_strobe(fall.time, lines);
            }
        }
    }

    /// For a read, it gives the byte on the wire.
    #[inline]
    pub fn note_transfer(&mut self, transfer: &Transfer, module: &Module) -> Option<Value> {
        self.transfers += 1;
        if transfer.strobes == 1 {
            self.slip_watches[transfer.controller].restart();
        }
        self.activity.note_transfer(transfer);
        self.read_checker
            .check(transfer, module, &mut self.findings)
    }

    pub fn note_power_change(&mut self) {
        for watch in &mut self.slip_watches {
            watch.restart();
        }
    }

    /// Adds the model's findings to its own. A slip counts only if the model is out of step too.
    pub fn finish(&mut self, module: &Module, end: Nanos) -> Phase {
        self.findings.add_broken_rules(module.findings());
        let states = module.states();
        let holds_a_nibble = states.iter().any(|state| state.held_nibble.is_some());
        let has_mixed_halves = self.findings.count(NIBBLE_PHASE) > 0;
        let slips = self.slip_watches.iter().filter_map(|it| it.first_slip(end));

        match slips.min_by_key(|slip| slip.earliest) {
            Some(slip) if has_mixed_halves => Phase::Slipped(slip),
            Some(slip) if holds_a_nibble => {
                let message = "a nibble had no other half";
                self.findings.raise(NIBBLE_PHASE, slip.earliest, message);
                Phase::Slipped(slip)
            }
            None if holds_a_nibble => Phase::EndsMidByte,
            Some(_) | None => Phase::InStep,
        }
    }

    /// A host with four lines resets the module in 8-bit mode too, but never sends it data so.
    fn data_lines_in_use(&self, lines: Lines, module: &Module) -> Lines {
        let mut takes_eight_bits = false;
        for (enable, state) in ENABLE_OF_EACH_CONTROLLER.into_iter().zip(module.states()) {
            takes_eight_bits |= lines.has(enable) && state.settings.eight_bit;
        }
        let means_eight_bits = module.spec().bus.is_eight_bit() || lines.has(Line::Rs);
        if takes_eight_bits && means_eight_bits {
            self.data_lines
        } else {
            Lines::HIGH_NIBBLE
        }
    }
}
