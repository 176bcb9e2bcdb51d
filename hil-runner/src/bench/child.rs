//! Child processes with a deadline on everything that they do.

use std::{
    io::{self, BufRead, BufReader},
    os::unix::process::CommandExt,
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

const TICK: Duration = Duration::from_millis(50);

/// A child whose output is read line by line. It is killed when this is dropped.
pub struct Watched {
    child: Child,
    lines: Receiver<String>,
}

/// Why there is no next line.
#[derive(Debug, PartialEq, Eq)]
pub enum Quiet {
    Ended,
    Overdue,
    Interrupted,
}

impl Watched {
    /// Its standard input stays open, so that it can tell when the runner has gone. Ctrl-C does not reach it.
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        let (output, writer) = io::pipe()?;
        let child = command
            .stdin(Stdio::piped())
            .stderr(writer.try_clone()?)
            .stdout(writer)
            .process_group(0)
            .spawn()?;
        let (sender, lines) = mpsc::channel();
        let text = |line: Vec<u8>| String::from_utf8_lossy(&line).into_owned();
        thread::spawn(move || {
            BufReader::new(output)
                .split(b'\n')
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(text(line)))
        });
        Ok(Self { child, lines })
    }

    /// This same program, with a hidden subcommand.
    pub fn helper(arguments: &[&std::ffi::OsStr]) -> io::Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(arguments);
        Self::spawn(command)
    }

    pub fn next_line(&mut self, deadline: Instant, interruptible: bool) -> Result<String, Quiet> {
        while Instant::now() < deadline {
            match self.lines.recv_timeout(TICK) {
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Disconnected) => return Err(Quiet::Ended),
                // A daemon that it started may keep the pipe open.
                Err(_) if self.child.try_wait().is_ok_and(|status| status.is_some()) => {
                    return self.lines.recv_timeout(TICK).map_err(|_| Quiet::Ended);
                }
                Err(_) if interruptible && hil_console::stop::requested() => {
                    return Err(Quiet::Interrupted);
                }
                Err(_) => {}
            }
        }
        Err(Quiet::Overdue)
    }

    /// Closes its input, and waits for it to end. Gives its output, or why it failed.
    pub fn finish(&mut self, limit: Duration, interruptible: bool) -> Result<String, String> {
        drop(self.child.stdin.take());
        let (deadline, mut lines) = (Instant::now() + limit, Vec::new());
        loop {
            match (
                self.next_line(deadline, interruptible),
                self.child.try_wait(),
            ) {
                (Ok(line), _) => lines.push(line),
                (Err(Quiet::Ended), Ok(None)) => thread::sleep(Duration::from_millis(2)),
                (Err(Quiet::Ended), Ok(Some(status))) if status.success() => {
                    return Ok(lines.join("\n"));
                }
                (Err(Quiet::Ended), Ok(Some(status))) => {
                    return Err(format!("{status}: {}", lines.pop().unwrap_or_default()));
                }
                (Err(Quiet::Interrupted), _) => return Err("interrupted".into()),
                _ => return Err(format!("no end after {} s", limit.as_secs())),
            }
        }
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// Runs a command to its end, and gives its output.
pub fn run(command: Command, limit: Duration, interruptible: bool) -> Result<String, String> {
    let name = command.get_program().display().to_string();
    let outcome = Watched::spawn(command)
        .map_err(|error| error.to_string())
        .and_then(|mut child| child.finish(limit, interruptible));
    outcome.map_err(|why| format!("`{name}` failed ({why})"))
}

/// In a helper: returns once the runner has closed the pipe, or died.
pub fn wait_for_parent() {
    let _ = io::copy(&mut io::stdin(), &mut io::sink());
}
