//! The capture formats. Each is known by its contents, not its name.

mod binary_dump;
mod changes;
mod csv;
mod sigrok;
mod vcd;

use std::{
    fs::File,
    io::{BufRead, BufReader, Cursor, Read},
};

pub use binary_dump::BinaryFormat;
use changes::Changes;
use hd44780_model::Nanos;

use crate::{
    Assumption, Options, Warning,
    channels::{Tap, Variable},
    error::CaptureError,
    sample::{Levels, Sample},
    time::{Tick, TimeUnit},
};

/// How much of a text file is looked at to tell its format.
const HEAD_BYTES: u64 = if cfg!(fuzzing) { 1_000 } else { 64 << 10 };
/// How much is read at a time. A fuzzer's inputs are short, and must cross these limits too.
const BUFFER_BYTES: usize = if cfg!(fuzzing) { 61 } else { 64 << 10 };

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
const VCD_KEYWORDS: [&str; 3] = ["$timescale", "$var", "$enddefinitions"];

/// What a file says of itself.
#[derive(Debug, Clone)]
pub struct Header {
    pub variables: Vec<Variable>,
    /// The time between samples, if the file says.
    pub period: Option<Nanos>,
    pub origin: Origin,
    /// What had to be worked out about its times.
    pub assumption: Option<Assumption>,
}

impl Header {
    pub fn channel_names(&self) -> Vec<String> {
        self.variables.iter().map(Variable::full_name).collect()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// Its times are rounded, and its time 0 is not power-on.
    Analyser,
    /// A simulator of Verilog or VHDL, in which a module has no past before time 0.
    Simulator,
    /// Its times are exact.
    Other,
}

impl Origin {
    /// By the words with which a tool signs its files.
    fn of_signature(text: &str) -> Self {
        const ANALYSERS: [&str; 2] = ["sigrok", "saleae"];
        const SIMULATORS: [&str; 5] = ["ghdl", "icarus", "verilat", "modelsim", "questa"];

        let text = text.to_lowercase();
        if ANALYSERS.iter().any(|name| text.contains(name)) {
            Self::Analyser
        } else if SIMULATORS.iter().any(|name| text.contains(name)) {
            Self::Simulator
        } else {
            Self::Other
        }
    }
}

/// How a file ends.
pub struct Ending {
    /// The last time in it.
    pub time: Nanos,
    /// If it is cut short, or damaged after a sound beginning.
    pub warning: Option<Warning>,
}

/// A capture whose header has been read.
pub enum Reader {
    BinaryDump(binary_dump::BinaryDumpReader),
    Csv(csv::CsvReader),
    Sigrok(sigrok::SigrokReader),
    Vcd(vcd::VcdReader),
}

impl Reader {
    pub fn open(file: BufReader<File>, options: &Options) -> Result<(Header, Self), CaptureError> {
        if file.buffer().starts_with(ZIP_SIGNATURE) {
            let (header, reader) = sigrok::SigrokReader::open(file, options)?;
            return Ok((header, Self::Sigrok(reader)));
        }
        if let Some(format) = BinaryFormat::of(file.buffer()) {
            let (header, reader) = binary_dump::BinaryDumpReader::open(file, format, options)?;
            return Ok((header, Self::BinaryDump(reader)));
        }

        let text = Text::new(Box::new(hil_files::decode(file)))?;
        let head = String::from_utf8_lossy(&text.head);
        if VCD_KEYWORDS.iter().any(|word| head.contains(word)) {
            let (header, reader) = vcd::VcdReader::open(text.stream_from(0), options)?;
            Ok((header, Self::Vcd(reader)))
        } else {
            let (header, reader) = csv::CsvReader::open(text, options)?;
            Ok((header, Self::Csv(reader)))
        }
    }

    /// Gives `sink` the first sample and each that differs from the one before, in order of time.
    pub fn read(self, taps: &[Tap], sink: impl FnMut(Sample)) -> Result<Ending, CaptureError> {
        let read = |changes: &mut Changes| {
            let warning = match self {
                Self::BinaryDump(reader) => reader.read(taps, changes)?,
                Self::Csv(reader) => reader.read(taps, changes)?,
                Self::Sigrok(reader) => reader.read(taps, changes),
                Self::Vcd(reader) => reader.read(taps, changes)?,
            };
            let time = changes.time;
            Ok(Ending { time, warning })
        };
        Changes::carry(read, sink)
    }
}

/// A stream whose beginning can be looked at.
struct Text {
    head: Vec<u8>,
    rest: Box<dyn Read + Send>,
}

impl Text {
    fn new(mut stream: Box<dyn Read + Send>) -> std::io::Result<Self> {
        let mut head = Vec::new();
        stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        Ok(Self { head, rest: stream })
    }

    /// `offset` is within the head.
    fn stream_from(mut self, offset: usize) -> Box<dyn BufRead + Send> {
        let whole = Cursor::new(self.head.split_off(offset)).chain(self.rest);
        Box::new(BufReader::with_capacity(BUFFER_BYTES, whole))
    }
}

/// The levels before a file has given any.
fn all_unknown(taps: &[Tap]) -> Levels {
    Levels::unknown(taps.iter().map(|tap| tap.signal).collect())
}

/// The tick of a simulator's dump. The user's word comes before the file's.
fn tick_of_dump(stated: Option<Tick>, options: &Options) -> Result<Tick, CaptureError> {
    match options.time_unit {
        Some(TimeUnit::Ticks(tick)) => Ok(tick),
        Some(TimeUnit::Samples) => {
            let rate = options.rate.ok_or(CaptureError::NoRate)?;
            Ok(Tick::of_rate(rate))
        }
        None if stated == Some(Tick::SECOND) => Err(CaptureError::DefaultTimescale),
        None => stated.ok_or(CaptureError::NoTimeUnit),
    }
}
