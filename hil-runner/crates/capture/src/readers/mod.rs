//! The capture formats. Each is known by its contents, not its name.

mod csv;
mod sigrok;
mod vcd;

use std::{
    fs::File,
    io::{BufRead, BufReader, Cursor, Read},
};

use hd44780_model::Nanos;

use crate::{
    Warning,
    error::CaptureError,
    sample::{Sample, Signals},
};

/// How much of a text file is looked at to tell its format.
const HEAD_BYTES: u64 = 64 << 10;
/// How much is read at a time.
const BUFFER_BYTES: usize = 64 << 10;

const ZIP_SIGNATURE: &[u8] = b"PK";
const VCD_KEYWORDS: [&str; 3] = ["$timescale", "$var", "$enddefinitions"];

/// What a file says of itself.
#[derive(Debug, Clone, Default)]
pub struct Header {
    pub channels: Vec<String>,
    /// The time between samples, if the file says.
    pub period: Option<Nanos>,
    /// It comes from an analyser, so its times are rounded and its time 0 is not power-on.
    pub is_sampled: bool,
}

/// A capture whose header has been read.
pub enum Reader {
    Csv(csv::CsvReader),
    Sigrok(sigrok::SigrokReader),
    Vcd(vcd::VcdReader),
}

impl Reader {
    /// `period` is the time between samples, for a CSV that has no times.
    pub fn open(file: BufReader<File>, period: Option<Nanos>) -> Result<Self, CaptureError> {
        if file.buffer().starts_with(ZIP_SIGNATURE) {
            return sigrok::SigrokReader::open(file).map(Self::Sigrok);
        }

        let mut rest = hil_files::decode(file);
        let mut head = Vec::new();
        rest.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        let head_text = String::from_utf8_lossy(&head).into_owned();
        let whole = Cursor::new(head).chain(rest);
        let stream: Box<dyn BufRead> = Box::new(BufReader::with_capacity(BUFFER_BYTES, whole));

        if VCD_KEYWORDS.iter().any(|word| head_text.contains(word)) {
            vcd::VcdReader::open(stream).map(Self::Vcd)
        } else {
            csv::CsvReader::open(&head_text, stream, period).map(Self::Csv)
        }
    }

    pub fn header(&self) -> &Header {
        match self {
            Self::Csv(reader) => &reader.header,
            Self::Sigrok(reader) => &reader.header,
            Self::Vcd(reader) => reader.header(),
        }
    }

    /// Gives `sink` the first sample and each that differs from the one before, in order of time.
    /// Returns a warning if the file is cut short or damaged after a sound beginning.
    pub fn read(
        self,
        signals_by_channel: &[Signals],
        sink: impl FnMut(Sample),
    ) -> Result<Option<Warning>, CaptureError> {
        let mut changes = Changes { sink, last: None };
        match self {
            Self::Csv(reader) => reader.read(signals_by_channel, &mut changes),
            Self::Sigrok(reader) => Ok(reader.read(signals_by_channel, &mut changes)),
            Self::Vcd(reader) => reader.read(signals_by_channel, &mut changes),
        }
    }
}

/// Passes on only the samples that differ from the one before.
struct Changes<Sink> {
    sink: Sink,
    last: Option<Signals>,
}

impl<Sink: FnMut(Sample)> Changes<Sink> {
    #[inline]
    fn push(&mut self, sample: Sample) {
        if self.last != Some(sample.high) {
            self.last = Some(sample.high);
            (self.sink)(sample);
        }
    }
}
