//! The capture formats. Each is known by its contents, not its name.

mod csv;
mod sigrok;
mod vcd;

use std::{
    io::{BufRead, BufReader, Read},
    path::Path,
};

use hd44780_model::Nanos;
use hil_console::Problem;

use super::Sample;

/// How much of a text file is looked at to tell its format.
const HEAD: u64 = 64 << 10;

#[derive(Debug, Clone, Default)]
pub struct Header {
    pub channels: Vec<String>,
    /// The time between samples, if the file says.
    pub period: Option<Nanos>,
    /// It comes from an analyser, so its times are rounded and its time 0 is not power-on.
    pub sampled: bool,
}

pub trait Reader {
    fn header(&mut self) -> &mut Header;

    /// Gives the first sample and each that differs from the one before, in order of time. Each channel sets its bits
    /// in `masks`. Returns a warning if the file is cut short or damaged after a sound beginning.
    fn read(
        &mut self,
        masks: &[u16],
        sink: &mut dyn FnMut(Sample),
    ) -> Result<Option<String>, Problem>;
}

pub fn open(path: &Path, period: Option<Nanos>) -> Result<Box<dyn Reader + '_>, Problem> {
    let file = hil_files::open(path)?;
    let mut reader: Box<dyn Reader> = if file.buffer().starts_with(b"PK") {
        Box::new(sigrok::Sigrok::open(path)?)
    } else {
        let (mut text, mut head) = (hil_files::decode(file), Vec::new());
        text.by_ref()
            .take(HEAD)
            .read_to_end(&mut head)
            .map_err(|error| hil_files::unreadable(path, &error))?;
        let start = String::from_utf8_lossy(&head).into_owned();
        let stream: Box<dyn BufRead> = Box::new(BufReader::with_capacity(
            1 << 16,
            std::io::Cursor::new(head).chain(text),
        ));
        if ["$timescale", "$var", "$enddefinitions"]
            .iter()
            .any(|word| start.contains(word))
        {
            Box::new(vcd::Vcd::open(path, stream)?)
        } else {
            Box::new(csv::Csv::open(path, &start, stream, period)?)
        }
    };
    let header = reader.header();
    (header.period, header.sampled) =
        (period.or(header.period), header.sampled || period.is_some());
    Ok(reader)
}

/// From a rate such as `24 MHz` or `500000` to the time between samples, rounded up.
pub fn parse_rate(text: &str) -> Result<Nanos, String> {
    hertz(text)
        .map(period_of)
        .ok_or_else(|| format!("`{text}` is not a sampling rate; write it like 24MHz"))
}

fn period_of(hertz: f64) -> Nanos {
    Nanos((1e9 / hertz).ceil() as u64)
}

fn hertz(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let (number, unit) =
        text.split_at(text.find(|c: char| c.is_alphabetic()).unwrap_or(text.len()));
    let scale = match unit.trim_end_matches("hz").trim_end_matches("s/s") {
        "" => 1.0,
        "k" => 1e3,
        "m" => 1e6,
        "g" => 1e9,
        _ => return None,
    };
    number
        .trim()
        .replace(',', ".")
        .parse::<f64>()
        .ok()
        .map(|number| number * scale)
        .filter(|hertz| (1.0..1e13).contains(hertz))
}

/// Passes on only the samples that differ from the one before.
struct Changes<'a> {
    sink: &'a mut dyn FnMut(Sample),
    last: Option<u16>,
}

impl Changes<'_> {
    #[inline]
    fn push(&mut self, time: Nanos, levels: u16) {
        if self.last.replace(levels) != Some(levels) {
            (self.sink)(Sample { time, levels });
        }
    }
}
