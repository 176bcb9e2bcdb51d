//! Levels that are neither low nor high, where they matter.

use hd44780_model::{Line, Lines, Nanos};

use crate::{
    finding::{Code, Findings},
    sample::{Levels, Sample, Signals},
};

/// Raises a finding for each spell in which a line that marks time, such as E or SCL, is unknown.
/// Anything may have happened in it.
pub struct ClockWatch {
    clocks: Signals,
    /// Those that have been low or high. Until then, the capture has not begun.
    seen: Signals,
    /// A spell counts once the capture goes on after its start, since one may end with no data.
    unreported: Option<(Nanos, Signals)>,
    unknown: Signals,
}

impl ClockWatch {
    pub fn new(clocks: Signals) -> Self {
        Self {
            clocks,
            seen: Signals::NONE,
            unreported: None,
            unknown: Signals::NONE,
        }
    }

    /// `unknown` are the signals with no level from `time` on.
    #[inline]
    pub fn push(&mut self, time: Nanos, unknown: Signals, findings: &mut Findings) {
        if let Some((since, clocks)) = self.unreported.take() {
            let message = format_args!("{clocks} had no known level, so traffic may be missing");
            findings.raise(Code::UnknownLevel, since, message);
        }
        let newly_unknown = (unknown & self.seen).without(self.unknown);
        if newly_unknown != Signals::NONE {
            self.unreported = Some((time, newly_unknown));
        }
        self.unknown = unknown;
        self.seen |= self.clocks.without(unknown);
    }
}

/// Checks the levels that a fall of E took. `data_lines` are those that carried the transfer.
#[cold]
pub fn check_strobe(levels: Levels, fall: Sample, data_lines: Lines, findings: &mut Findings) {
    let address = Lines::from(Line::Rs).with(Line::Rw, true);
    let is_read = levels.high.lines().has(Line::Rw);
    // In a read, floating data lines only mean that the capture has no controller in it.
    let driven_by_host = if is_read {
        address
    } else {
        address | data_lines
    };
    let unknown = levels.unknown & (address | data_lines).into();
    let floating = levels.floating & driven_by_host.into();

    if unknown != Signals::NONE {
        let message = format_args!("{unknown} had no known level when E fell");
        findings.raise(Code::UnknownLevel, fall.time, message);
    } else if floating != Signals::NONE {
        let message = format_args!("nothing drove {floating} when E fell");
        findings.raise(Code::UnknownLevel, fall.time, message);
    }
}
