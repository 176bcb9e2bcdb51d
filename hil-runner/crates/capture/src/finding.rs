//! What is wrong in a capture: the datasheet's rules, and what only a capture can show.

use std::{
    collections::BTreeMap,
    fmt::{self, Display},
};

use hd44780_model::Nanos;

/// So many findings of each kind are kept in full. The rest are counted.
pub const KEPT_PER_CODE: u64 = hd44780_model::Findings::KEPT_PER_CODE;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Code {
    /// A line was neither low nor high when it mattered.
    UnknownLevel,
    /// An I2C address, or a byte to it, was not acknowledged.
    NoAcknowledge,
    /// An I2C transaction ended in the middle of a byte.
    BrokenByte,
    /// An I2C wire stays low.
    StuckBus,
    /// No healthy controller could give this answer to a read.
    ImpossibleAnswer,
    Rule(hd44780_model::Code),
}

impl Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UnknownLevel => "unknown-level",
            Self::NoAcknowledge => "no-acknowledge",
            Self::BrokenByte => "broken-byte",
            Self::StuckBus => "stuck-bus",
            Self::ImpossibleAnswer => "impossible-answer",
            Self::Rule(code) => code.name(),
        })
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub code: Code,
    pub time: Nanos,
    pub message: String,
    /// For a timing rule, the time that was seen and the least that is allowed.
    pub measured: Option<Nanos>,
    pub limit: Option<Nanos>,
}

#[derive(Debug, Clone, Default)]
pub struct Findings {
    kept: Vec<Finding>,
    counts: BTreeMap<Code, u64>,
}

impl Findings {
    /// The first few of each kind, oldest first.
    pub fn kept(&self) -> &[Finding] {
        &self.kept
    }

    /// How often each kind was found, for those that were.
    pub fn counts(&self) -> &BTreeMap<Code, u64> {
        &self.counts
    }

    pub fn count(&self, code: Code) -> u64 {
        self.counts.get(&code).copied().unwrap_or(0)
    }

    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    /// `message` is formatted only if the finding is kept.
    #[cold]
    pub(crate) fn raise(&mut self, code: Code, time: Nanos, message: impl Display) {
        let count = self.counts.entry(code).or_default();
        *count += 1;
        if *count <= KEPT_PER_CODE {
            self.keep(Finding {
                code,
                time,
                message: message.to_string(),
                measured: None,
                limit: None,
            });
        }
    }

    pub(crate) fn add(&mut self, others: Self) {
        for (code, count) in others.counts {
            *self.counts.entry(code).or_default() += count;
        }
        for finding in others.kept {
            let alike = self.kept.iter().filter(|kept| kept.code == finding.code);
            if (alike.count() as u64) < KEPT_PER_CODE {
                self.keep(finding);
            }
        }
    }

    pub(crate) fn add_broken_rules(&mut self, broken: &hd44780_model::Findings) {
        for code in broken.codes() {
            self.counts.insert(Code::Rule(code), broken.count(code));
        }
        for finding in broken.kept() {
            self.keep(Finding {
                code: Code::Rule(finding.code),
                time: finding.time,
                message: finding.message.clone(),
                measured: finding.measured,
                limit: finding.limit,
            });
        }
    }

    fn keep(&mut self, finding: Finding) {
        let place = self.kept.partition_point(|kept| kept.time <= finding.time);
        self.kept.insert(place, finding);
    }
}
