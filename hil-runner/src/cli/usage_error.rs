//! A command line that cannot be parsed. It still must not leave last night's reports standing, or
//! a script without its document, so the few flags that matter are picked out by hand.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use hil_console::Problem;

use super::output;
use crate::report::{
    compare,
    run::{Destination, folder},
};

/// `words` are the arguments, without the program's name.
pub fn tidy_up(words: &[OsString], error: &clap::Error) {
    let words: Vec<_> = words.iter().take_while(|word| *word != "--").collect();
    if let Err(problem) = move_old_reports_aside(&words) {
        problem.report();
    }
    if words.iter().any(|word| *word == "--json") {
        output::print_error(&Problem::input(summary(error), ""));
    }
}

/// Those that the command would have replaced.
fn move_old_reports_aside(words: &[&OsString]) -> Result<(), Problem> {
    let operands = operands(words);
    let Some((command, files)) = operands.split_first() else {
        return Ok(());
    };
    let out = value_of("--out", words);
    match (command.to_str(), out.as_deref()) {
        (Some("run"), folder) => {
            let history = value_of("--history", words);
            let history = history.as_deref();
            let destination = Destination { folder, history };
            destination.clear()?;
            destination.note_refusal();
            Ok(())
        }
        (Some("report"), Some(out)) if comes_from_elsewhere(files, out) => folder::clear(out),
        (Some("compare"), Some(out)) => compare::move_last_aside(out),
        _ => Ok(()),
    }
}

/// Otherwise `report` would read the folder's own files, which must stay.
fn comes_from_elsewhere(runs: &[&Path], out: &Path) -> bool {
    let is_in_out = |run: &&Path| folder::is_own_run(out, run) || folder::is_previous_run(out, run);
    runs.iter().any(|run| run.exists()) && !runs.iter().any(is_in_out)
}

/// The command, and the words that are no flag and none of the values that are picked out.
fn operands<'a>(words: &[&'a OsString]) -> Vec<&'a Path> {
    let mut operands = Vec::new();
    let mut is_value = false;
    for word in words {
        if !is_flag(word) && !is_value {
            operands.push(Path::new(*word));
        }
        is_value = *word == "--out" || *word == "--history";
    }
    operands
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
