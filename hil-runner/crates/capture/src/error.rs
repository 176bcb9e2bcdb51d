//! Why a capture cannot be replayed.

use std::{io, path::Path};

use hil_console::Problem;

use crate::{I2cTraffic, Replay, Warning, channels::ChannelError, readers::BinaryFormat};

/// A message names no more things than this.
const MOST_LISTED: usize = 40;

const SIGROK_CURE: &str = "sigrok-cli knows the rate of a .sr file, or give the original to trace";

#[derive(thiserror::Error, Debug)]
pub enum CaptureError {
    #[error(transparent)]
    Unreadable(#[from] io::Error),
    #[error("is not a capture in a known format")]
    UnknownFormat,
    #[error("is a zip file, but not a sigrok capture of logic channels")]
    ZipIsNotSigrok,
    #[error("begins as {0} does, but is cut short or damaged")]
    BadBinaryDump(BinaryFormat),
    #[error("this is not a timescale")]
    BadTimescale { line: usize },
    #[error("this is not a variable")]
    BadVariable { line: usize },
    #[error("the header has too many variables, or scopes too deep")]
    HeaderTooLarge { line: usize },
    #[error("the file ends inside its header")]
    HeaderCutShort { line: usize, channels: Vec<String> },
    #[error("has no time column")]
    NoTimeColumn,
    #[error("does not say what unit its times are in")]
    NoTimeUnit,
    #[error("counts samples, and does not say how far apart they are")]
    NoRate,
    #[error("has 0 for every time, and leaves out the rows that repeat")]
    TimesAreZero,
    #[error("has one column more than it names, which may be a time or a trigger")]
    TimeOrTrigger,
    #[error("has a column of times for each channel")]
    TimeForEachChannel,
    /// Good rows follow it.
    #[error("this row cannot be read")]
    BadRow { line: usize },
    /// `line` is that of the first bad one.
    #[error("this row cannot be read")]
    NoGoodRow { line: usize },
    #[error("{error}")]
    Channels {
        error: ChannelError,
        channels: Vec<String>,
    },
    #[error("holds no transfer: {}", why_no_transfer(replay))]
    NoTransfer {
        replay: Box<Replay>,
        channels: Vec<String>,
    },
}

impl CaptureError {
    /// The error with its place and its cure.
    pub fn in_file(&self, path: &Path) -> Problem {
        if let Self::Unreadable(error) = self {
            return hil_files::unreadable(path, error);
        }
        match self.line() {
            Some(line) => Problem::on_line(path, line, self, self.cure()),
            None => Problem::in_file(path, self, self.cure()),
        }
    }

    fn line(&self) -> Option<usize> {
        match self {
            Self::BadTimescale { line }
            | Self::BadVariable { line }
            | Self::HeaderTooLarge { line }
            | Self::HeaderCutShort { line, .. }
            | Self::BadRow { line }
            | Self::NoGoodRow { line } => Some(*line),
            Self::Unreadable(_)
            | Self::UnknownFormat
            | Self::ZipIsNotSigrok
            | Self::BadBinaryDump(_)
            | Self::NoTimeColumn
            | Self::NoTimeUnit
            | Self::NoRate
            | Self::TimesAreZero
            | Self::TimeOrTrigger
            | Self::TimeForEachChannel
            | Self::Channels { .. }
            | Self::NoTransfer { .. } => None,
        }
    }

