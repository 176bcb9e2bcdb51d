//! Why a capture cannot be replayed.

use std::{io, path::Path};

use hil_console::Problem;

use crate::channels::ChannelError;

/// A message names no more channels than this.
const MOST_LISTED_CHANNELS: usize = 40;

#[derive(Debug, thiserror::Error)]
pub enum CaptureError {
    #[error(transparent)]
    Unreadable(#[from] io::Error),
    #[error("is not a capture in a known format")]
    UnknownFormat,
    #[error("is a zip file, but not a sigrok capture of logic channels")]
    ZipIsNotSigrok,
    #[error("this is not a timescale")]
    BadTimescale { line: usize },
    #[error("the file ends inside its header")]
    HeaderCutShort { line: usize, channels: Vec<String> },
    #[error("has no time column")]
    NoTimeColumn { channels: Vec<String> },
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
    #[error("holds no transfer")]
    NoTransfer { channels: Vec<String> },
}

impl CaptureError {
    /// The error with its place and its cure.
    pub fn in_file(&self, path: &Path) -> Problem {
        match self {
            Self::Unreadable(error) => hil_files::unreadable(path, error),
            Self::UnknownFormat => {
                let cure = "no channels were found; give a VCD, a sigrok .sr, or a CSV export with \
                            a row of names";
                Problem::in_file(path, self, cure)
            }
            Self::ZipIsNotSigrok => {
                let cure = "no channels were found; give a .sr, VCD or CSV file";
                Problem::in_file(path, self, cure)
            }
            Self::BadTimescale { line } => {
                let cure = "write it like `$timescale 1 ns $end`";
                Problem::on_line(path, *line, self, cure)
            }
            Self::HeaderCutShort { line, channels } => {
                let channels = short_list(channels);
                let cure = format!("export it again; the channels so far are {channels}");
                Problem::on_line(path, *line, self, cure)
            }
            Self::NoTimeColumn { channels } => {
                let channels = channels.join(", ");
                let cure = format!(
                    "name one `Time [s]`, or give --sample-rate; the channels are {channels}"
                );
                Problem::in_file(path, self, cure)
            }
            Self::BadRow { line } => {
                let cure = "each row needs a time that does not run backwards, then 0 or 1 for \
                            each channel";
                Problem::on_line(path, *line, self, cure)
            }
            Self::NoGoodRow { line } => {
                let cure = "with decimal commas, put semicolons between the columns; each channel \
                            needs 0 or 1";
                Problem::on_line(path, *line, self, cure)
            }
            Self::Channels { channels, .. } => {
                let channels = short_list(channels);
                let cure = format!(
                    "the channels are {channels}; name them with --map, as in \
                     --map RS=CH0,E=CH1,D4=CH2"
                );
                Problem::in_file(path, self, cure)
            }
            Self::NoTransfer { channels } => {
                let channels = short_list(channels);
                let cure =
                    format!("the channels are {channels}; check which is which, and give --map");
                Problem::in_file(path, self, cure)
            }
        }
    }
}

fn short_list(channels: &[String]) -> String {
    if channels.is_empty() {
        return "none".to_owned();
    }
    if channels.len() <= MOST_LISTED_CHANNELS {
        return channels.join(", ");
    }
    let (listed, left_out) = channels.split_at(MOST_LISTED_CHANNELS);
    format!("{} and {} more", listed.join(", "), left_out.len())
}
