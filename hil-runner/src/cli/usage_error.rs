//! A command line that cannot be parsed. It still must not leave last night's reports standing, or
//! a script without its document, so the few flags that matter are picked out by hand.

use std::{ffi::OsString, path::PathBuf};

use hil_console::Problem;

use super::output;
use crate::report::run::Destination;

/// `words` are the arguments, without the program's name.
pub fn tidy_up(words: &[OsString], error: &clap::Error) {
    let flags: Vec<_> = words.iter().take_while(|word| *word != "--").collect();
    let command = flags.iter().find(|word| !is_flag(word));
    if command.is_some_and(|command| *command == "run") {
        let folder = value_of("--out", &flags);
        let history = value_of("--history", &flags);
        let destination = Destination {
            folder: folder.as_deref(),
            history: history.as_deref(),
        };
        match destination.clear() {
            Ok(()) => destination.note_refusal(),
            Err(problem) => {
                problem.report();
            }
        }
    }
    if flags.iter().any(|word| *word == "--json") {
        output::print_error(&Problem::input(summary(error), ""));
    }
}

fn is_flag(word: &OsString) -> bool {
    word.as_encoded_bytes().starts_with(b"-")
}

fn value_of(flag: &str, words: &[&OsString]) -> Option<PathBuf> {
    let joined_form = format!("{flag}=");
    for (index, word) in words.iter().enumerate() {
        if *word == flag {
            let value = words.get(index + 1).filter(|value| !is_flag(value))?;
            return Some(value.into());
        }
        if let Some(value) = word
            .to_str()
            .and_then(|word| word.strip_prefix(&joined_form))
        {
            return Some(value.into());
        }
    }
    None
}

/// clap's first paragraph, on one line.
fn summary(error: &clap::Error) -> String {
    let text = error.to_string();
    let lines = text.lines().map(str::trim);
    let paragraph: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    paragraph.join(" ").trim_start_matches("error: ").into()
}
