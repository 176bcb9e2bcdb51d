//! Simulators' binary dumps, FST and GHW, which wellen reads. The signals that are used are held in
//! memory.

use std::{
    fmt::{self, Display},
    fs::File,
    io::{self, BufReader, Read, Seek, SeekFrom},
    panic::{self, AssertUnwindSafe},
    sync::Arc,
};

use wellen::{Hierarchy, ScopeRef, SignalRef, SignalValueRef, VarRef, VarType, simple::Waveform};

use super::{Changes, Header, Origin, all_unknown, tick_of_dump};
use crate::{
    Options, Warning,
    channels::{Indices, Kind, Tap, Variable},
    error::CaptureError,
    sample::{Level, Sample},
    time::Tick,
};

const GHW_SIGNATURE: &[u8] = b"GHDLwave\n";
/// A GHW ends with this, and then eight bytes that lead to its directory.
const GHW_TAIL: &[u8; 4] = b"TAI\0";
const GHW_TAIL_BYTES: i64 = 12;
/// An FST is made of blocks, each a type and a length. The first is a header of 329 bytes.
const FST_SIGNATURE: &[u8] = &[0, 0, 0, 0, 0, 0, 0, 0x01, 0x49];
/// Or it is one block of this type, which holds the others in gzip.
const FST_WRAPPER: &[u8] = &[254, 0, 0, 0];

#[derive(Debug, Clone, Copy)]
pub enum BinaryFormat {
    Fst,
    Ghw,
}

impl BinaryFormat {
    pub fn of(start: &[u8]) -> Option<Self> {
        if start.starts_with(GHW_SIGNATURE) {
            Some(Self::Ghw)
        } else if start.starts_with(FST_SIGNATURE) || start.starts_with(FST_WRAPPER) {
            Some(Self::Fst)
        } else {
            None
        }
    }

    /// wellen would take the first part of a file for all of it.
    fn is_whole(self, file: &mut BufReader<File>) -> io::Result<bool> {
        match self {
            Self::Ghw => {
                file.seek(SeekFrom::End(-GHW_TAIL_BYTES))?;
                Ok(read_array(file)? == *GHW_TAIL)
            }
            Self::Fst => fst_blocks_fill(file),
        }
    }
}

impl Display for BinaryFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Fst => "FST",
            Self::Ghw => "GHW",
        })
    }
}

fn fst_blocks_fill(file: &mut BufReader<File>) -> io::Result<bool> {
    let file_length = file.seek(SeekFrom::End(0))?;
    let mut block_start = 0;
    while block_start < file_length {
        file.seek(SeekFrom::Start(block_start + 1))?;
        let length_field = read_array(file)?;
        // The length includes itself.
        let length = u64::from_be_bytes(length_field);
        if length < length_field.len() as u64 {
            return Ok(false);
        }
        block_start = length.saturating_add(block_start + 1);
    }
    Ok(block_start == file_length)
}

