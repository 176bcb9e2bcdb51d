//! A child process whose output is read line by line.

use std::{
    io::{self, BufRead, BufReader, PipeReader},
    os::unix::process::CommandExt,
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver, RecvTimeoutError, Sender},
    thread,
    time::{Duration, Instant},
};

use crate::outcome::rig_fault::ProcessFailure;

/// How often a wait looks at the child and at Ctrl-C.
const TICK: Duration = Duration::from_millis(50);
/// How often a child that has closed its output is asked whether it has ended.
const EXIT_TICK: Duration = Duration::from_millis(2);

/// A running child. It is killed when this is dropped.
pub struct Watched {
    child: Child,
    lines: Receiver<String>,
}

/// What a wait does after Ctrl-C or SIGTERM.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OnStop {
    GiveUp,
    KeepWaiting,
}

/// Why there is no next line.
#[derive(Debug, PartialEq, Eq)]
pub enum NoLine {
    Ended,
    Overdue,
    Interrupted,
}

impl Watched {
    /// Its standard input stays open, so that it can tell when the runner has gone. Ctrl-C does not
    /// reach it.
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        let (output, writer) = io::pipe()?;
        let child = command
            .stdin(Stdio::piped())
            .stderr(writer.try_clone()?)
            .stdout(writer)
            .process_group(0)
            .spawn()?;
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || forward_lines(output, &sender));
        Ok(Self { child, lines })
    }

    pub fn next_line(&mut self, deadline: Instant, on_stop: OnStop) -> Result<String, NoLine> {
        while Instant::now() < deadline {
            match self.lines.recv_timeout(TICK) {
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Disconnected) => return Err(NoLine::Ended),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // A daemon that it started may keep the pipe open.
            if self.has_ended() {
                return self.lines.recv_timeout(TICK).map_err(|_| NoLine::Ended);
            }
            if on_stop == OnStop::GiveUp && hil_console::stop::requested() {
                return Err(NoLine::Interrupted);
            }
        }
        Err(NoLine::Overdue)
    }

    /// Closes its input, waits for it to end, and gives the rest of its output.
    pub fn finish(&mut self, limit: Duration, on_stop: OnStop) -> Result<String, ProcessFailure> {
        drop(self.child.stdin.take());
        let deadline = Instant::now() + limit;
        let mut lines = Vec::new();
        let status = loop {
            match self.next_line(deadline, on_stop) {
                Ok(line) => lines.push(line),
                Err(NoLine::Ended) => match self.child.try_wait() {
                    Ok(Some(status)) => break status,
                    Ok(None) => thread::sleep(EXIT_TICK),
                    Err(_) => return Err(ProcessFailure::Overdue(limit)),
                },
                Err(NoLine::Overdue) => return Err(ProcessFailure::Overdue(limit)),
                Err(NoLine::Interrupted) => return Err(ProcessFailure::Interrupted),
            }
        };
        if !status.success() {
            let last_line = lines.pop().unwrap_or_default();
            return Err(ProcessFailure::Exited { status, last_line });
        }
        Ok(lines.join("\n"))
    }

    fn has_ended(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(Some(_)))
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        super::kill(&mut self.child);
    }
}

fn forward_lines(output: PipeReader, sender: &Sender<String>) {
    for line in BufReader::new(output).split(b'\n').map_while(Result::ok) {
        let text = String::from_utf8_lossy(&line).into_owned();
        if sender.send(text).is_err() {
            return;
        }
    }
}
