//! The flags that say what is printed, and for whom.

use std::{
    io::{self, ErrorKind, Write},
    path::Path,
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use clap::Args;
use hil_console::Problem;
use indicatif::{ProgressBar, ProgressFinish};
use serde::Serialize;

use crate::report::{Verbosity, json};

const SPINNER_TICK: Duration = Duration::from_millis(120);

/// Standard output takes only one document.
static HAS_DOCUMENT: AtomicBool = AtomicBool::new(false);

#[derive(Debug, Clone, Copy, Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Print one JSON document, and nothing else, on standard output
    #[arg(long, global = true)]
    pub json: bool,
    /// Print only what went wrong, and the result
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    quiet: bool,
    /// Also print screens, counts and the link's log
    #[arg(short, long, global = true)]
    verbose: bool,
}

impl Output {
    pub fn verbosity(self) -> Verbosity {
        if self.json {
            Verbosity::Silent
        } else if self.quiet {
            Verbosity::Quiet
        } else if self.verbose {
            Verbosity::Verbose
        } else {
            Verbosity::Normal
        }
    }

    /// Prints the document if JSON was asked for, and otherwise calls `for_people`.
    pub fn show(self, document: &impl Serialize, for_people: impl FnOnce()) -> Result<(), Problem> {
        if self.json {
            return print(json::to_text(document).as_bytes());
        }
        for_people();
        Ok(())
    }

    /// It is cleared when it is dropped.
    pub fn spinner(self) -> ProgressBar {
        let bar = if self.quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::new_spinner()
        };
        bar.enable_steady_tick(SPINNER_TICK);
        bar.with_finish(ProgressFinish::AndClear)
    }
}

/// Prints a document with the error, unless the command has printed its own.
pub fn print_error(problem: &Problem) {
    if !HAS_DOCUMENT.load(Ordering::Relaxed) {
        // The error is on standard error too, and the exit code does not change.
        let _ = print(json::to_text(&json::error(&problem.with_cure())).as_bytes());
    }
}

/// Prints a document that a program will read. A closed pipe is no error, but a full disk is.
pub fn print(bytes: &[u8]) -> Result<(), Problem> {
    HAS_DOCUMENT.store(true, Ordering::Relaxed);
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(bytes).and_then(|()| stdout.flush());
    if let Err(error) = written
        && error.kind() != ErrorKind::BrokenPipe
    {
        return Err(hil_files::unwritable(Path::new("standard output"), &error));
    }
    Ok(())
}
