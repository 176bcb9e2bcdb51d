//! The file that holds a run's events, one to a line.

use std::{
    fs::File,
    io::{BufRead, Read, Write},
    path::{Path, PathBuf},
};

use hil_console::Problem;
use hil_files::unwritable;

use super::folder;
use crate::outcome::{Event, FORMAT_VERSION, Run};

const MIB: usize = 1 << 20;
/// A journal may be of any length, since a repeat of a case only adds to its counts. These limit
/// what is held in memory.
const LONGEST_LINE: usize = 16 * MIB;
const MOST_BYTES_KEPT: usize = 256 * MIB;
/// Roughly what a planned case takes, apart from its names.
const BYTES_PER_CASE: usize = 600;

pub(super) struct Journal {
    path: PathBuf,
    file: File,
    _folder_lock: File,
}

impl Journal {
    /// Takes a folder for one run.
    pub fn start(folder: &Path) -> Result<Self, Problem> {
        hil_files::make_folder(folder)?;
        let folder_lock = folder::take(folder)?;
        let path = folder.join(folder::JOURNAL);
        let file = File::create(&path).map_err(|error| unwritable(&path, &error))?;
        Ok(Self {
            path,
            file,
            _folder_lock: folder_lock,
        })
    }

    /// One write for each event, so that a kill leaves at most the last line cut short.
    pub fn append(&mut self, event: &Event) -> Result<(), Problem> {
        let line = serde_json::to_string(event).expect("every key is text") + "\n";
        let written = self.file.write_all(line.as_bytes());
        written.map_err(|error| unwritable(&self.path, &error))
    }
}

pub(super) fn read(path: &Path) -> Result<Run, Problem> {
    let mut file = hil_files::open(path)?;
    let mut run = Run::default();
    let mut bytes_kept: usize = 0;
    for number in 1.. {
        let Some(line) = read_line(&mut file, path, number)? else {
            break;
        };
        let event = match serde_json::from_slice(&line) {
            Ok(event) => event,
            // A kill may have cut the last line short.
            Err(_) if is_at_end(&mut file) => break,
            Err(error) => {
                let message = format!("this is not an event: {error}");
                return Err(Problem::on_line(path, number, message, "remove the line"));
            }
        };
        if let Event::Started { format_version, .. } = event {
            hil_files::check_version(path, Some(format_version), FORMAT_VERSION)?;
        }
        bytes_kept = bytes_kept.saturating_add(bytes_to_keep(&run, &event, line.len()));
        if bytes_kept > MOST_BYTES_KEPT {
            return Err(too_large(path, number, "the run", MOST_BYTES_KEPT));
        }
        run.apply(event);
    }
    if run.benches.is_empty() {
        let cure = "the runner ended before it began, so run it again";
        return Err(Problem::in_file(path, "holds no run", cure));
    }
    Ok(run)
}

/// Absent at the end of the file.
fn read_line(
    file: &mut impl BufRead,
    path: &Path,
    number: usize,
) -> Result<Option<Vec<u8>>, Problem> {
    let mut line = Vec::new();
    let length = file
        .take(LONGEST_LINE as u64 + 1)
        .read_until(b'\n', &mut line)
        .map_err(|error| hil_files::unreadable(path, &error))?;
    if length > LONGEST_LINE {
        return Err(too_large(path, number, "this line", LONGEST_LINE));
    }
    Ok((length > 0).then_some(line))
}

fn is_at_end(file: &mut impl BufRead) -> bool {
    file.fill_buf().is_ok_and(<[u8]>::is_empty)
}

/// Roughly how much more memory the run takes once it has the event.
fn bytes_to_keep(run: &Run, event: &Event, line_length: usize) -> usize {
    match event {
        Event::Started {
            benches, scenarios, ..
        } => {
            let bench_names = benches.iter().map(|bench| bench.name.len());
            let scenario_names = scenarios.iter().map(String::len);
            let names = bench_names.max().unwrap_or(0) + scenario_names.max().unwrap_or(0);
            // Each name is in the case and in the index.
            benches.len() * scenarios.len() * (BYTES_PER_CASE + 2 * names)
        }
        Event::Case(case) => match run.case(&case.bench, &case.scenario) {
            Some(known) if known.was_attempted() && known.verdict() >= case.verdict() => 0,
            Some(_) => line_length,
            None => line_length + BYTES_PER_CASE,
        },
        Event::Recovering { .. } | Event::BenchFailed { .. } => line_length,
        // Each of these takes the place of the one before.
        Event::Flashed { .. }
        | Event::Recognised { .. }
        | Event::BenchReady { .. }
        | Event::Finished { .. }
        | Event::Trends(_) => 0,
    }
}

fn too_large(path: &Path, line: usize, what: &str, limit: usize) -> Problem {
    let message = format!("{what} is larger than the limit of {} MiB", limit / MIB);
    Problem::on_line(path, line, message, "give a file that hil-runner wrote")
}
