//! sigrok's `.sr`: a zip of a `metadata` file and chunks of raw samples.

use std::{
    collections::HashMap,
    io::{self, Read},
    path::Path,
};

use hd44780_model::Nanos;
use hil_console::Problem;

use super::{Changes, Header, Reader, Sample};

pub struct Sigrok<'a> {
    path: &'a Path,
    header: Header,
    /// Each channel's bit in a sample.
    bits: Vec<usize>,
    /// The bytes in a sample.
    unit: usize,
    hertz: f64,
    /// How the chunks' names begin.
    chunks: String,
}

/// Visits the files whose names begin with `prefix`, in the order of their numbers. An error means damage.
fn visit(
    path: &Path,
    prefix: &str,
    take: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>,
) -> Result<io::Result<()>, Problem> {
    let mut file = hil_files::open(path)?;
    let wanted = |name: &[u8]| name.starts_with(prefix.as_bytes());
    let mut work = || {
        let Ok(mut archive) = zip::ZipArchive::new(&mut file) else {
            // A truncated zip has lost its index, but its files can still be read in turn.
            io::Seek::rewind(&mut file)?;
            while let Some(mut entry) = zip::read::read_zipfile_from_stream(&mut file)? {
                if wanted(entry.name_raw()) {
                    take(&mut entry)?;
                }
            }
            return Err(io::ErrorKind::UnexpectedEof.into());
        };
        let mut names: Vec<_> = (0..archive.len())
            .filter_map(|index| {
                Some((archive.by_index_raw(index).ok()?.name_raw().to_vec(), index))
            })
            .collect();
        names.retain(|(name, _)| wanted(name));
        names.sort_by_key(|(name, _)| (name.len(), name.clone()));
        names
            .into_iter()
            .try_for_each(|(_, index)| take(&mut archive.by_index(index)?))
    };
    Ok(work())
}

impl<'a> Sigrok<'a> {
    pub fn open(path: &'a Path) -> Result<Self, Problem> {
        let mut text = String::new();
        let _ = visit(path, "metadata", &mut |entry| {
            entry.take(1 << 20).read_to_string(&mut text).map(drop)
        })?;
        let keys: HashMap<_, _> = text
            .lines()
            .filter_map(|line| line.split_once('='))
            .map(|(key, value)| (key.trim(), value.trim()))
            .collect();
        let unit = keys
            .get("unitsize")
            .and_then(|unit| unit.parse().ok())
            .filter(|unit| (1..=8).contains(unit));
        let (Some(unit), Some(hertz)) = (
            unit,
            keys.get("samplerate").and_then(|rate| super::hertz(rate)),
        ) else {
            return Err(Problem::in_file(
                path,
                "is a zip file, but not a sigrok capture of logic channels",
                "no channels were found; give a .sr, VCD or CSV file",
            ));
        };
        let (bits, channels) = (0..unit * 8)
            .filter_map(|bit| {
                Some((
                    bit,
                    keys.get(format!("probe{}", bit + 1).as_str())?.to_string(),
                ))
            })
            .unzip();
        let header = Header {
            channels,
            period: Some(super::period_of(hertz)),
            sampled: true,
        };
        Ok(Self {
            path,
            header,
            bits,
            unit,
            hertz,
            chunks: keys.get("capturefile").unwrap_or(&"logic-1").to_string(),
        })
    }
}

impl Reader for Sigrok<'_> {
    fn header(&mut self) -> &mut Header {
        &mut self.header
    }

    fn read(
        &mut self,
        masks: &[u16],
        sink: &mut dyn FnMut(Sample),
    ) -> Result<Option<String>, Problem> {
        let mut changes = Changes { sink, last: None };
        let (mut buffer, mut held, mut count, mut last) = (vec![0; 1 << 16], 0, 0_u64, None);
        let outcome = visit(self.path, &self.chunks, &mut |chunk| {
            loop {
                let filled = match chunk.read(&mut buffer[held..])? {
                    0 => return Ok(()),
                    length => held + length,
                };
                for bytes in buffer[..filled].chunks_exact(self.unit) {
                    let raw = bytes
                        .iter()
                        .rev()
                        .fold(0_u64, |raw, byte| raw << 8 | u64::from(*byte));
                    if last.replace(raw) != Some(raw) {
                        let levels = self
                            .bits
                            .iter()
                            .zip(masks)
                            .filter(|(bit, _)| raw >> **bit & 1 == 1)
                            .fold(0, |levels, (_, mask)| levels | mask);
                        changes.push(
                            Nanos((count as f64 * 1e9 / self.hertz).round() as u64),
                            levels,
                        );
                    }
                    count += 1;
                }
                held = filled % self.unit;
                buffer.copy_within(filled - held..filled, 0);
            }
        })?;
        Ok(outcome.err().map(|_| {
            format!(
                "the capture is truncated or damaged, so only its first {count} samples were read"
            )
        }))
    }
}
