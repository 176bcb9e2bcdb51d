//! Which channel of a capture is which signal.

mod candidate;
mod choice;
mod name;
mod pair;
mod variable;

use candidate::Candidate;
use choice::Chooser;
use hd44780_model::{Line, Lines};
pub use variable::{Channel, Indices, Kind, Variable};

use crate::{
    error::short_list,
    readers::Header,
    sample::{LOW_NIBBLE, Signals},
};

/// RW is often tied low, so is not needed.
const NEEDED_LINES: Lines = Lines::HIGH_NIBBLE.with(Line::Rs, true).with(Line::E, true);

#[derive(Debug, thiserror::Error)]
pub enum ChannelError {
    #[error("--map {0} is not LINE=CHANNEL")]
    NotAPair(String),
    #[error("--map {0} does not name a line and one of the channels")]
    UnknownPair(String),
    #[error("--map {pair} names {width} channels, which is not one for each line")]
    WrongWidth { pair: String, width: usize },
    #[error("--map gives {0} two channels")]
    MappedTwice(Signals),
    #[error("`{name}` could be any of {}", short_list(channels))]
    SeveralNamed { name: String, channels: Vec<String> },
    #[error("{signal} could be any of {}", short_list(channels))]
    SeveralFit {
        signal: Signals,
        channels: Vec<String>,
    },
    #[error("has no channel for {0}, and no SDA and SCL")]
    Missing(Signals),
}

/// A channel, and the one signal that it carries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tap {
    pub channel: Channel,
    pub signal: Signals,
}

/// What a capture's channels carry: either the module's lines, or I2C.
#[derive(Debug)]
pub struct ChannelMap {
    taps: Vec<Tap>,
    /// Channels that were not taken, though their names suggest a signal of this bus.
    passed_over: Vec<Channel>,
}

impl ChannelMap {
    /// Follows the user's `LINE=CHANNEL` pairs, and for the rest goes by the channels' names.
    pub fn assign(header: &Header, pairs: &[String]) -> Result<Self, ChannelError> {
        let variables = &header.variables;
        let mut map = Self::from_pairs(variables, pairs)?;
        let (mapped, mut candidates): (Vec<_>, Vec<_>) = candidate::find_all(variables)
            .into_iter()
            .partition(|candidate| map.takes(candidate.tap.channel, variables));
        candidate::renumber_lone_nibbles(&mut candidates);

        let needed = map.needed_signals(&candidates)?;
        let optional = map.optional_signals(needed);
        map.taps
            .retain(|tap| (needed | optional).contains(tap.signal));
        let by_user = map.present();

        let needed = needed.without(by_user);
        let chooser = Chooser::new(variables, &candidates, &mapped, needed, header.origin);
        for signal in needed.members() {
            map.taps.extend(chooser.needed(signal)?);
        }
        let mut optional = optional.without(by_user);
        // Analysers call their own inputs D0 to D7, so once data lines are mapped those names mean
        // nothing.
        if by_user.lines().meets(Lines::DATA) {
            optional = optional.without(LOW_NIBBLE.into());
        }
        for signal in optional.members() {
            map.taps.extend(chooser.optional(signal)?);
        }
        map.settle_low_nibble(by_user)?;

        for Candidate { tap, .. } in candidates {
            if (needed | optional).contains(tap.signal) && !map.takes(tap.channel, variables) {
                map.passed_over.push(tap.channel);
            }
        }
        Ok(map)
    }

    fn from_pairs(variables: &[Variable], pairs: &[String]) -> Result<Self, ChannelError> {
        let mut map = Self {
            taps: Vec::new(),
            passed_over: Vec::new(),
        };
        for pair in pairs {
            for tap in pair::parse(pair, variables)? {
                if map.taps.contains(&tap) {
                    continue;
                }
                if map.present().contains(tap.signal) {
                    return Err(ChannelError::MappedTwice(tap.signal));
                }
                map.taps.push(tap);
            }
        }
        if candidate::is_lone_nibble(map.present()) {
            for tap in &mut map.taps {
                tap.signal = candidate::four_lines_up(tap.signal);
            }
        }
        Ok(map)
    }

