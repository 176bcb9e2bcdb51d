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
    readers::Header,
    sample::{LOW_NIBBLE, Signals},
    words::short_list,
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
    #[error("--map gives E's channel to another line too")]
    SharedEnable,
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
        let mut candidates = candidate::find_all(variables);
        let is_mapped = |it: &mut Candidate| map.takes(it.tap.channel, variables);
        let mapped: Vec<_> = candidates.extract_if(.., is_mapped).collect();
        candidate::renumber_lone_nibbles(&mut candidates);
        map.renumber_lone_nibble(&candidates);

        let needed = map.needed_signals(&candidates)?;
        let optional = Self::optional_signals(needed);
        map.taps
            .retain(|tap| (needed | optional).contains(tap.signal));
        let by_user = map.present();

        let needed = needed.without(by_user);
        let chooser = Chooser::new(variables, &candidates, &mapped, needed, header.origin);
        for signal in needed.members() {
            map.taps.push(chooser.needed(signal)?);
        }
        let optional = optional.without(by_user);
        if let Some(enable) = map.channel_of(Line::E.into()) {
            for signal in optional.without(LOW_NIBBLE.into()).members() {
                map.taps.extend(chooser.optional(signal, enable)?);
            }
            map.add_low_nibble(&chooser, by_user)?;
        }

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
        if let Some(enable) = map.channel_of(Line::E.into())
            && map.taps.iter().filter(|tap| tap.channel == enable).count() > 1
        {
            return Err(ChannelError::SharedEnable);
        }
        Ok(map)
    }

    /// If the user has mapped D0 to D3, and no name offers the rest, they can only be D4 to D7.
    fn renumber_lone_nibble(&mut self, candidates: &[Candidate]) {
        let by_name: Signals = candidates.iter().map(|found| found.tap.signal).collect();
        let high_by_name = by_name & Lines::HIGH_NIBBLE.into();
        if candidate::is_lone_nibble(self.present() | high_by_name) {
            for tap in &mut self.taps {
                tap.signal = candidate::four_lines_up(tap.signal);
            }
        }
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

    fn optional_signals(needed: Signals) -> Signals {
        if needed == Signals::I2C {
            return Signals::NONE;
        }
        (Signals::from(Lines::ALL) | Signals::VCC).without(needed)
    }

    /// D0 to D3 count only together. One or two alone are an analyser's unused inputs, which it
    /// calls D0 to D7. For the same reason those names mean nothing once the user has mapped D4.
    fn add_low_nibble(
        &mut self,
        chooser: &Chooser<'_>,
        by_user: Signals,
    ) -> Result<(), ChannelError> {
        let low_nibble = Signals::from(LOW_NIBBLE);
        let d4 = self.taps.iter().find(|tap| tap.signal == Line::D4.into());
        if let Some(&d4) = d4.filter(|d4| !by_user.contains(d4.signal)) {
            for signal in low_nibble.without(by_user).members() {
                self.taps.extend(chooser.low_data(signal, d4)?);
            }
        }

        let missing = low_nibble.without(self.present());
        let missing_count = missing.members().count();
        if missing_count == 0 {
            return Ok(());
        }
        if missing_count == 1 || by_user.meets(low_nibble) {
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

    /// The names of the variables that carry no signal.
    pub fn unused(&self, variables: &[Variable]) -> Vec<String> {
        let is_used = |number| self.taps.iter().any(|tap| tap.channel.variable == number);
        let unused = (0..variables.len()).filter(|number| !is_used(*number));
        unused.map(|number| variables[number].full_name()).collect()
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
