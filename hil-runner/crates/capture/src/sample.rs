//! The levels of a capture's signals at one moment.

use std::{
    fmt::{self, Display},
    hint::select_unpredictable,
    ops::{BitAnd, BitOr, BitOrAssign},
};

use hd44780_model::{Line, Lines, Nanos};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sample {
    pub time: Nanos,
    pub levels: Levels,
}

impl Sample {
    /// The module's lines that are high.
    #[inline]
    pub fn lines(self) -> Lines {
        self.levels.high.lines()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Low,
    High,
    Floating,
    Unknown,
}

impl Level {
    /// Takes the nine values of VHDL's `std_logic`, which include Verilog's four.
    #[inline]
    pub fn from_letter(letter: u8) -> Option<Self> {
        LEVELS_BY_LETTER[usize::from(letter)]
    }
}

/// A table, since a processor cannot foresee which way a `match` on a level will go.
const LEVELS_BY_LETTER: [Option<Level>; 256] = {
    let mut table = [None; 256];
    let mut letter = 0;
    while letter < table.len() {
        table[letter] = match (letter as u8).to_ascii_uppercase() {
            b'0' | b'L' => Some(Level::Low),
            b'1' | b'H' => Some(Level::High),
            b'Z' => Some(Level::Floating),
            b'X' | b'U' | b'W' | b'-' => Some(Level::Unknown),
            _ => None,
        };
        letter += 1;
    }
    table
};

/// The level of every signal.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Levels {
    /// An unknown signal stays here as it last was.
    pub high: Signals,
    pub floating: Signals,
    pub unknown: Signals,
}

impl Levels {
    pub fn known(high: Signals) -> Self {
        Self {
            high,
            ..Self::default()
        }
    }

    /// How `signals` are before a file has given them any level.
    pub fn unknown(signals: Signals) -> Self {
        Self {
            unknown: signals,
            ..Self::default()
        }
    }

    #[inline]
    pub fn set(&mut self, signals: Signals, level: Level) {
        let only_if = |wanted| select_unpredictable(level == wanted, signals, Signals::NONE);
        let floating = only_if(Level::Floating);
        let unknown = only_if(Level::Unknown);
        // A floating line rests on a pull-up, but E has none (datasheet p.54).
        let high = only_if(Level::High) | floating.without(ENABLES.into()) | (self.high & unknown);

        self.high = self.high.without(signals) | high;
        self.floating = self.floating.without(signals) | floating;
        self.unknown = self.unknown.without(signals) | unknown;
    }

    /// The signals that are neither low nor high.
    #[inline]
    pub fn undriven_or_unknown(self) -> Signals {
        self.floating | self.unknown
    }
}

/// D0 to D3, which a 4-bit bus leaves unused.
pub const LOW_NIBBLE: Lines = Lines(Lines::DATA.0 & !Lines::HIGH_NIBBLE.0);
pub const RS_AND_RW: Lines = Lines::NONE.with(Line::Rs, true).with(Line::Rw, true);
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

    /// The members one by one, the control lines before the data lines.
    pub fn members(self) -> impl Iterator<Item = Self> {
        let lines = Lines::CONTROL.iter().chain(Lines::DATA.iter());
        let all = lines
            .map(Self::from)
            .chain([Self::SDA, Self::SCL, Self::VCC]);
        all.filter(move |signal| self.contains(*signal))
    }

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

/// The members' names, with commas between them.
impl Display for Signals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = Vec::new();
        for signal in self.members() {
            match signal {
                Self::SDA => names.push("SDA"),
                Self::SCL => names.push("SCL"),
                Self::VCC => names.push("VCC"),
                line => names.extend(line.lines().iter().map(Line::name)),
            }
        }
        f.write_str(&names.join(", "))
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

impl FromIterator<Signals> for Signals {
    fn from_iter<T: IntoIterator<Item = Self>>(sets: T) -> Self {
        sets.into_iter().fold(Self::NONE, BitOr::bitor)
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
