//! The reports of a run. Each is drawn from the [`Run`] that the events add up to, and from
//! nothing else.

mod charts;
pub mod folder;
mod html;
mod journal;
mod junit;
mod terminal;
mod words;

use std::path::{Path, PathBuf};

use hil_console::{Problem, stop};
use journal::Journal;
use terminal::Terminal;
pub use terminal::say_summary;

use super::{
    Verbosity,
    history::{History, RunId},
};
use crate::outcome::{Ending, Event, Run, now};

/// Where a run's results are kept.
#[derive(Debug, Clone, Copy)]
pub struct Destination<'a> {
    pub folder: Option<&'a Path>,
    /// In place of the one in the folder.
    pub history: Option<&'a Path>,
}

impl Destination<'_> {
    /// The first thing that a run does, so that nothing which then goes wrong leaves the last run's
    /// reports standing.
    pub fn clear(self) -> Result<(), Problem> {
        self.folder.map_or(Ok(()), folder::clear)
    }

    /// Notes in the history, if there is one, that bad input kept a run from beginning.
    pub fn note_refusal(self) {
        // The bad input is the error to report.
        if let Some(Ok(mut history)) = self.history_path().map(|path| History::open(&path)) {
            let _ = history.add_broken_run(now(), Ending::Refused, 0);
        }
    }

    /// Gives the history, if there is one, what a killed run had saved.
    pub fn recover(self, run: &mut Run) -> Result<(), Problem> {
        let Some(path) = self.history_path() else {
            return Ok(());
        };
        if self.history.is_some() || path.exists() {
            run.trends = Some(History::open(&path)?.recover(run)?);
        }
        Ok(())
    }

    fn history_path(self) -> Option<PathBuf> {
        let in_folder = self.folder.map(|folder| folder.join(folder::HISTORY));
        self.history.map(PathBuf::from).or(in_folder)
    }
}

/// Takes a run's events as they come, and hands each to every report.
pub struct Reporter {
    run: Run,
    terminal: Terminal,
    folder: Option<PathBuf>,
    journal: Option<Journal>,
    history: Option<History>,
    /// The run's place in the history, once it has begun.
    run_id: Option<RunId>,
    /// The first thing that could not be saved.
    unsaved: Option<Problem>,
}

impl Reporter {
    pub fn start(destination: Destination<'_>, verbosity: Verbosity) -> Result<Self, Problem> {
        let Destination { folder, .. } = destination;
        let journal = folder.map(Journal::start).transpose()?;
        let history = destination.history_path();
        let history = history.map(|path| History::create(&path)).transpose()?;
        Ok(Self {
            run: Run::default(),
            terminal: Terminal::new(verbosity),
            folder: folder.map(PathBuf::from),
            journal,
            history,
            run_id: None,
            unsaved: None,
        })
    }

    pub fn take(&mut self, event: Event) {
        if self.unsaved.is_none()
            && let Some(journal) = &mut self.journal
            && let Err(problem) = journal.append(&event)
        {
            // Results that cannot be kept are not worth the night.
            self.unsaved = Some(problem);
            stop::request();
        }
        self.terminal.show(&event);
        let is_start = matches!(event, Event::Started { .. });
        self.run.apply(event);
        if is_start {
            self.begin_history();
        }
    }

    fn begin_history(&mut self) {
        let Some(history) = &mut self.history else {
            return;
        };
        let cases = self.run.results.len();
        match history.add_broken_run(self.run.started, Ending::Unfinished, cases) {
            Ok(id) => self.run_id = Some(id),
            Err(problem) => self.note_unsaved(problem),
        }
    }

    /// Adds the run to the history and writes its reports. Gives the run, and the first thing that
    /// could not be saved.
    pub fn finish(mut self) -> (Run, Option<Problem>) {
        if let (Some(history), Some(id)) = (&mut self.history, self.run_id) {
            match history.complete(id, &self.run) {
                Ok(trends) => self.take(Event::Trends(trends)),
                Err(problem) => self.note_unsaved(problem),
            }
        }
        if let Some(folder) = &self.folder
            && let Err(problem) = folder::write_reports(folder, &self.run)
        {
            self.note_unsaved(problem);
        }
        (self.run, self.unsaved)
    }

    fn note_unsaved(&mut self, problem: Problem) {
        self.unsaved.get_or_insert(problem);
    }
}
