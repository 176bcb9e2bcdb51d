//! Choosing among the channels that could be a signal: those that belong together are taken.

use std::cmp::Reverse;

use hd44780_model::{Line, Lines};

use super::{
    Channel, ChannelError, Tap, Variable,
    candidate::Candidate,
    name::{Direction, mentions_lcd},
};
use crate::{readers::Origin, sample::Signals};

/// How many of the sets that rank equally are compared. More than one is nearly always refused.
const MOST_EQUAL_SETS: usize = 16;

pub struct Chooser<'a> {
    variables: &'a [Variable],
    /// With those of one set next to each other.
    candidates: &'a [Candidate],
    origin: Origin,
    /// One member of each of the best sets.
    best_sets: Vec<&'a Candidate>,
    best_sets_are_whole: bool,
    best_sets_have_control_lines: bool,
}

/// How likely a set is to be the module's pins. The first field counts before the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SetRank {
    /// How many of the channels that the user has mapped are in it.
    mapped: usize,
    /// RS and E under like names are the surest sign, since any design has data.
    has_control_lines: bool,
    mention: Mention,
    is_whole: bool,
    needed_signals: usize,
    has_rw: bool,
    /// The outermost scope is where a design's pins are.
    depth: Reverse<usize>,
}

/// Where a name says that it is an LCD's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mention {
    Nowhere,
    InScope,
    InName,
}

impl Mention {
    fn of(candidate: &Candidate) -> Self {
        if mentions_lcd(&candidate.affixes.family) {
            Self::InName
        } else if mentions_lcd(&candidate.scope) {
            Self::InScope
        } else {
            Self::Nowhere
        }
    }
}

/// How near a channel is to the best set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Nearness {
    Elsewhere,
    SameScope,
    SameSet,
}

impl<'a> Chooser<'a> {
    /// `mapped` are the user's own choices, as their names would have been read.
    pub fn new(
        variables: &'a [Variable],
        candidates: &'a [Candidate],
        mapped: &[Candidate],
        needed: Signals,
        origin: Origin,
    ) -> Self {
        let mut ranked = Vec::new();
        for set in candidates.chunk_by(|a, b| a.set() == b.set()) {
            let first = &set[0];
            let signals: Signals = set.iter().map(|member| member.tap.signal).collect();
            if !signals.meets(needed) && needed != Signals::NONE {
                continue;
            }
            let mapped = mapped.iter().filter(|other| other.set() == first.set());
            let rank = SetRank {
                mapped: mapped.count(),
                has_control_lines: signals.contains(needed.without(Lines::DATA.into())),
                is_whole: signals.contains(needed),
                has_rw: signals.contains(Line::Rw.into()),
                mention: Mention::of(first),
                needed_signals: (signals & needed).members().count(),
                depth: Reverse(variables[first.tap.channel.variable].depth()),
            };
            ranked.push((rank, first));
        }
        let best = ranked.iter().map(|(rank, _)| *rank).max();
        ranked.retain(|(rank, _)| Some(*rank) == best);
        ranked.truncate(MOST_EQUAL_SETS);
        Self {
            variables,
            candidates,
            origin,
            best_sets: ranked.into_iter().map(|(_, first)| first).collect(),
            best_sets_are_whole: best.is_some_and(|rank| rank.is_whole),
            best_sets_have_control_lines: best.is_some_and(|rank| rank.has_control_lines),
        }
    }

    /// For a signal that the bus cannot do without.
    pub fn needed(&self, signal: Signals) -> Result<Tap, ChannelError> {
        let is_data = signal.lines().meets(Lines::DATA);
        let chosen = self.choose(signal, |candidate| is_data || self.may_control(candidate))?;
        let chosen = chosen.ok_or(ChannelError::Missing(signal))?;
        // Data that is called the LCD's may be the pins, and the set's own only an input.
        if is_data && Mention::of(chosen) != Mention::InName {
            let is_rival = |it: &Candidate| it.scope == chosen.scope && it.affixes.is_only_lcd();
            if let Some(rival) = self.choose(signal, is_rival)? {
                self.only_one_of(signal, &[chosen, rival])?;
            }
        }
        Ok(chosen.tap)
    }

