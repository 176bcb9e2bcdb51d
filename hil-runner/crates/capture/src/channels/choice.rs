//! Choosing among the channels that could be a signal: those that belong together are taken.

use std::cmp::Reverse;

use super::{
    ChannelError, Tap, Variable,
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
}

/// How likely a set is to be the module's pins. The first field counts before the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SetRank {
    /// How many of the channels that the user has mapped are in it.
    mapped: usize,
    is_whole: bool,
    mention: Mention,
    needed_signals: usize,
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
                is_whole: signals.contains(needed),
                mention: Mention::of(first),
                needed_signals: (signals & needed).members().count(),
                depth: Reverse(first.depth),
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
        }
    }

    /// For a signal that the bus cannot do without.
    pub fn needed(&self, signal: Signals) -> Result<Option<Tap>, ChannelError> {
        self.choose(signal, |_| true)
    }

    /// For one that it can, so a channel is taken only if it belongs with the rest.
    pub fn optional(&self, signal: Signals) -> Result<Option<Tap>, ChannelError> {
        self.choose(signal, |candidate| self.belongs(candidate))
    }

    fn belongs(&self, candidate: &Candidate) -> bool {
        // Somebody clipped each of an analyser's inputs on. A simulator dumps a whole design.
        let was_clipped_on = self.origin == Origin::Analyser;
        let names_are_mixed = !self.best_sets_are_whole;
        let affixes = &candidate.affixes;
        match self.nearness(candidate) {
            Nearness::SameSet => true,
            Nearness::SameScope if affixes.is_only_lcd() => true,
            Nearness::SameScope if affixes.family.is_empty() => was_clipped_on || names_are_mixed,
            Nearness::SameScope => was_clipped_on && names_are_mixed,
            Nearness::Elsewhere => false,
        }
    }

    fn choose(
        &self,
        signal: Signals,
        is_allowed: impl Fn(&Candidate) -> bool,
    ) -> Result<Option<Tap>, ChannelError> {
        let mut rivals: Vec<&Candidate> = self.candidates.iter().collect();
        rivals.retain(|candidate| candidate.tap.signal == signal && is_allowed(candidate));
        let best = rivals.iter().map(|rival| self.rank(rival)).max();
        rivals.retain(|rival| Some(self.rank(rival)) == best);

        let Some(first) = rivals.first() else {
            return Ok(None);
        };
        let mut channels = rivals.iter().map(|rival| rival.tap.channel);
        if channels.all(|channel| channel.is_same_wire(first.tap.channel, self.variables)) {
            return Ok(Some(first.tap));
        }
        let names = rivals
            .iter()
            .map(|rival| rival.tap.channel.name(self.variables));
        Err(ChannelError::SeveralFit {
            signal,
            channels: names.collect(),
        })
    }

    fn rank(&self, candidate: &Candidate) -> (Nearness, Mention, Reverse<usize>, Direction) {
        (
            self.nearness(candidate),
            Mention::of(candidate),
            Reverse(candidate.depth),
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
