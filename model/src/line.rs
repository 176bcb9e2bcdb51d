//! The module's signal lines, and what a host does to them.

use std::ops;

use crate::parse::named_enum;

named_enum! {
    /// One signal on the module's header. `E2` exists only on 40x4 glass.
    Line as "line" {
        D0 = "D0",
        D1 = "D1",
        D2 = "D2",
        D3 = "D3",
        D4 = "D4",
        D5 = "D5",
        D6 = "D6",
        D7 = "D7",
        Rs = "RS",
        Rw = "RW",
        E = "E",
        E2 = "E2",
    }
}

impl Line {
    /// The line's bit in a set of [`Lines`].
    #[inline]
    const fn mask(self) -> u16 {
        1 << self as u16
    }
}

/// A set of lines: D0 to D7 in bits 0 to 7, then RS, RW, E and E2.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Lines(pub u16);

impl Lines {
    /// No line.
    pub const NONE: Self = Self(0);
    /// D0 to D7.
    pub const DATA: Self = Self(0x00FF);
    /// D4 to D7, the data lines of a 4-bit bus.
    pub const HIGH_NIBBLE: Self = Self(0x00F0);
    /// RS, RW, E and E2.
    pub const CONTROL: Self = Self(0x0F00);
    /// Every line.
    pub const ALL: Self = Self(0x0FFF);
    /// RS and RW.
    pub(crate) const ADDRESS: Self = Self(Line::Rs.mask() | Line::Rw.mask());
    /// E and E2.
    pub(crate) const ENABLES: Self = Self(Line::E.mask() | Line::E2.mask());
    /// The controller pulls these up; E has no pull-up (datasheet p.54).
    pub(crate) const PULLED_UP: Self = Self(Self::DATA.0 | Self::ADDRESS.0);

    /// Whether `line` is in the set.
    #[inline]
    pub const fn has(self, line: Line) -> bool {
        self.0 & line.mask() != 0
    }

    /// Whether the sets share a line.
    #[inline]
    pub const fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The set with `line` put in or taken out.
    #[inline]
    #[must_use]
    pub const fn with(self, line: Line, member: bool) -> Self {
        if member {
            Self(self.0 | line.mask())
        } else {
            Self(self.0 & !line.mask())
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, line: Line) {
        self.0 |= line.mask();
    }

    /// These lines, but with those in `mask` as they are in `other`.
    #[inline]
    pub(crate) fn overlay(self, mask: Self, other: Self) -> Self {
        (self & !mask) | (other & mask)
    }

    /// D7 to D0 as a byte.
    #[inline]
    pub const fn data(self) -> u8 {
        self.0 as u8
    }

    /// The members, from D0 up.
    pub fn iter(self) -> impl Iterator<Item = Line> {
        Line::ALL
            .iter()
            .copied()
            .filter(move |line| self.has(*line))
    }
}

impl From<Line> for Lines {
    #[inline]
    fn from(line: Line) -> Self {
        Self(line.mask())
    }
}

macro_rules! set_operator {
    ($trait:ident, $method:ident) => {
        impl ops::$trait for Lines {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(ops::$trait::$method(self.0, other.0))
            }
        }
    };
}

set_operator!(BitAnd, bitand);
set_operator!(BitOr, bitor);
set_operator!(BitXor, bitxor);

impl ops::Not for Lines {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

/// What the host does to each line. A line that is `high` but not `driven` is pulled up weakly, as
/// by an open-drain pin or a PCF8574. A line that is neither floats.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Pins {
    /// Lines that the host drives or pulls high.
    pub high: Lines,
    /// Lines that the host drives hard, either way.
    pub driven: Lines,
}

impl Pins {
    /// The control lines driven low and the data lines floating.
    pub const IDLE: Self = Self {
        high: Lines::NONE,
        driven: Lines::CONTROL,
    };

    /// Drives `lines`: high where they are in `high`, else low.
    #[inline]
    #[must_use]
    pub fn drive(self, lines: Lines, high: Lines) -> Self {
        Self {
            high: self.high.overlay(lines, high),
            driven: self.driven | lines,
        }
    }

    /// Lets `lines` float.
    #[inline]
    #[must_use]
    pub fn release(self, lines: Lines) -> Self {
        Self {
            high: self.high & !lines,
            driven: self.driven & !lines,
        }
    }

    /// Pulls `lines` up weakly.
    #[inline]
    #[must_use]
    pub fn pull_up(self, lines: Lines) -> Self {
        Self {
            high: self.high | lines,
            driven: self.driven & !lines,
        }
    }

    /// The high lines when nothing else is connected, so that floating ones keep their `charge`.
    #[inline]
    pub(crate) fn levels_with(self, charge: Lines) -> Lines {
        self.high | (self.floating() & charge)
    }

    /// The lines that are driven low.
    #[inline]
    pub(crate) fn low(self) -> Lines {
        self.driven & !self.high
    }

    #[inline]
    pub(crate) fn floating(self) -> Lines {
        !(self.driven | self.high)
    }
}
