//! The user's own choices: `--map LINE=CHANNEL`.

use super::{Channel, ChannelError, Indices, Tap, Variable, data_lines_of_width, name::Name};
use crate::sample::Signals;

/// The line and the channel may come in either order.
pub fn parse(pair: &str, variables: &[Variable]) -> Result<Vec<Tap>, ChannelError> {
    let Some((left, right)) = pair.split_once('=').or_else(|| pair.split_once(':')) else {
        return Err(ChannelError::NotAPair(pair.to_owned()));
    };
    for (line, channel) in [(left, right), (right, left)] {
        let Some(target) = Target::parse(line) else {
            continue;
        };
        let Some(channels) = find_channels(channel.trim(), variables)? else {
            continue;
        };
        let Some(signals) = target.signals(channels.len()) else {
            return Err(ChannelError::WrongWidth {
                pair: pair.to_owned(),
                width: channels.len(),
            });
        };
        let taps = signals.members().zip(channels);
        return Ok(taps
            .map(|(signal, channel)| Tap { channel, signal })
            .collect());
    }
    Err(ChannelError::UnknownPair(pair.to_owned()))
}

/// The left side of a pair.
enum Target {
    /// `RS`, or `D4-D7`.
    Signals(Signals),
    /// `D`, `DB` or `DATA`.
    DataBus,
}

impl Target {
    fn parse(text: &str) -> Option<Self> {
        let name = Name::new(text);
        if let Some((lines, _)) = name.data_range() {
            return Some(Self::Signals(lines.into()));
        }
        if let Some((signal, _)) = name.signal() {
            return Some(Self::Signals(signal));
        }
        name.data_bus().map(|_| Self::DataBus)
    }

    /// The signals for so many channels, if that is the right number.
    fn signals(self, width: usize) -> Option<Signals> {
        match self {
            Self::Signals(signals) => (signals.members().count() == width).then_some(signals),
            Self::DataBus => data_lines_of_width(width).map(Signals::from),
        }
    }
}

/// The channels of a name, from the lowest index. Failing that, it is a channel's number.
fn find_channels(
    wanted: &str,
    variables: &[Variable],
) -> Result<Option<Vec<Channel>>, ChannelError> {
    let mut matches = Vec::new();
    for (number, variable) in variables.iter().enumerate() {
        if let Some(bits) = bits_named(wanted, variable) {
            let channel = |bit| Channel {
                variable: number,
                bit,
            };
            matches.push((variable, bits.into_iter().map(channel).collect::<Vec<_>>()));
        }
    }
    let outermost = matches.iter().map(|(variable, _)| variable.depth()).min();
    matches.retain(|(variable, _)| Some(variable.depth()) == outermost);

    let Some((first, channels)) = matches.first() else {
        return Ok(channel_numbered(wanted, variables).map(|channel| vec![channel]));
    };
    if matches.iter().all(|(other, _)| other.net == first.net) {
        return Ok(Some(channels.clone()));
    }
    if are_pieces_of_one_vector(&matches) {
        let mut channels: Vec<_> = matches.into_iter().flat_map(|(_, bits)| bits).collect();
        channels.sort_by_key(|channel| variables[channel.variable].index_of(channel.bit));
        return Ok(Some(channels));
    }
    Err(ChannelError::SeveralNamed {
        name: wanted.to_owned(),
        channels: matches.iter().map(|(other, _)| other.full_name()).collect(),
    })
}

/// Some simulators declare each bit of a vector on its own.
fn are_pieces_of_one_vector(matches: &[(&Variable, Vec<Channel>)]) -> bool {
    matches.array_windows().all(|[(a, _), (b, _)]| {
        a.scope == b.scope && a.name == b.name && a.indices.is_some() && a.indices != b.indices
    })
}

/// Takes the whole of a variable, `name[7:4]`, `name[3]` or `name3`.
fn bits_named(wanted: &str, variable: &Variable) -> Option<Vec<u32>> {
    let mut bits = variable.bits_from_lowest_index();
    if !is_called(variable, wanted) {
        let (name, indices) = Indices::split_off(wanted).or_else(|| split_off_digits(wanted))?;
        if !variable.is_vector() || !is_called(variable, name) {
            return None;
        }
        bits.retain(|bit| indices.contains(variable.index_of(*bit)));
    }
    (!bits.is_empty()).then_some(bits)
}

fn split_off_digits(text: &str) -> Option<(&str, Indices)> {
    let name = text.trim_end_matches(|character: char| character.is_ascii_digit());
    let index = text[name.len()..].parse().ok()?;
    let indices = Indices {
        left: index,
        right: index,
    };
    Some((name.trim_end(), indices))
}

/// The outer scopes may be left out, and letter case does not count.
fn is_called(variable: &Variable, wanted: &str) -> bool {
    if variable.name.eq_ignore_ascii_case(wanted) {
        return true;
    }
    let scoped = format!(".{}", variable.scoped_name()).to_lowercase();
    let dotted = wanted.trim_start_matches('/').replace('/', ".");
    !variable.scope.is_empty() && scoped.ends_with(&format!(".{dotted}").to_lowercase())
}

fn channel_numbered(digits: &str, variables: &[Variable]) -> Option<Channel> {
    let mut channels = variables
        .iter()
        .enumerate()
        .flat_map(|(variable, of)| of.bits().map(move |bit| Channel { variable, bit }));
    channels.nth(digits.parse().ok()?)
}
