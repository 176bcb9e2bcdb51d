//! Why a capture cannot be replayed.

use std::{io, path::Path};

use hil_console::Problem;

use crate::{
    Replay, channels::ChannelError, no_transfer, readers::BinaryFormat, words::short_list,
};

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
    #[error("has a timescale of 1 s, which is Verilog's when a design sets none")]
    DefaultTimescale,
    #[error("has times such as 1,002, in which the mark may part thousands or decimals")]
    ThousandsOrDecimals,
    #[error("counts samples, and does not say how far apart they are")]
    SampleNumbers,
    #[error("does not say how far apart its samples are")]
    NoRate,
    #[error("changes more often than --sample-rate allows")]
    RateTooSlow,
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
    #[error("this row cannot be read, and nor can any other")]
    NoGoodRow { line: usize },
    #[error("{error}")]
    Channels {
        error: ChannelError,
        channels: Vec<String>,
    },
    #[error("holds no transfer: {}", no_transfer::reason(replay))]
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
            | Self::DefaultTimescale
            | Self::ThousandsOrDecimals
            | Self::SampleNumbers
            | Self::NoRate
            | Self::RateTooSlow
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
            Self::BadBinaryDump(_) => {
                "let the simulation end by itself, or have it write a VCD; GHDL puts records only in a GHW"
            }
            Self::BadTimescale { .. } => "write it like `$timescale 1 ns $end`",
            Self::BadVariable { .. } => "write it like `$var wire 1 ! RS $end`",
            Self::HeaderTooLarge { .. } => "dump only the scope that has the LCD's pins",
            Self::NoTimeColumn => {
                "name one `Time [s]`, or give --sample-rate if each row is a sample"
            }
            Self::NoTimeUnit => {
                "give --time-unit: s, ms, us, ns, ps, or samples with --sample-rate"
            }
            Self::DefaultTimescale => "give --time-unit, with the unit that its delays mean",
            Self::ThousandsOrDecimals => {
                "save it with no thousands marks, or give --time-unit if they are decimals"
            }
            Self::SampleNumbers => "give --sample-rate, or the length of one sample as --time-unit",
            Self::NoRate => "give --sample-rate",
            Self::RateTooSlow => "give the rate with its unit, as in 24MHz",
            Self::TimesAreZero => "export it with dedup=false, or give trace the original file",
            Self::TimeOrTrigger => "export it with label=channel",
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
            Self::NoTransfer { replay, channels } => return no_transfer::cure(replay, channels),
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
        ChannelError::MappedTwice(_) | ChannelError::SharedEnable => {
            "give each line a channel of its own".into()
        }
        ChannelError::WrongWidth { .. } => {
            "D takes 4 or 8 bits, as in D=port[7:4], and a line takes one, as in RS=port[0]".into()
        }
        ChannelError::NotAPair(_) | ChannelError::UnknownPair(_) | ChannelError::Missing(_) => {
            let all = short_list(all);
            format!("the channels are {all}; name them with --map, as in --map RS=CH0,E=CH1,D4=CH2")
        }
    }
}