fn read_array<const LENGTH: usize>(file: &mut impl Read) -> io::Result<[u8; LENGTH]> {
    let mut bytes = [0; LENGTH];
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

pub struct BinaryDumpReader {
    format: BinaryFormat,
    waveform: Box<Waveform>,
    signal_of_variable: Vec<SignalRef>,
    tick: Tick,
}

/// A signal takes a level at the time with this number in the dump's table.
struct Change {
    time_number: u32,
    tap: Tap,
    level: Level,
}

impl BinaryDumpReader {
    pub fn open(
        mut file: BufReader<File>,
        format: BinaryFormat,
        options: &Options,
    ) -> Result<(Header, Self), CaptureError> {
        // A fuzzer stops at any panic, even one that is caught, so it is kept from wellen.
        if !format.is_whole(&mut file).unwrap_or(false) || cfg!(fuzzing) {
            return Err(CaptureError::BadBinaryDump(format));
        }
        file.rewind()?;
        let (waveform, variables) = guarded(format, || {
            let waveform = wellen::simple::read_from_reader(file).ok()?;
            let variables = all_variables(waveform.hierarchy());
            Some((waveform, variables))
        })?;
        let (signal_of_variable, variables) = variables.into_iter().unzip();

        let hierarchy = waveform.hierarchy();
        let stated_tick = hierarchy.timescale().and_then(|timescale| {
            Tick::from_power_of_ten(timescale.factor, timescale.unit.to_exponent()?)
        });
        let tick = tick_of_dump(stated_tick, options)?;
        let header = Header {
            variables,
            period: tick.if_coarse(),
            origin: Origin::of_signature(hierarchy.version()),
            assumption: None,
        };
        let reader = Self {
            format,
            waveform: Box::new(waveform),
            signal_of_variable,
            tick,
        };
        Ok((header, reader))
    }

    pub fn read(
        mut self,
        taps: &[Tap],
        changes: &mut Changes,
    ) -> Result<Option<Warning>, CaptureError> {
        let all_changes = guarded(self.format, || self.changes_in_order(taps))?;
        let times = self.waveform.time_table();
        if !times.is_sorted() {
            return Err(CaptureError::BadBinaryDump(self.format));
        }

        let mut levels = all_unknown(taps);
        for moment in all_changes.chunk_by(|a, b| a.time_number == b.time_number) {
            let Some(&ticks) = times.get(moment[0].time_number as usize) else {
                return Err(CaptureError::BadBinaryDump(self.format));
            };
            for change in moment {
                levels.set(change.tap.signal, change.level);
            }
            let time = self.tick.time_after(ticks);
            changes.push(Sample { time, levels });
        }
        if let Some(&ticks) = times.last() {
            let time = self.tick.time_after(ticks);
            changes.push(Sample { time, levels });
        }
        Ok(None)
    }

    fn changes_in_order(&mut self, taps: &[Tap]) -> Option<Vec<Change>> {
        let signal_of = |tap: &Tap| self.signal_of_variable[tap.channel.variable];
        let used: Vec<_> = taps.iter().map(signal_of).collect();
        self.waveform.load_signals(&used);

        let mut changes = Vec::new();
        for (&tap, signal) in taps.iter().zip(used) {
            for (time_number, value) in self.waveform.get_signal(signal)?.iter_changes() {
                changes.push(Change {
                    time_number,
                    tap,
                    level: level_of(value, tap.channel.bit),
                });
            }
        }
        // The sort is stable, so of two changes at one time the later stays the later.
        changes.sort_by_key(|change| change.time_number);
        Some(changes)
    }
}

fn level_of(value: SignalValueRef<'_>, bit: u32) -> Level {
    let SignalValueRef::BitVec(bits) = value else {
        return Level::Unknown;
    };
    let letter = u8::try_from(bits.get_bit(bit).as_ascii()).ok();
    letter
        .and_then(Level::from_letter)
        .unwrap_or(Level::Unknown)
}

fn all_variables(hierarchy: &Hierarchy) -> Vec<(SignalRef, Variable)> {
    let mut variables = Vec::new();
    for variable in hierarchy.vars() {
        variables.push(convert(hierarchy, variable, Arc::default()));
    }
    let scopes: Vec<ScopeRef> = hierarchy.all_scopes().collect();
    for scope in scopes {
        let path: Arc<str> = hierarchy[scope].full_name(hierarchy).into();
        for variable in hierarchy[scope].vars(hierarchy) {
            variables.push(convert(hierarchy, variable, path.clone()));
        }
    }
    variables
}

fn convert(hierarchy: &Hierarchy, variable: VarRef, scope: Arc<str>) -> (SignalRef, Variable) {
    let declared = &hierarchy[variable];
    let signal = declared.signal_ref();
    let indices = declared.index().and_then(|index| {
        Some(Indices {
            left: index.msb().try_into().ok()?,
            right: index.lsb().try_into().ok()?,
        })
    });
    let is_wires = declared.is_bit_vector(hierarchy) && declared.var_type() != VarType::Parameter;
    let variable = Variable {
        scope,
        name: declared.name(hierarchy).to_owned(),
        width: declared.length(hierarchy).unwrap_or(1),
        indices,
        kind: if is_wires { Kind::Wires } else { Kind::Other },
        net: signal.index(),
    };
    (signal, variable)
}

/// wellen panics on some damaged files. Here that is an error like any other, and is not printed.
fn guarded<T>(format: BinaryFormat, read: impl FnOnce() -> Option<T>) -> Result<T, CaptureError> {
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    panic::set_hook(usual_hook);
    match outcome {
        Ok(Some(value)) => Ok(value),
        Ok(None) | Err(_) => Err(CaptureError::BadBinaryDump(format)),
    }
}