    fn cure(&self) -> String {
        let fixed = match self {
            Self::Unreadable(_) => "",
            Self::UnknownFormat | Self::ZipIsNotSigrok => {
                "no channels were found; give a VCD, FST, GHW, sigrok .sr or CSV file"
            }
            Self::BadBinaryDump(_) => "let the simulation end by itself, or have it write a VCD",
            Self::BadTimescale { .. } => "write it like `$timescale 1 ns $end`",
            Self::BadVariable { .. } => "write it like `$var wire 1 ! RS $end`",
            Self::HeaderTooLarge { .. } => "dump only the scope that has the LCD's pins",
            Self::NoTimeColumn => {
                "name one `Time [s]`, or give --sample-rate if each row is a sample"
            }
            Self::NoTimeUnit => {
                "give --time-unit: s, ms, us, ns, ps, or samples with --sample-rate"
            }
            Self::NoRate => "give --sample-rate, or the length of one sample as --time-unit",
            Self::TimesAreZero | Self::TimeOrTrigger => SIGROK_CURE,
            Self::TimeForEachChannel => "export the digital channels with one column of times",
            Self::BadRow { .. } => {
                "each row needs a time that does not run backwards, then 0 or 1 for each channel"
            }
            Self::NoGoodRow { .. } => {
                "with decimal commas, put semicolons between the columns; each channel needs 0 or 1"
            }
            Self::HeaderCutShort { channels, .. } => {
                let channels = short_list(channels);
                return format!("export it again; the channels so far are {channels}");
            }
            Self::Channels { error, channels } => return cure_for_channels(error, channels),
            Self::NoTransfer { replay, channels } => return cure_for_no_transfer(replay, channels),
        };
        fixed.to_owned()
    }
}

fn cure_for_channels(error: &ChannelError, all: &[String]) -> String {
    match error {
        ChannelError::SeveralFit { signal, channels } => {
            let first = &channels[0];
            format!("say which with --map, as in --map '{signal}={first}', or by its number from 0")
        }
        ChannelError::SeveralNamed { .. } => {
            "give it with its scope, or by its number from 0".into()
        }
        ChannelError::MappedTwice(_) => "give each line once".into(),
        ChannelError::WrongWidth { .. } => {
            "D takes 4 or 8 bits, as in D=port[7:4], and a line takes one, as in RS=port[0]".into()
        }
        ChannelError::NotAPair(_) | ChannelError::UnknownPair(_) | ChannelError::Missing(_) => {
            let all = short_list(all);
            format!("the channels are {all}; name them with --map, as in --map RS=CH0,E=CH1,D4=CH2")
        }
    }
}

fn why_no_transfer(replay: &Replay) -> String {
    let mut warnings = replay.played.warnings.iter();
    let is_about_file =
        |it: &&Warning| matches!(it, Warning::Truncated { .. } | Warning::Damaged { .. });
    if let Some(warning) = warnings.find(is_about_file) {
        return warning.to_string();
    }
    match &replay.i2c {
        Some(traffic) => describe_traffic(traffic),
        None if !replay.played.module.is_powered() => "VCC is low".to_owned(),
        None if replay.played.habits.strobes == 0 => "E never strobes".to_owned(),
        None => "E strobes only once".to_owned(),
    }
}

fn describe_traffic(traffic: &I2cTraffic) -> String {
    if let Some(backpack) = &traffic.backpack {
        let (address, bus) = (backpack.address, backpack.bus);
        return match backpack.better_bus {
            Some(better) => format!("the traffic for {address:#04X} fits {better}, and not {bus}"),
            None => format!("E hardly strobes on the {bus} at {address:#04X}"),
        };
    }
    let mut devices = Vec::new();
    for (address, device) in &traffic.devices {
        if !device.is_absent() {
            devices.push(format!("{address:#04X} ({} bytes)", device.bytes));
        }
    }
    match (devices.is_empty(), traffic.devices.is_empty()) {
        (true, true) => "SDA and SCL carry no I2C".to_owned(),
        (true, false) => "no I2C address acknowledges".to_owned(),
        (false, _) => format!(
            "the I2C traffic for {} fits no known device",
            short_list(&devices)
        ),
    }
}

fn cure_for_no_transfer(replay: &Replay, all: &[String]) -> String {
    let pairs = replay.channels.iter();
    let pairs: Vec<_> = pairs
        .map(|it| format!("{}={}", it.signal, it.channel))
        .collect();
    let taken = pairs.join(", ");
    if replay.i2c.as_ref().is_some_and(|it| !it.devices.is_empty()) {
        return format!(
            "it was read with {taken}; to replay one all the same, give --bus and --address"
        );
    }
    let all = short_list(all);
    format!("it was read with {taken}; the channels are {all}; to take others, give --map")
}

pub fn short_list(things: &[String]) -> String {
    if things.is_empty() {
        return "none".to_owned();
    }
    if things.len() <= MOST_LISTED {
        return things.join(", ");
    }
    let (listed, left_out) = things.split_at(MOST_LISTED);
    format!("{} and {} more", listed.join(", "), left_out.len())
}
