//! The folder that `--out` names: a journal that grows with the run, and the reports drawn from it.

use std::{
    fs::{self, File, TryLockError},
    io::ErrorKind,
    path::Path,
    time::SystemTime,
};

use hil_console::Problem;
use hil_files::unwritable;

use super::{html, journal, junit};
use crate::{outcome::Run, report::json};

pub(super) const JOURNAL: &str = "events.jsonl";
const RUN: &str = "run.json";
const JUNIT: &str = "junit.xml";
const PAGE: &str = "index.html";
const PREVIOUS: &str = "previous";
pub const HISTORY: &str = "history.sqlite";

/// Locks a folder, for as long as the file is kept, and moves the last run's files aside.
pub(super) fn take(folder: &Path) -> Result<File, Problem> {
    let lock = lock(folder)?;
    move_aside(folder, &[RUN, JUNIT, PAGE, JOURNAL])?;
    Ok(lock)
}

/// Moves the last run's files aside, if there is such a folder.
pub fn clear(folder: &Path) -> Result<(), Problem> {
    if folder.is_dir() {
        take(folder)?;
    }
    Ok(())
}

/// The folder of a run that is named by its folder or by one of its files.
pub fn of_run(path: &Path) -> &Path {
    if path.is_dir() {
        return path;
    }
    match path.parent() {
        Some(parent) if parent != Path::new("") => parent,
        Some(_) | None => Path::new("."),
    }
}

/// Whether `run` names this folder's own latest run: by the folder, its report or its journal.
pub fn is_own_run(folder: &Path, run: &Path) -> bool {
    let is_own_name = run.is_dir() || run.ends_with(RUN) || run.ends_with(JOURNAL);
    is_own_name && is_same_folder(folder, of_run(run))
}

/// Whether `run` is the one that was moved aside in this folder.
pub fn is_previous_run(folder: &Path, run: &Path) -> bool {
    is_own_run(&folder.join(PREVIOUS), run)
}

fn is_same_folder(a: &Path, b: &Path) -> bool {
    match (a.canonicalize(), b.canonicalize()) {
        (Ok(a), Ok(b)) => a == b,
        (Err(_), _) | (_, Err(_)) => false,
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

/// So that these files, from the last time, cannot pass for this time's.
pub fn move_aside(folder: &Path, names: &[&str]) -> Result<(), Problem> {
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
        return journal::read(path);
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
        let cure = if folder.join(PREVIOUS).is_dir() {
            "the latest run there never began, and the one before it is in `previous`"
        } else {
            "give the folder that `run --out` wrote"
        };
        return Err(Problem::in_file(folder, message, cure));
    }
    if report_time.is_none() {
        return journal::read(&journal);
    }
    let run = read_report(&report)?;
    // A report that was drawn while the run was still going is older than the journal.
    if run.finished.is_none() && journal_time > report_time {
        return journal::read(&journal);
    }
    Ok(run)
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).ok()?.modified().ok()
}

fn read_report(path: &Path) -> Result<Run, Problem> {
    json::read(path, "a run.json")
}
