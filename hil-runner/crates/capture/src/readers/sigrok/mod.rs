//! sigrok's `.sr`: a zip of a `metadata` file and chunks of raw samples.

mod numbered_files;

use std::{
    collections::HashMap,
    fs::File,
    io::{self, BufReader, Read},
    ops::RangeInclusive,
};

use numbered_files::{ZipDamage, visit_files};

use super::{BUFFER_BYTES, Changes, Header, Origin};
use crate::{
    Flaw, Options, Place, Warning,
    channels::{Tap, Variable},
    error::CaptureError,
    sample::{Levels, Sample, Signals},
    time::Rate,
};

const MOST_METADATA_BYTES: u64 = 1 << 20;
/// A raw sample must fit in a `u64`.
const SAMPLE_BYTES: RangeInclusive<usize> = 1..=8;
const USUAL_CHUNK_PREFIX: &str = "logic-1";

pub struct SigrokReader {
    file: BufReader<File>,
    /// How the chunks' names begin.
    chunk_prefix: String,
    format: SampleFormat,
}

struct SampleFormat {
    bytes_per_sample: usize,
    /// Each channel's bit in a raw sample.
    channel_bits: Vec<usize>,
    rate: Rate,
}

impl SigrokReader {
    pub fn open(
        mut file: BufReader<File>,
        options: &Options,
    ) -> Result<(Header, Self), CaptureError> {
        let text = read_metadata(&mut file);
        let metadata = parse_metadata(&text);
        let bytes_per_sample = metadata
            .get("unitsize")
            .and_then(|size| size.parse().ok())
            .filter(|size| SAMPLE_BYTES.contains(size))
            .ok_or(CaptureError::ZipIsNotSigrok)?;
        let stated_rate = metadata
            .get("samplerate")
            .and_then(|rate| Rate::parse(rate));
        let rate = stated_rate.or(options.rate).ok_or(CaptureError::NoRate)?;
        let chunk_prefix = metadata.get("capturefile").unwrap_or(&USUAL_CHUNK_PREFIX);

        let mut variables = Vec::new();
        let mut channel_bits = Vec::new();
        for bit in 0..bytes_per_sample * 8 {
            let key = format!("probe{}", bit + 1);
            if let Some(name) = metadata.get(key.as_str()) {
                variables.push(Variable::input(name, bit));
                channel_bits.push(bit);
            }
        }
        let header = Header {
            variables,
            period: Some(rate.period()),
            origin: Origin::Analyser,
            assumption: None,
        };
        let reader = Self {
            file,
            chunk_prefix: chunk_prefix.to_string(),
            format: SampleFormat {
                bytes_per_sample,
                channel_bits,
                rate,
            },
        };
        Ok((header, reader))
    }

    pub fn read(mut self, taps: &[Tap], changes: &mut Changes) -> Option<Warning> {
        let mut decoder = ChunkDecoder {
            format: &self.format,
            taps,
            buffer: vec![0; BUFFER_BYTES],
            left_over: 0,
            samples: 0,
            last_raw: None,
        };
        let outcome = visit_files(&mut self.file, &self.chunk_prefix, &mut |chunk| {
            decoder.read_chunk(chunk, changes)
        });
        if let Some(raw) = decoder.last_raw {
            changes.push(decoder.sample(raw));
        }
        let place = Place::Sample(decoder.samples);
        match outcome.err()? {
            ZipDamage::NoIndex => Some(Warning::Truncated { place }),
            ZipDamage::BadFile => Some(Warning::Damaged {
                place,
                flaw: Flaw::BadChunk,
            }),
        }
    }
}

fn read_metadata(file: &mut BufReader<File>) -> String {
    let mut text = String::new();
    // A damaged zip may still yield its metadata. The damage is reported with the samples.
    let _ = visit_files(file, "metadata", &mut |entry| {
        entry.take(MOST_METADATA_BYTES).read_to_string(&mut text)?;
        Ok(())
    });
    text
}

fn parse_metadata(text: &str) -> HashMap<&str, &str> {
    let mut metadata = HashMap::new();
    for line in text.lines() {
        if let Some((key, value)) = line.split_once('=') {
            metadata.insert(key.trim(), value.trim());
        }
    }
    metadata
}

/// Turns the bytes of the chunks into samples. A sample may straddle two reads, or two chunks.
struct ChunkDecoder<'a> {
    format: &'a SampleFormat,
    taps: &'a [Tap],
    buffer: Vec<u8>,
    /// The bytes of an unfinished sample, at the start of the buffer.
    left_over: usize,
    /// How many have been read.
    samples: u64,
    last_raw: Option<u64>,
}

impl ChunkDecoder<'_> {
    fn read_chunk(&mut self, chunk: &mut dyn Read, changes: &mut Changes) -> io::Result<()> {
        loop {
            let length = chunk.read(&mut self.buffer[self.left_over..])?;
            if length == 0 {
                return Ok(());
            }
            let filled = self.left_over + length;
            self.decode_buffer(filled, changes);
            self.left_over = filled % self.format.bytes_per_sample;
            self.buffer.copy_within(filled - self.left_over..filled, 0);
        }
    }

    fn decode_buffer(&mut self, filled: usize, changes: &mut Changes) {
        for bytes in self.buffer[..filled].chunks_exact(self.format.bytes_per_sample) {
            let raw = little_endian(bytes);
            if self.last_raw != Some(raw) {
                self.last_raw = Some(raw);
                changes.push(self.sample(raw));
            }
            self.samples += 1;
        }
    }

    #[inline]
    fn sample(&self, raw: u64) -> Sample {
        let mut high = Signals::NONE;
        for tap in self.taps {
            let bit = self.format.channel_bits[tap.channel.variable];
            if raw & (1 << bit) != 0 {
                high |= tap.signal;
            }
        }
        Sample {
            time: self.format.rate.time_of(self.samples),
            levels: Levels::known(high),
        }
    }
}

#[inline]
fn little_endian(bytes: &[u8]) -> u64 {
    let mut number = 0;
    for byte in bytes.iter().rev() {
        number = (number << 8) | u64::from(*byte);
    }
    number
}
