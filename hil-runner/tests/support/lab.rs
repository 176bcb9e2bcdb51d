//! A temporary folder, with the files that a test writes and the commands that it runs there.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use serde_json::Value;

use super::{Background, Ran, wait_until};

pub struct Lab {
    folder: tempfile::TempDir,
    pub runner: PathBuf,
}

/// One bench of a rack file. `more` is further keys; unless it has a module, there is a 16x2.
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
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    /// Writes `NAME.toml`. The steps are parted by `; `, and step 1 is on line 2.
    pub fn scenario(&self, name: &str, steps: &str) -> &Self {
        let lines = steps.replace("; ", ",\n");
        self.write(&format!("{name}.toml"), format!("steps = [\n{lines}\n]\n"))
    }

    /// Writes a file of zeros that takes up no space.
    pub fn write_sparse(&self, name: &str, bytes: u64) -> &Self {
        let file = fs::File::create(self.path(name)).unwrap();
        file.set_len(bytes).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        match fs::read_to_string(self.path(name)) {
            Ok(text) => text,
            Err(error) => panic!("{name}: {error}"),
        }
    }

    #[track_caller]
    pub fn read_json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// What a run with `--out out` has put in its journal so far.
    pub fn journal(&self) -> String {
        fs::read_to_string(self.path("out/events.jsonl")).unwrap_or_default()
    }

    pub fn wait_for_event(&self, words: &str) {
        wait_until(words, || self.journal().contains(words));
    }

    /// A command in this folder. `line` is its arguments, quoted as for a shell.
    pub fn command(&self, program: impl AsRef<Path>, line: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command
            .args(shlex::split(line).unwrap())
            .current_dir(self.folder.path())
            .env_remove("CLICOLOR_FORCE")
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

    /// As [`Lab::json`], for a run of one scenario on one bench: gives that result.
    #[track_caller]
    pub fn result(&self, line: &str, code: i32) -> Value {
        self.json(line, code)["results"][0].take()
    }

    /// Serves a simulated bench at a link of this name.
    pub fn serve(&self, link: &str, flags: &str) -> Background {
        let server = self.start(&format!("serve --link {link} {flags}"));
        wait_until("the link", || self.path(link).exists());
        server
    }
}