    /// Those of the module's own bus if they are all there, unless the user has mapped only I2C.
    fn needed_signals(&self, candidates: &[Candidate]) -> Result<Signals, ChannelError> {
        let by_user = self.present();
        let by_name: Signals = candidates.iter().map(|found| found.tap.signal).collect();
        let available = by_user | by_name;
        let has_i2c = available.contains(Signals::I2C);
        let wants_i2c = by_user.meets(Signals::I2C) && by_user.lines() == Lines::NONE;

        let missing = Signals::from(NEEDED_LINES).without(available);
        match (missing == Signals::NONE, has_i2c) {
            (true, true) if wants_i2c => Ok(Signals::I2C),
            (true, _) => Ok(NEEDED_LINES.into()),
            (false, true) => Ok(Signals::I2C),
            (false, false) => Err(ChannelError::Missing(missing)),
        }
    }

    fn optional_signals(&self, needed: Signals) -> Signals {
        if needed == Signals::I2C {
            return Signals::NONE;
        }
        (Signals::from(Lines::ALL) | Signals::VCC).without(needed)
    }

    /// D0 to D3 count only together. Some of them alone are an analyser's unused inputs.
    fn settle_low_nibble(&mut self, by_user: Signals) -> Result<(), ChannelError> {
        let low_nibble = Signals::from(LOW_NIBBLE);
        let missing = low_nibble.without(self.present());
        if missing == Signals::NONE {
            return Ok(());
        }
        if by_user.meets(low_nibble) {
            return Err(ChannelError::Missing(missing));
        }
        self.taps.retain(|tap| !low_nibble.contains(tap.signal));
        Ok(())
    }

    fn takes(&self, channel: Channel, variables: &[Variable]) -> bool {
        let mut taken = self.taps.iter();
        taken.any(|tap| tap.channel.is_same_wire(channel, variables))
    }

    pub fn taps(&self) -> &[Tap] {
        &self.taps
    }

    /// The signals that some channel carries.
    pub fn present(&self) -> Signals {
        self.taps.iter().map(|tap| tap.signal).collect()
    }

    pub fn is_i2c(&self) -> bool {
        self.present().contains(Signals::I2C)
    }

    pub fn channel_of(&self, signal: Signals) -> Option<Channel> {
        let tap = self.taps.iter().find(|tap| tap.signal == signal)?;
        Some(tap.channel)
    }

    /// The names of the variables that were passed over.
    pub fn passed_over(&self, variables: &[Variable]) -> Vec<String> {
        let mut numbers: Vec<_> = self.passed_over.iter().map(|it| it.variable).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let passed_over = numbers.into_iter().map(|number| &variables[number]);
        passed_over.map(Variable::full_name).collect()
    }

    /// The vector that carries all the data lines, if people would differ on which end is D7.
    pub fn vector_of_doubtful_order<'a>(&self, variables: &'a [Variable]) -> Option<&'a Variable> {
        let number = self.channel_of(Line::D7.into())?.variable;
        let vector = &variables[number];
        let data = self.present() & Lines::DATA.into();
        let mut channels = data.members().filter_map(|line| self.channel_of(line));
        let is_one_vector = channels.all(|channel| channel.variable == number);
        let has_range_in_name = name::Name::new(&vector.name).data_range().is_some();
        (is_one_vector && (vector.is_ascending() || has_range_in_name)).then_some(vector)
    }
}

/// The lines that a whole data bus of this width has.
fn data_lines_of_width(width: usize) -> Option<Lines> {
    match width {
        4 => Some(Lines::HIGH_NIBBLE),
        8 => Some(Lines::DATA),
        _ => None,
    }
}
