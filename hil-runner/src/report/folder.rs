//! The folder that `--out` names: a journal that grows with the run, and the reports drawn from it.

use std::{
    fs::{self, File},
    io::{BufRead, ErrorKind, Write},
    path::{Path, PathBuf},
};

use hil_console::Problem;

use super::{Event, FORMAT_VERSION, Run, html, junit};

const JOURNAL: &str = "events.jsonl";
const RUN: &str = "run.json";
const JUNIT: &str = "junit.xml";
const PAGE: &str = "index.html";
pub const HISTORY: &str = "history.sqlite";

pub struct Journal {
    path: PathBuf,
    file: File,
    _lock: File,
}

impl Journal {
    /// Takes a folder for one run. The last run's files move to `previous/`, so that they cannot pass for this one's.
    pub fn start(folder: &Path) -> Result<Self, Problem> {
        hil_files::make_folder(folder)?;
        let lock = File::open(folder).map_err(|error| hil_files::unwritable(folder, &error))?;
        if matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            let message = format!("{} is busy: another run is writing to it", folder.display());
            return Err(Problem::rig(
                message,
                "give each run its own --out; they can share one --history",
            ));
        }
        let (path, previous) = (folder.join(JOURNAL), folder.join("previous"));
        let names = [RUN, JUNIT, PAGE, JOURNAL];
        if names.iter().any(|name| folder.join(name).is_file()) {
            hil_files::make_folder(&previous)?;
            for name in names {
                let _ = fs::remove_file(previous.join(name));
                match fs::rename(folder.join(name), previous.join(name)) {
                    Err(error) if error.kind() != ErrorKind::NotFound => {
                        return Err(hil_files::unwritable(&previous, &error));
                    }
                    _ => {}
                }
            }
        }
        Ok(Self {
            file: File::create(&path).map_err(|error| hil_files::unwritable(&path, &error))?,
            path,
            _lock: lock,
        })
    }

    /// One write for each event, so that a kill leaves at most the last line cut short.
    pub fn append(&mut self, event: &Event) -> Result<(), Problem> {
        let line = serde_json::to_string(event).expect("every key is text") + "\n";
        self.file
            .write_all(line.as_bytes())
            .map_err(|error| hil_files::unwritable(&self.path, &error))
    }
}

/// Writes all three reports.
pub fn write_reports(folder: &Path, run: &Run) -> Result<(), Problem> {
    hil_files::write(&folder.join(RUN), super::to_json(run))?;
    hil_files::write(&folder.join(JUNIT), junit::render(run))?;
    hil_files::write(&folder.join(PAGE), html::render(run))
}

/// Reads a `run.json`, a journal, or whichever of them a folder has.
pub fn read_run(path: &Path) -> Result<Run, Problem> {
    let (folder, journal) = match path.file_name() {
        _ if path.is_dir() => (path, path.join(JOURNAL)),
        Some(name) if name == RUN && !path.exists() => {
            (path.parent().unwrap_or(path), path.with_file_name(JOURNAL))
        }
        _ if path.extension().is_some_and(|ending| ending == "jsonl") => return replay(path),
        _ => return super::read_json(path, "a run.json"),
    };
    // A report drawn while the run was still going is older than the journal.
    let modified = |path: &Path| {
        fs::metadata(path)
            .and_then(|metadata| metadata.modified())
            .ok()
    };
    match (modified(&folder.join(RUN)), modified(&journal)) {
        (None, None) => Err(Problem::in_file(
            folder,
            format!("has no {RUN} or {JOURNAL}"),
            "give the folder that `run --out` wrote",
        )),
        (None, _) => replay(&journal),
        (run, events) => {
            let stored: Run = super::read_json(&folder.join(RUN), "a run.json")?;
            if stored.finished.is_none() && events > run {
                replay(&journal)
            } else {
                Ok(stored)
            }
        }
    }
}

fn replay(path: &Path) -> Result<Run, Problem> {
    let (mut run, mut lines) = (
        Run::default(),
        hil_files::open(path)?.split(b'\n').enumerate().peekable(),
    );
    while let Some((index, line)) = lines.next() {
        match serde_json::from_slice(&line.map_err(|error| hil_files::unreadable(path, &error))?) {
            Ok(event) => {
                if let Event::Started { format_version, .. } = event {
                    hil_files::check_version(path, Some(format_version), FORMAT_VERSION)?;
                }
                run.apply(event);
            }
            Err(_) if lines.peek().is_none() => {}
            Err(error) => {
                return Err(Problem::on_line(
                    path,
                    index + 1,
                    format!("this is not an event: {error}"),
                    "remove the line",
                ));
            }
        }
    }
    if run.benches.is_empty() {
        return Err(Problem::in_file(
            path,
            "holds no run",
            "the runner ended before it began, so run it again",
        ));
    }
    Ok(run)
}
