//! When the controller will take the next transfer.

use crate::{Code, Findings, Kilohertz, Nanos, Profile, Spec, Topic, finding::Rule};

/// The address counter moves this many cycles after the busy flag drops (tADD, datasheet p.25).
const ADDRESS_LAG_CYCLES: f64 = 1.5;

/// A kind of work with its own execution time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Work {
    Instruction,
    Data,
    Home,
    Clear,
}

#[derive(Debug, Clone, Copy)]
struct Cost {
    cycles: f64,
    time: Nanos,
    /// Until the address is the new one.
    address_moves: Nanos,
    /// The same on the slowest oscillator in specification.
    address_sure: Nanos,
    guessed: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Busy {
    costs: [Cost; 4],
    work: Work,
    since: Nanos,
    until: Nanos,
    address_moves_at: Nanos,
    address_sure_at: Nanos,
    slowest_address_lag: Nanos,
    /// The last transfer that the host asked for, whether or not it was lost.
    asked: Option<(Nanos, Work)>,
    /// The shortest gap that a write left after each kind of work.
    shortest_gaps: [Option<Nanos>; 4],
}

impl Busy {
    pub fn new(Spec { profile, fosc, .. }: &Spec) -> Self {
        let Profile { slowest_khz, .. } = profile;
        let cost = |cycles, lag, topic| Cost {
            cycles,
            time: fosc.time_of(cycles),
            address_moves: fosc.time_of(cycles + lag),
            address_sure: slowest_khz
                .time_of(cycles + lag)
                .max(fosc.time_of(cycles + lag)),
            guessed: profile.guesses(topic),
        };
        Self {
            costs: [
                cost(profile.instruction_cycles, 0.0, Topic::InstructionTime),
                cost(profile.data_cycles, ADDRESS_LAG_CYCLES, Topic::DataTime),
                cost(profile.home_cycles, 0.0, Topic::HomeTime),
                cost(profile.clear_cycles, 0.0, Topic::ClearTime),
            ],
            work: Work::Instruction,
            since: Nanos::ZERO,
            until: Nanos::ZERO,
            address_moves_at: Nanos::ZERO,
            address_sure_at: Nanos::ZERO,
            slowest_address_lag: slowest_khz.time_of(ADDRESS_LAG_CYCLES),
            asked: None,
            shortest_gaps: [None; 4],
        }
    }

    /// Begins the power-on reset, which ends at `until`.
    pub fn reset(&mut self, now: Nanos, until: Nanos) {
        (
            self.since,
            self.until,
            self.address_moves_at,
            self.address_sure_at,
        ) = (now, until, now, until);
        self.asked = None;
    }

    #[inline]
    pub fn start(&mut self, now: Nanos, work: Work) {
        let cost = &self.costs[work as usize];
        (self.work, self.since, self.until) = (work, now, now + cost.time);
        (self.address_moves_at, self.address_sure_at) =
            (now + cost.address_moves, now + cost.address_sure);
    }

    /// Believes a real controller that says it is ready, because the datasheet's times are maxima.
    pub fn finish(&mut self, now: Nanos) {
        self.until = self.until.min(now);
        self.address_moves_at = self.address_moves_at.min(now);
        self.address_sure_at = self.address_sure_at.min(now + self.slowest_address_lag);
    }

    #[inline]
    pub fn until(&self) -> Nanos {
        self.until
    }

    pub fn address_has_moved(&self, now: Nanos) -> bool {
        now >= self.address_moves_at
    }

    /// Whether every controller in specification is done by now.
    pub fn surely_done(&self, now: Nanos) -> bool {
        now >= self.address_sure_at
    }

    /// Raises `code`, and returns true, if a transfer that began at `began` met a busy controller.
    #[inline]
    pub fn refuses(&self, began: Nanos, code: Code, findings: &mut Findings) -> bool {
        if began >= self.until {
            return false;
        }
        let what = match self.work {
            Work::Instruction => "the wait after an instruction",
            Work::Data => "the wait after data",
            Work::Home => "the wait after home",
            Work::Clear => "the wait after clear",
        };
        let rule = Rule {
            code,
            what,
            limit: self.until - self.since,
            guessed: self.costs[self.work as usize].guessed,
        };
        findings.check(rule, began, began - self.since)
    }

    /// Notes a transfer for [`Self::slowest_fosc`]. `write_began` is absent for a read.
    #[inline]
    pub fn note(&mut self, write_began: Option<Nanos>, now: Nanos, work: Work) {
        if let (Some(began), Some((at, earlier))) = (write_began, self.asked) {
            let shortest = &mut self.shortest_gaps[earlier as usize];
            *shortest = Some(shortest.map_or(began - at, |gap| gap.min(began - at)));
        }
        self.asked = Some((now, work));
    }

    pub fn slowest_fosc(&self) -> Option<Kilohertz> {
        let needs = self.costs.iter().zip(self.shortest_gaps);
        needs
            .filter_map(|(cost, gap)| Some(Kilohertz::from_cycles(cost.cycles, gap?)))
            .max_by(|a, b| a.0.total_cmp(&b.0))
    }
}
