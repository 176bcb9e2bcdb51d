//! The levels of a capture's signals at one moment.

use std::ops::{BitAnd, BitOr, BitOrAssign};

use hd44780_model::{Line, Lines, Nanos};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sample {
    pub time: Nanos,
    pub high: Signals,
}

impl Sample {
    /// The module's lines that are high.
    #[inline]
    pub fn lines(self) -> Lines {
        self.high.lines()
    }
}

/// D0 to D3, which a 4-bit bus leaves unused.
pub const LOW_NIBBLE: Lines = Lines(Lines::DATA.0 & !Lines::HIGH_NIBBLE.0);
/// E and E2.
pub const ENABLES: Lines = Lines::NONE.with(Line::E, true).with(Line::E2, true);

/// A set of signals: the module's [`Lines`] in their own bits, and three more above them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Signals(u16);

impl Signals {
    pub const NONE: Self = Self(0);
    pub const SDA: Self = Self(1 << 12);
    pub const SCL: Self = Self(1 << 13);
    pub const VCC: Self = Self(1 << 14);
    pub const I2C: Self = Self(Self::SDA.0 | Self::SCL.0);

    /// Whether every one of `others` is in the set.
    #[inline]
    pub fn contains(self, others: Self) -> bool {
        self & others == others
    }

    /// Whether any of `others` is in the set.
    #[inline]
    pub fn meets(self, others: Self) -> bool {
        self & others != Self::NONE
    }

    #[inline]
    pub fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    /// The members that are lines of the module.
    #[inline]
    pub fn lines(self) -> Lines {
        Lines(self.0) & Lines::ALL
    }
}

impl From<Lines> for Signals {
    #[inline]
    fn from(lines: Lines) -> Self {
        Self(lines.0)
    }
}

impl From<Line> for Signals {
    #[inline]
    fn from(line: Line) -> Self {
        Self::from(Lines::from(line))
    }
}

impl BitAnd for Signals {
    type Output = Self;

    #[inline]
    fn bitand(self, others: Self) -> Self {
        Self(self.0 & others.0)
    }
}

impl BitOr for Signals {
    type Output = Self;

    #[inline]
    fn bitor(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }
}

impl BitOrAssign for Signals {
    #[inline]
    fn bitor_assign(&mut self, others: Self) {
        self.0 |= others.0;
    }
}
