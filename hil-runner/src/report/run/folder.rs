//! The folder that `--out` names: a journal that grows with the run, and the reports drawn from it.

use std::{
    fs::{self, File, TryLockError},
    io::{BufRead, ErrorKind, Write},
    path::{Path, PathBuf},
    time::SystemTime,
};

use hil_console::Problem;
use hil_files::unwritable;

use super::{html, junit};
use crate::{
    outcome::{Event, FORMAT_VERSION, Run},
    report::json,
};

const JOURNAL: &str = "events.jsonl";
const RUN: &str = "run.json";
const JUNIT: &str = "junit.xml";
const PAGE: &str = "index.html";
const PREVIOUS: &str = "previous";
pub const HISTORY: &str = "history.sqlite";

pub(super) struct Journal {
    path: PathBuf,
    file: File,
    _folder_lock: File,
}

impl Journal {
    /// Takes a folder for one run.
    pub fn start(folder: &Path) -> Result<Self, Problem> {
        hil_files::make_folder(folder)?;
        let folder_lock = lock(folder)?;
        move_last_run_aside(folder)?;
        let path = folder.join(JOURNAL);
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

fn lock(folder: &Path) -> Result<File, Problem> {
    let lock = File::open(folder).map_err(|error| unwritable(folder, &error))?;
    match lock.try_lock() {
        Err(TryLockError::WouldBlock) => Err(Problem::rig(
            format!("{} is busy: another run is writing to it", folder.display()),
            "give each run its own --out; they can share one --history",
        )),
        // Some file systems have no locks.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(lock),
    }
}

/// So that the last run's files cannot pass for this one's.
fn move_last_run_aside(folder: &Path) -> Result<(), Problem> {
    let names = [RUN, JUNIT, PAGE, JOURNAL];
    if !names.iter().any(|name| folder.join(name).is_file()) {
        return Ok(());
    }
    let previous = folder.join(PREVIOUS);
    hil_files::make_folder(&previous)?;
    for name in names {
        let _ = fs::remove_file(previous.join(name));
        if let Err(error) = fs::rename(folder.join(name), previous.join(name))
            && error.kind() != ErrorKind::NotFound
        {
            return Err(unwritable(&previous, &error));
        }
    }
    Ok(())
}

pub fn write_reports(folder: &Path, run: &Run) -> Result<(), Problem> {
    hil_files::write(&folder.join(RUN), json::to_text(run))?;
    hil_files::write(&folder.join(JUNIT), junit::render(run))?;
    hil_files::write(&folder.join(PAGE), html::render(run))
}

/// Reads a `run.json`, a journal, or whichever of them a folder has.
pub fn read_run(path: &Path) -> Result<Run, Problem> {
    if path.is_dir() {
        return read_folder(path);
    }
    // A run that was killed has left only its journal.
    if path.ends_with(RUN) && !path.exists() {
        return read_folder(path.parent().unwrap_or(path));
    }
    if path.extension().is_some_and(|ending| ending == "jsonl") {
        return read_journal(path);
    }
    read_report(path)
}

fn read_folder(folder: &Path) -> Result<Run, Problem> {
    let report = folder.join(RUN);
    let journal = folder.join(JOURNAL);
    let report_time = modified(&report);
    let journal_time = modified(&journal);
    if report_time.is_none() && journal_time.is_none() {
        let message = format!("has no {RUN} or {JOURNAL}");
        let cure = "give the folder that `run --out` wrote";
        return Err(Problem::in_file(folder, message, cure));
    }
    if report_time.is_none() {
        return read_journal(&journal);
    }
    let run = read_report(&report)?;
    // A report that was drawn while the run was still going is older than the journal.
    if run.finished.is_none() && journal_time > report_time {
        return read_journal(&journal);
    }
    Ok(run)
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).ok()?.modified().ok()
}

fn read_report(path: &Path) -> Result<Run, Problem> {
    json::read(path, "a run.json")
}

fn read_journal(path: &Path) -> Result<Run, Problem> {
    let mut run = Run::default();
    let mut lines = hil_files::open(path)?.split(b'\n').enumerate().peekable();
    while let Some((index, line)) = lines.next() {
        let line = line.map_err(|error| hil_files::unreadable(path, &error))?;
        let event = match serde_json::from_slice(&line) {
            Ok(event) => event,
            // A kill may have cut the last line short.
            Err(_) if lines.peek().is_none() => break,
            Err(error) => {
                let message = format!("this is not an event: {error}");
                return Err(Problem::on_line(
                    path,
                    index + 1,
                    message,
                    "remove the line",
                ));
            }
        };
        if let Event::Started { format_version, .. } = event {
            hil_files::check_version(path, Some(format_version), FORMAT_VERSION)?;
        }
        run.apply(event);
    }
    if run.benches.is_empty() {
        let cure = "the runner ended before it began, so run it again";
        return Err(Problem::in_file(path, "holds no run", cure));
    }
    Ok(run)
}
