//! Runs the real binaries in a folder of their own.

#![allow(dead_code, reason = "each test binary uses its own part of this")]
#![allow(
    clippy::unwrap_used,
    reason = "a test that cannot set itself up should fail"
)]

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Child, Command, Output, Stdio},
    thread,
    time::{Duration, Instant},
};

use nix::{sys::signal, unistd::Pid};
use serde_json::Value;

pub struct Lab {
    folder: tempfile::TempDir,
    pub runner: PathBuf,
}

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
        assert!(
            began.elapsed() < Duration::from_secs(60),
            "gave up waiting for {what}"
        );
        thread::sleep(Duration::from_millis(5));
    }
}

/// One bench of a rack file. `more` is further keys.
pub fn bench(name: &str, board: &str, serial: &str, more: &str) -> String {
    let module = if more.contains("module") {
        ""
    } else {
        "module = { geometry = \"16x2\" }"
    };
    format!(
        "[[bench]]\nname = '{name}'\nboard = '{board}'\nserial = '{serial}'\n{more}\n{module}\n"
    )
}

impl Lab {
    pub fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            runner: env!("CARGO_BIN_EXE_hil-runner").into(),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn command(&self, program: impl AsRef<Path>, line: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command
            .args(shlex::split(line).unwrap())
            .current_dir(self.folder.path())
            .env_remove("CLICOLOR_FORCE");
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn start(&self, line: &str) -> Background {
        Background::of(self.command(&self.runner, line))
    }

    pub fn run(&self, line: &str) -> Ran {
        self.start(line).finish()
    }

    /// Runs a command with `--json`, and checks its exit code.
    #[track_caller]
    pub fn json(&self, line: &str, code: i32) -> Value {
        self.run(&format!("{line} --json")).exits(code).json()
    }

    /// Serves a simulated bench at a link of this name.
    pub fn serve(&self, link: &str, flags: &str) -> Background {
        let server = self.start(&format!("serve --link {link} {flags}"));
        wait_until("the link", || self.path(link).exists());
        server
    }

    pub fn scenario(&self, name: &str, steps: &str) -> &Self {
        self.write(
            &format!("{name}.toml"),
            format!("steps = [\n{}\n]\n", steps.replace("; ", ",\n")),
        )
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self {
            code: output.status.code(),
            out,
            err,
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        let tail: String = self
            .out
            .lines()
            .filter(|line| !line.starts_with("pass") && !line.starts_with("skip"))
            .take(80)
            .map(|line| format!("{line}\n"))
            .collect();
        assert_eq!(self.code, Some(code), "{tail}\n{}", self.err);
        self
    }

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
        serde_json::from_str(&self.out)
            .unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

impl Background {
    pub fn of(mut command: Command) -> Self {
        Self(Some(
            command
                .spawn()
                .unwrap_or_else(|error| panic!("{command:?}: {error}")),
        ))
    }

    pub fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    pub fn signal(&mut self, signal: signal::Signal) {
        signal::kill(Pid::from_raw(self.child().id() as i32), signal).unwrap();
    }

    pub fn finish(mut self) -> Ran {
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }

    pub fn stop(mut self) -> Ran {
        self.signal(signal::SIGTERM);
        self.finish()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self
            .0
            .take()
            .map(|mut child| child.kill().and_then(|()| child.wait()));
    }
}

pub fn list(value: &Value) -> &[Value] {
    value
        .as_array()
        .unwrap_or_else(|| panic!("not a list: {value}"))
}

/// One text field of each item of a list.
pub fn each<'a>(items: &'a Value, key: &str) -> Vec<&'a str> {
    list(items)
        .iter()
        .map(|item| item[key].as_str().unwrap_or_default())
        .collect()
}

/// How many of a bench's results have this verdict.
pub fn count(run: &Value, bench: &str, verdict: &str) -> usize {
    list(&run["results"])
        .iter()
        .filter(|case| case["bench"] == bench && case["verdict"] == verdict)
        .count()
}

/// The rows without trailing blanks, joined by `|`.
pub fn screen(value: &Value) -> String {
    list(&value["screen"])
        .iter()
        .map(|row| row.as_str().unwrap().trim_end())
        .collect::<Vec<_>>()
        .join("|")
}

/// The codes of the findings, each once.
pub fn codes(value: &Value) -> Vec<&str> {
    Vec::from_iter(std::collections::BTreeSet::from_iter(each(
        &value["findings"],
        "code",
    )))
}
