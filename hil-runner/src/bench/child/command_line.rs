//! A command from a rack file.

use std::{fmt, path::PathBuf, process::Command};

/// A program, its arguments, and the folder to run it in.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CommandLine {
    program: String,
    arguments: Vec<String>,
    folder: PathBuf,
}

impl CommandLine {
    /// The first word is the program, so there must be one.
    pub fn from_words(words: &[String]) -> Option<Self> {
        let (program, arguments) = words.split_first()?;
        Some(Self {
            program: program.clone(),
            arguments: arguments.to_vec(),
            folder: PathBuf::new(),
        })
    }

    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            ..self
        }
    }

    /// With every `placeholder` in its arguments replaced.
    pub fn replacing(&self, placeholder: &str, text: &str) -> Self {
        let arguments = self.arguments.iter();
        Self {
            arguments: arguments
                .map(|argument| argument.replace(placeholder, text))
                .collect(),
            ..self.clone()
        }
    }

    pub fn program(&self) -> &str {
        &self.program
    }

    pub fn to_command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).current_dir(&self.folder);
        command
    }
}

impl fmt::Display for CommandLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.program)?;
        for argument in &self.arguments {
            write!(f, " {argument}")?;
        }
        Ok(())
    }
}
