//! Levels that are neither low nor high, where they matter.

use hd44780_model::{Line, Lines, Nanos};

use crate::{
    Warning,
    finding::{Code, Findings},
    sample::{Levels, RS_AND_RW, Sample, Signals},
};

/// Raises a finding for each spell in which a line that marks time, such as E or SCL, is unknown.
/// Anything may have happened in it.
pub struct ClockWatch {
    clocks: Signals,
    /// All that the capture has.
    present: Signals,
    /// The clocks that have been low or high. Until then, the capture has not begun.
    seen: Signals,
    unknown: Signals,
    /// When every signal lost its level. That is a finding only if the capture goes on afterwards,
    /// since it is also how a recording stops.
    no_data_since: Option<Nanos>,
}

impl ClockWatch {
    pub fn new(clocks: Signals, present: Signals) -> Self {
        Self {
            clocks,
            present,
            seen: Signals::NONE,
            unknown: Signals::NONE,
            no_data_since: None,
        }
    }

    /// `unknown` are the signals with no level from `time` on.
    #[inline]
    pub fn push(&mut self, time: Nanos, unknown: Signals, findings: &mut Findings) {
        if let Some(since) = self.no_data_since.take() {
            report(since, self.seen, findings);
        }
        let newly_unknown = (unknown & self.seen).without(self.unknown);
        if newly_unknown != Signals::NONE {
            if unknown.contains(self.present) {
                self.no_data_since = Some(time);
            } else {
                report(time, newly_unknown, findings);
            }
        }
        self.unknown = unknown;
        self.seen |= (self.clocks & self.present).without(unknown);
    }

    pub fn warning_at_end(&self) -> Option<Warning> {
        let since = self.no_data_since?;
        Some(Warning::EndsWithNoData { since })
    }
}

fn report(time: Nanos, clocks: Signals, findings: &mut Findings) {
    let message = format_args!("{clocks} had no known level, so traffic may be missing");
    findings.raise(Code::UnknownLevel, time, message);
}

/// Checks the levels that a fall of E took. `data_lines` are those that carried the transfer.
#[cold]
pub fn check_strobe(levels: Levels, fall: Sample, data_lines: Lines, findings: &mut Findings) {
    let is_read = levels.high.lines().has(Line::Rw);
    // In a read, floating data lines only mean that the capture has no controller in it.
    let driven_by_host = if is_read {
        RS_AND_RW
    } else {
        RS_AND_RW | data_lines
    };
    let unknown = levels.unknown & (RS_AND_RW | data_lines).into();
    let floating = levels.floating & driven_by_host.into();

    if unknown != Signals::NONE {
        let message = format_args!("{unknown} had no known level when E fell");
        findings.raise(Code::UnknownLevel, fall.time, message);
    } else if floating != Signals::NONE {
        let message = format_args!("nothing drove {floating} when E fell");
        findings.raise(Code::UnknownLevel, fall.time, message);
    }
}
