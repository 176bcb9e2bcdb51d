//! Holds the edges at one controller's pins to the bus timing (datasheet p.49 and p.52).

use super::interface::Access;
use crate::{Code, Findings, Lines, Nanos, Spec, Topic, finding::Rule};

/// Is told of each edge, and raises a finding if it came too soon after another.
#[derive(Debug, Clone)]
pub(super) struct TimingChecker {
    rules: Rules,
    last: LastEdges,
}

#[derive(Debug, Clone)]
struct Rules {
    e_cycle: Rule,
    e_pulse_width: Rule,
    address_setup: Rule,
    address_hold: Rule,
    data_setup: Rule,
    data_hold: Rule,
    read_delay: Rule,
}

/// When each kind of edge last came, if it has since power-on.
#[derive(Debug, Clone, Default)]
struct LastEdges {
    e_rose: Option<Nanos>,
    e_fell: Option<Fall>,
    address_changed: Option<Nanos>,
    data_changed: Option<Nanos>,
}

#[derive(Debug, Clone, Copy)]
struct Fall {
    time: Nanos,
    /// What it ended.
    access: Access,
}

impl Rules {
    fn new(spec: &Spec) -> Self {
        let timing = spec.profile.bus_timing(spec.supply);
        let guessed = spec.profile.guesses(Topic::BusTiming);
        Self {
            e_cycle: Rule {
                code: Code::ECycle,
                what: "the period of E",
                limit: timing.e_cycle,
                guessed,
            },
            e_pulse_width: Rule {
                code: Code::EPulseWidth,
                what: "the width of the E pulse",
                limit: timing.e_pulse_width,
                guessed,
            },
            address_setup: Rule {
                code: Code::AddressSetup,
                what: "the set-up time of RS and RW",
                limit: timing.address_setup,
                guessed,
            },
            address_hold: Rule {
                code: Code::AddressHold,
                what: "the hold time of RS and RW",
                limit: timing.address_hold,
                guessed,
            },
            data_setup: Rule {
                code: Code::DataSetup,
                what: "the data set-up time",
                limit: timing.data_setup,
                guessed,
            },
            data_hold: Rule {
                code: Code::DataHold,
                what: "the data hold time",
                limit: timing.data_hold,
                guessed,
            },
            read_delay: Rule {
                code: Code::ReadTooEarly,
                what: "the wait before sampling",
                limit: timing.read_delay,
                guessed,
            },
        }
    }
}

impl TimingChecker {
    pub fn new(spec: &Spec) -> Self {
        Self {
            rules: Rules::new(spec),
            last: LastEdges::default(),
        }
    }

    pub fn forget_edges(&mut self) {
        self.last = LastEdges::default();
    }

    /// From the rise of E until read data is valid.
    pub fn read_delay(&self) -> Nanos {
        self.rules.read_delay.limit
    }

    #[inline]
    pub fn e_rose(&mut self, now: Nanos, findings: &mut Findings) {
        if let Some(changed) = self.last.address_changed {
            findings.check(&self.rules.address_setup, changed, now);
        }
        if let Some(rose) = self.last.e_rose {
            findings.check(&self.rules.e_cycle, rose, now);
        }
        self.last.e_rose = Some(now);
    }

    #[inline]
    pub fn e_fell(&mut self, rose: Nanos, now: Nanos, access: Access, findings: &mut Findings) {
        findings.check(&self.rules.e_pulse_width, rose, now);
        self.last.e_fell = Some(Fall { time: now, access });
    }

    /// Checks the data lines as a fall of E writes them.
    #[inline]
    pub fn data_written(&self, now: Nanos, floating: Lines, findings: &mut Findings) {
        if floating.meets(Lines::HIGH_NIBBLE) {
            let message = "a write was strobed while data lines were floating";
            findings.raise(Code::DataSetup, now, message);
        } else if let Some(changed) = self.last.data_changed {
            findings.check(&self.rules.data_setup, changed, now);
        }
    }

    #[inline]
    pub fn address_changed_during_pulse(&mut self, now: Nanos, findings: &mut Findings) {
        findings.raise(Code::AddressHold, now, "RS or RW changed while E was high");
        self.last.address_changed = Some(now);
    }

    #[inline]
    pub fn address_changed_between_pulses(&mut self, now: Nanos, findings: &mut Findings) {
        if let Some(fall) = self.last.e_fell {
            findings.check(&self.rules.address_hold, fall.time, now);
        }
        self.last.address_changed = Some(now);
    }

    #[inline]
    pub fn data_changed_during_pulse(&mut self, now: Nanos) {
        self.last.data_changed = Some(now);
    }

    #[inline]
    pub fn data_changed_between_pulses(&mut self, now: Nanos, findings: &mut Findings) {
        if let Some(fall) = self.last.e_fell
            && fall.access == Access::Write
        {
            findings.check(&self.rules.data_hold, fall.time, now);
        }
        self.last.data_changed = Some(now);
    }

    /// Checks a sample that the host takes in a read whose pulse began at `rose`.
    pub fn data_sampled(&self, rose: Nanos, now: Nanos, findings: &mut Findings) {
        findings.check(&self.rules.read_delay, rose, now);
    }
}
