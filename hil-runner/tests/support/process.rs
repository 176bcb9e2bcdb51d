//! Processes that a test starts, and what they printed.

use std::{
    process::{Child, Command, Output},
    thread,
    time::{Duration, Instant},
};

use nix::{sys::signal, unistd::Pid};
use serde_json::Value;

const PATIENCE: Duration = Duration::from_secs(60);
/// How much of the output a wrong exit code shows.
const LINES_SHOWN: usize = 80;

/// A process that has ended.
pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

/// A process that is killed when this is dropped.
pub struct Background(Option<Child>);

pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let began = Instant::now();
    while !done() {
        assert!(began.elapsed() < PATIENCE, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            out: String::from_utf8_lossy(&output.stdout).into_owned(),
            err: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Ran {
    /// Asserts the exit code.
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.excerpt(), self.err);
        self
    }

    /// Asserts that these words are on standard output or standard error.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(
            self.out.contains(words) || self.err.contains(words),
            "no {words:?} in\n{}\n{}",
            self.out,
            self.err
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        match serde_json::from_str(&self.out) {
            Ok(document) => document,
            Err(error) => panic!("{error}: {}{}", self.out, self.err),
        }
    }

    /// The start of the output, without the scenarios that passed or were skipped.
    fn excerpt(&self) -> String {
        let lines: Vec<&str> = self
            .out
            .lines()
            .filter(|line| !line.starts_with("pass") && !line.starts_with("skip"))
            .take(LINES_SHOWN)
            .collect();
        lines.join("\n")
    }
}

impl Background {
    pub fn of(mut command: Command) -> Self {
        match command.spawn() {
            Ok(child) => Self(Some(child)),
            Err(error) => panic!("{command:?}: {error}"),
        }
    }

    pub fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    pub fn signal(&mut self, signal: signal::Signal) {
        let pid = Pid::from_raw(self.child().id() as i32);
        signal::kill(pid, signal).unwrap();
    }

    /// Waits for it to end by itself.
    pub fn finish(mut self) -> Ran {
        let child = self.0.take().unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// Asks it to end, and waits.
    pub fn stop(mut self) -> Ran {
        self.signal(signal::SIGTERM);
        self.finish()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take()
            && child.kill().is_ok()
        {
            let _ = child.wait();
        }
    }
}