    /// For one that it can, so a channel is taken only if it belongs with `enable` and the rest.
    pub fn optional(&self, signal: Signals, enable: Channel) -> Result<Option<Tap>, ChannelError> {
        let scope = &self.variables[enable.variable].scope;
        let chosen = self.choose(signal, |it| it.scope == *scope && self.belongs(it))?;
        Ok(chosen.map(|candidate| candidate.tap))
    }

    /// For one of D0 to D3, which are named as `d4` is.
    pub fn low_data(&self, signal: Signals, d4: Tap) -> Result<Option<Tap>, ChannelError> {
        let d4 = self.candidates.iter().find(|it| it.tap == d4);
        let is_like_d4 = |it: &Candidate| d4.is_some_and(|d4| d4.set() == it.set());
        let chosen = self.choose(signal, |it| is_like_d4(it) || self.names_may_be_anything())?;
        Ok(chosen.map(|candidate| candidate.tap))
    }

    /// Somebody clipped each of an analyser's inputs on, and may have named each in its own way. A
    /// simulator dumps a whole design.
    fn names_may_be_anything(&self) -> bool {
        self.origin == Origin::Analyser && !self.best_sets_are_whole
    }

    /// A design has many enables, and few are an LCD's.
    fn may_control(&self, candidate: &Candidate) -> bool {
        let is_bare_or_lcd =
            candidate.affixes.family.is_empty() || Mention::of(candidate) == Mention::InName;
        match self.nearness(candidate) {
            Nearness::SameSet => true,
            Nearness::SameScope => is_bare_or_lcd || self.names_may_be_anything(),
            Nearness::Elsewhere => self.best_sets.is_empty(),
        }
    }

    fn belongs(&self, candidate: &Candidate) -> bool {
        let affixes = &candidate.affixes;
        match self.nearness(candidate) {
            Nearness::SameSet => true,
            Nearness::SameScope if affixes.is_only_lcd() => true,
            Nearness::SameScope if affixes.family.is_empty() => !self.has_own_rs(candidate),
            Nearness::SameScope => self.names_may_be_anything(),
            Nearness::Elsewhere => false,
        }
    }

    /// Whether its set is another bus, such as a design's inputs.
    fn has_own_rs(&self, candidate: &Candidate) -> bool {
        let is_own_rs =
            |it: &Candidate| it.tap.signal == Line::Rs.into() && it.set() == candidate.set();
        self.best_sets_have_control_lines && self.candidates.iter().any(is_own_rs)
    }

    fn choose(
        &self,
        signal: Signals,
        is_allowed: impl Fn(&Candidate) -> bool,
    ) -> Result<Option<&'a Candidate>, ChannelError> {
        let fits = |candidate: &&Candidate| candidate.tap.signal == signal && is_allowed(candidate);
        let mut rivals: Vec<&Candidate> = self.candidates.iter().filter(fits).collect();
        let best = rivals.iter().map(|rival| self.rank(rival)).max();
        rivals.retain(|rival| Some(self.rank(rival)) == best);
        self.only_one_of(signal, &rivals)?;
        Ok(rivals.first().copied())
    }

    /// Fails unless they are all one wire.
    fn only_one_of(&self, signal: Signals, rivals: &[&Candidate]) -> Result<(), ChannelError> {
        let channels: Vec<_> = rivals.iter().map(|rival| rival.tap.channel).collect();
        if channels
            .array_windows()
            .all(|[a, b]| a.is_same_wire(*b, self.variables))
        {
            return Ok(());
        }
        let names = channels.iter().map(|channel| channel.name(self.variables));
        Err(ChannelError::SeveralFit {
            signal,
            channels: names.collect(),
        })
    }

    fn rank(&self, candidate: &Candidate) -> (Nearness, Mention, Reverse<usize>, Direction) {
        (
            self.nearness(candidate),
            Mention::of(candidate),
            Reverse(self.variables[candidate.tap.channel.variable].depth()),
            candidate.affixes.direction,
        )
    }

    fn nearness(&self, candidate: &Candidate) -> Nearness {
        let sets = &self.best_sets;
        if sets.iter().any(|member| member.set() == candidate.set()) {
            Nearness::SameSet
        } else if sets.iter().any(|member| member.scope == candidate.scope) {
            Nearness::SameScope
        } else {
            Nearness::Elsewhere
        }
    }
}
