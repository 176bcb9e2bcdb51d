//! Broken rules of the datasheet.

use std::fmt;

use crate::{Nanos, parse::named_enum};

named_enum! {
    /// The rule that a finding breaks.
    Code as "finding code" {
        /// A write came too soon after power-on.
        PowerOnWait = "power-on-wait",
        /// The three function sets that reset the controller were too close together.
        InitWait = "init-wait",
        /// A write met a busy controller, and was lost.
        WriteWhileBusy = "write-while-busy",
        /// E was high too briefly.
        EPulseWidth = "e-pulse-width",
        /// E rose again too soon.
        ECycle = "e-cycle",
        /// RS or RW changed too shortly before E rose.
        AddressSetup = "address-setup",
        /// RS or RW changed while E was high, or too soon after it fell.
        AddressHold = "address-hold",
        /// Written data changed too shortly before E fell, or was floating.
        DataSetup = "data-setup",
        /// Written data changed too soon after E fell.
        DataHold = "data-hold",
        /// The host sampled before the data was valid, or read data from a busy controller.
        ReadTooEarly = "read-too-early",
        /// Two devices drove the data lines at once.
        BusContention = "bus-contention",
        /// RS or RW differed between the two halves of a byte.
        NibblePhase = "nibble-phase",
        /// A DDRAM address that the present line mode does not have.
        InvalidAddress = "invalid-address",
        /// Data was read with no address set since the last write, clear or home.
        InvalidRead = "invalid-read",
    }
}

/// One breach of one rule.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The rule.
    pub code: Code,
    /// When it was broken.
    pub time: Nanos,
    /// What happened, with the figures.
    pub message: String,
    /// For a timing rule, the time that was seen.
    pub measured: Option<Nanos>,
    /// For a timing rule, the least time allowed.
    pub limit: Option<Nanos>,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}: {}", self.code, self.time, self.message)
    }
}

/// A count of all findings, and the first few of each kind, so that memory stays flat on a long
/// capture.
#[derive(Debug, Clone, Default)]
pub struct Findings {
    kept: Vec<Finding>,
    counts: [u64; Code::ALL.len()],
    /// How far a measured time may be from the true one.
    pub(crate) resolution: Nanos,
}

/// A least time, and what it is the time of.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rule {
    pub code: Code,
    pub what: &'static str,
    pub limit: Nanos,
    /// Whether no source confirms the limit for this controller.
    pub guessed: bool,
}

impl Findings {
    /// How many findings of each kind are kept in full.
    pub const KEPT_PER_CODE: u64 = 5;

    /// The findings that were kept, oldest first.
    pub fn kept(&self) -> &[Finding] {
        &self.kept
    }

    /// How often a rule was broken.
    pub fn count(&self, code: Code) -> u64 {
        self.counts[code as usize]
    }

    /// The rules that were broken.
    pub fn codes(&self) -> Vec<Code> {
        Code::ALL
            .iter()
            .copied()
            .filter(|code| self.count(*code) > 0)
            .collect()
    }

    /// Hands over the findings, and keeps the resolution.
    pub(crate) fn take(&mut self) -> Self {
        let empty = Self {
            resolution: self.resolution,
            ..Self::default()
        };
        std::mem::replace(self, empty)
    }

    /// Counts a finding, and returns it if it is kept. Only then is `message` formatted.
    #[cold]
    pub(crate) fn raise(
        &mut self,
        code: Code,
        time: Nanos,
        message: impl fmt::Display,
    ) -> Option<&mut Finding> {
        self.counts[code as usize] += 1;
        if self.count(code) > Self::KEPT_PER_CODE {
            return None;
        }
        self.kept.push(Finding {
            code,
            time,
            message: message.to_string(),
            measured: None,
            limit: None,
        });
        self.kept.last_mut()
    }

    /// Raises a finding, and returns true, if the time from `since` to `now` is provably under the
    /// rule's limit.
    #[inline]
    pub(crate) fn check(&mut self, rule: &Rule, since: Nanos, now: Nanos) -> bool {
        let measured = now - since;
        // The first test follows from the second, but is cheaper and nearly always settles it.
        let broken = measured < rule.limit && measured + self.resolution < rule.limit;
        if broken {
            self.raise_too_short(rule, now, measured);
        }
        broken
    }

    #[cold]
    fn raise_too_short(&mut self, rule: &Rule, time: Nanos, measured: Nanos) {
        let Rule { what, limit, .. } = *rule;
        let caveat = if rule.guessed {
            " (a guess for this controller)"
        } else {
            ""
        };
        let message = format_args!("{what} was {measured}; the least allowed is {limit}{caveat}");
        if let Some(finding) = self.raise(rule.code, time, message) {
            finding.measured = Some(measured);
            finding.limit = Some(limit);
        }
    }
}
