//! Which channel of a capture is which signal.

use hd44780_model::{Line, Lines};

use crate::sample::{LOW_NIBBLE, Signals};

/// Words that people put before or after a signal's name.
const DECORATIONS: [&str; 4] = ["lcd", "hd44780", "i2c", "pin"];
/// What may come before the number of a data line. A longer one comes before its own beginning.
const DATA_PREFIXES: [&str; 3] = ["data", "db", "d"];

#[derive(Debug, thiserror::Error)]
pub enum ChannelError {
    #[error("--map {0} is not LINE=CHANNEL")]
    NotAPair(String),
    #[error("--map {0} does not name a line and one of the channels")]
    UnknownPair(String),
    #[error("has no channel for {}, and no SDA and SCL", names_of(*.0))]
    MissingLines(Lines),
}

fn names_of(lines: Lines) -> String {
    let names: Vec<_> = lines.iter().map(Line::name).collect();
    names.join(", ")
}

/// What each channel of a capture carries: either the module's lines, or I2C.
#[derive(Debug)]
pub struct ChannelMap {
    by_channel: Vec<Signals>,
}

impl ChannelMap {
    /// Follows the user's `LINE=CHANNEL` pairs, and for the rest goes by the channels' names.
    pub fn assign(names: &[String], pairs: &[String]) -> Result<Self, ChannelError> {
        let mut map = Self {
            by_channel: vec![Signals::NONE; names.len()],
        };
        for pair in pairs {
            let assignment = Assignment::parse(pair, names)?;
            map.by_channel[assignment.channel] |= assignment.signal;
        }
        map.assign_by_name(names);
        map.renumber_lone_nibble();
        map.keep_one_bus()?;
        Ok(map)
    }

    /// The signals of each channel, in the file's order. An unused channel has none.
    pub fn by_channel(&self) -> &[Signals] {
        &self.by_channel
    }

    /// The signals that some channel carries.
    pub fn present(&self) -> Signals {
        let mut present = Signals::NONE;
        for signals in &self.by_channel {
            present |= *signals;
        }
        present
    }

    pub fn is_i2c(&self) -> bool {
        self.present().contains(Signals::I2C)
    }

    /// Of several channels whose names mean one signal, the first gets it.
    fn assign_by_name(&mut self, names: &[String]) {
        let mut taken = self.present();
        // Analysers call their own inputs D0 to D7, so once data lines are mapped those names mean
        // nothing.
        if taken.lines().meets(Lines::DATA) {
            taken |= Signals::from(LOW_NIBBLE);
        }
        for (name, signals) in names.iter().zip(&mut self.by_channel) {
            if *signals == Signals::NONE
                && let Some(signal) = signal_named(name)
                && !taken.meets(signal)
            {
                *signals = signal;
                taken |= signal;
            }
        }
    }

    /// Four data lines numbered from 0 can only be D4 to D7.
    fn renumber_lone_nibble(&mut self) {
        if self.present().lines() & Lines::DATA != LOW_NIBBLE {
            return;
        }
        for signals in &mut self.by_channel {
            let low = signals.lines() & LOW_NIBBLE;
            let high = Lines(low.0 << 4);
            *signals = signals.without(low.into()) | high.into();
        }
    }

    /// Keeps the module's own lines if they are all there, or else I2C.
    fn keep_one_bus(&mut self) -> Result<(), ChannelError> {
        let present = self.present();
        let missing = missing_lines(present.lines());
        let kept = if missing == Lines::NONE {
            present.without(Signals::I2C)
        } else if self.is_i2c() {
            Signals::I2C
        } else {
            return Err(ChannelError::MissingLines(missing));
        };
        for signals in &mut self.by_channel {
            *signals = *signals & kept;
        }
        Ok(())
    }
}

/// The lines that a parallel bus needs and a capture lacks. RW is often tied low, so is not needed.
fn missing_lines(present: Lines) -> Lines {
    let data = if present.meets(LOW_NIBBLE) {
        Lines::DATA
    } else {
        Lines::HIGH_NIBBLE
    };
    let needed = data | Lines::from(Line::Rs) | Lines::from(Line::E);
    needed & !present
}

/// One pair of `--map`.
struct Assignment {
    signal: Signals,
    channel: usize,
}

impl Assignment {
    /// The line and the channel may come in either order.
    fn parse(pair: &str, names: &[String]) -> Result<Self, ChannelError> {
        let Some((left, right)) = pair.split_once(['=', ':']) else {
            return Err(ChannelError::NotAPair(pair.to_owned()));
        };
        Self::find(left, right, names)
            .or_else(|| Self::find(right, left, names))
            .ok_or_else(|| ChannelError::UnknownPair(pair.to_owned()))
    }

    fn find(signal: &str, channel: &str, names: &[String]) -> Option<Self> {
        Some(Self {
            signal: signal_named(signal)?,
            channel: find_channel(channel.trim(), names)?,
        })
    }
}

/// A channel by its name, or else by its number from 0.
fn find_channel(wanted: &str, names: &[String]) -> Option<usize> {
    let by_name = names
        .iter()
        .position(|name| name.trim().eq_ignore_ascii_case(wanted));
    if by_name.is_some() {
        return by_name;
    }
    wanted.parse().ok().filter(|number| *number < names.len())
}

/// The signal that a name usually means.
fn signal_named(name: &str) -> Option<Signals> {
    let signal = match bare_name(name).as_str() {
        "sda" => Signals::SDA,
        "scl" | "sck" => Signals::SCL,
        "vcc" | "vdd" => Signals::VCC,
        "rs" | "registerselect" | "regsel" => Line::Rs.into(),
        "rw" | "rnw" | "readwrite" => Line::Rw.into(),
        "e" | "en" | "enable" | "e1" | "en1" => Line::E.into(),
        "e2" | "en2" => Line::E2.into(),
        other => data_line_named(other)?.into(),
    };
    Some(signal)
}

/// A name in lower case, without its scope, punctuation and decorations: `top.LCD_RS` gives `rs`.
fn bare_name(name: &str) -> String {
    let unscoped = name.rsplit(['.', ':']).next().unwrap_or(name);
    let mut letters = unscoped.to_lowercase();
    letters.retain(|character| character.is_ascii_alphanumeric());

    let mut bare = letters.as_str();
    for word in DECORATIONS {
        bare = bare.trim_start_matches(word).trim_end_matches(word);
    }
    bare.to_owned()
}

fn data_line_named(bare_name: &str) -> Option<Line> {
    let digits = DATA_PREFIXES
        .iter()
        .find_map(|prefix| bare_name.strip_prefix(prefix))?;
    let number = digits.parse().ok()?;
    Lines::DATA.iter().nth(number)
}
