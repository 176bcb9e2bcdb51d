//! Helper processes: this same program with a hidden subcommand, which reports in lines of JSON.

use std::{
    ffi::OsStr,
    io,
    marker::PhantomData,
    process::Command,
    time::{Duration, Instant},
};

use hil_console::say;
use serde::{Serialize, de::DeserializeOwned};

use super::{NoLine, OnStop, Watched};
use crate::outcome::rig_fault::ProcessFailure;

/// A helper that sends reports of type `R`. It is killed when this is dropped.
pub struct Helper<R> {
    process: Watched,
    report: PhantomData<R>,
}

/// A line from a helper.
pub enum Heard<R> {
    Report(R),
    /// Anything else, such as the message of a panic.
    Text(String),
}

impl<R: DeserializeOwned> Helper<R> {
    pub fn start(arguments: &[&OsStr]) -> io::Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(arguments);
        Ok(Self {
            process: Watched::spawn(command)?,
            report: PhantomData,
        })
    }

    /// Waits for its next line, unless Ctrl-C comes first.
    pub fn listen(&mut self, deadline: Instant) -> Result<Heard<R>, NoLine> {
        let line = self.process.next_line(deadline, OnStop::GiveUp)?;
        match serde_json::from_str(&line) {
            Ok(report) => Ok(Heard::Report(report)),
            Err(_) => Ok(Heard::Text(line)),
        }
    }

    /// Lets it tidy up and end, even after Ctrl-C.
    pub fn dismiss(&mut self, limit: Duration) -> Result<(), ProcessFailure> {
        self.process.finish(limit, OnStop::KeepWaiting)?;
        Ok(())
    }
}

/// In a helper: sends a report to the runner.
pub fn report(report: &impl Serialize) {
    let line = serde_json::to_string(report).expect("reports are enums of text and numbers");
    say!("{line}");
}

/// In a helper: returns once the runner has dismissed it, or died.
pub fn wait_for_dismissal() {
    let _ = io::copy(&mut io::stdin(), &mut io::sink());
}
