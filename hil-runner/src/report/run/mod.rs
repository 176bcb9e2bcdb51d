//! The reports of a run. Each is drawn from the [`Run`] that the events add up to, and from
//! nothing else.

mod charts;
pub mod folder;
mod html;
mod junit;
mod terminal;
mod words;

use std::path::{Path, PathBuf};

use folder::Journal;
use hil_console::{Problem, stop};
use terminal::Terminal;
pub use terminal::say_summary;

use super::{Verbosity, history::History};
use crate::outcome::{Event, Run};

/// Takes a run's events as they come, and hands each to every report.
pub struct Reporter {
    run: Run,
    terminal: Terminal,
    folder: Option<PathBuf>,
    journal: Option<Journal>,
    history: Option<History>,
    /// The first thing that could not be saved.
    unsaved: Option<Problem>,
}

impl Reporter {
    /// With a folder and no history, the history is kept in the folder.
    pub fn start(
        folder: Option<&Path>,
        history: Option<&Path>,
        verbosity: Verbosity,
    ) -> Result<Self, Problem> {
        let journal = folder.map(Journal::start).transpose()?;
        let history = match (history, folder) {
            (Some(path), _) => Some(History::create(path)?),
            (None, Some(folder)) => Some(History::create(&folder.join(folder::HISTORY))?),
            (None, None) => None,
        };
        Ok(Self {
            run: Run::default(),
            terminal: Terminal::new(verbosity),
            folder: folder.map(PathBuf::from),
            journal,
            history,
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
        self.run.apply(event);
    }

    /// Adds the run to the history and writes its reports. Gives the run, and the first thing that
    /// could not be saved.
    pub fn finish(mut self) -> (Run, Option<Problem>) {
        if let Some(history) = &mut self.history {
            match history.record(&self.run) {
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
