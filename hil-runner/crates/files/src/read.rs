//! The one place that reads users' files, however they were saved.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read},
    path::Path,
};

use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::de::DeserializeOwned;

use hil_console::Problem;

/// The largest scenario, rack, limits or profile file.
pub const MAX_TEXT_BYTES: u64 = 4 << 20;

/// Opens a file.
pub fn open(path: &Path) -> Result<BufReader<File>, Problem> {
    let mut file = BufReader::new(File::open(path).map_err(|error| unreadable(path, &error))?);
    file.fill_buf().map_err(|error| unreadable(path, &error))?;
    Ok(file)
}

/// The error for a file that cannot be read.
pub fn unreadable(path: &Path, error: &std::io::Error) -> Problem {
    Problem::in_file(
        path,
        format_args!("cannot be read: {error}"),
        "check the path and its permissions",
    )
}

/// Streams a file as UTF-8 with no byte-order mark. UTF-16 is known by its mark, or by the zeros in its first letters.
pub fn decode(file: BufReader<File>) -> impl Read {
    let unmarked = match file.buffer() {
        [1..0x80, 0, 1..0x80, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0, 1..0x80, 0, 1..0x80, ..] => Some(encoding_rs::UTF_16BE),
        _ => None,
    };
    DecodeReaderBytesBuilder::new()
        .encoding(unmarked)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(file)
}

/// Reads a whole text file of up to `limit` bytes, with `\n` for every line ending.
pub fn read_text(path: &Path, limit: u64) -> Result<String, Problem> {
    let file = open(path)?;
    let too_large = || {
        let message = format!("is larger than the limit of {} MiB", limit >> 20);
        Problem::in_file(
            path,
            message,
            "check that this is the right file, or split it",
        )
    };
    if file
        .get_ref()
        .metadata()
        .is_ok_and(|metadata| metadata.len() > 2 * limit)
    {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    decode(file)
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(path, &error))?;
    if bytes.len() as u64 > limit {
        return Err(too_large());
    }
    let text = String::from_utf8(bytes).map_err(|error| {
        let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let message = format!(
            "byte {:#04X} is not UTF-8, and the file's code page cannot be told",
            bad[0]
        );
        Problem::on_line(
            path,
            good.split(|byte| *byte == b'\n').count(),
            message,
            "save the file as UTF-8",
        )
    })?;
    // Old DOS editors end a file with Ctrl-Z.
    Ok(text
        .trim_end_matches('\x1A')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// Reads a TOML file, and also returns its text.
pub fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<(T, String), Problem> {
    let text = read_text(path, MAX_TEXT_BYTES)?;
    Ok((parse_toml(path, &text)?, text))
}

/// Parses TOML. An unknown key or word gets the nearest known one as its cure.
pub fn parse_toml<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, Problem> {
    toml::from_str(text).map_err(|error| {
        let span = error.span().unwrap_or_default();
        let line = text[..text.floor_char_boundary(span.start)]
            .matches('\n')
            .count();
        let (message, cure) = explain(error.message(), text.lines().nth(line).unwrap_or_default());
        Problem::at(path, text, span, message, cure)
    })
}

/// Refuses a file whose `format-version` is not the one that this release writes.
pub fn check_version(path: &Path, found: Option<u32>, known: u32) -> Result<(), Problem> {
    match found {
        Some(version) if version != known => Err(Problem::in_file(
            path,
            format!("has format version {version}, and this release reads {known}"),
            "use a newer release",
        )),
        _ => Ok(()),
    }
}

fn explain(message: &str, line: &str) -> (String, String) {
    if let (true, Some((problem, choices))) = (
        message.starts_with("unknown "),
        message.rsplit_once(", expected "),
    ) {
        let choices: Vec<_> = choices.split('`').skip(1).step_by(2).collect();
        let found = problem.split('`').nth(1).unwrap_or_default();
        let guess = hd44780_model::nearest(found, choices.iter().copied())
            .map(|it| format!("did you mean `{it}`? "));
        let problem = problem
            .replace("unknown field", "unknown key")
            .replace("unknown variant", "unknown step");
        return (
            problem,
            format!(
                "{}The choices are {}",
                guess.unwrap_or_default(),
                choices.join(", ")
            ),
        );
    }
    let (problem, cure) = match message.split_once("; ") {
        _ if message.contains("recurs") => (
            "it is nested deeper than the limit of 80",
            "flatten the file",
        ),
        Some(both) => both,
        None if message.starts_with("missing field") => {
            return (message.replace("field", "key"), "add it".into());
        }
        None if line.contains(['“', '”', '‘', '’']) => {
            (message, "use straight quotes in place of curly ones")
        }
        None if line.contains('\u{A0}') => (
            message,
            "replace the non-breaking space on this line with a plain one",
        ),
        None if message.starts_with("invalid type") => (
            message,
            "give a value of that kind; a number takes no quotes",
        ),
        None if message.contains("escape") => (
            message,
            "write a backslash as \\\\, or put the text in 'single quotes'",
        ),
        None if message.contains("expected u8") => {
            (message, "give a number from 0 to 255, such as 0x41")
        }
        None => (
            message,
            "the file is TOML: text needs quotes, and the items of a list need commas",
        ),
    };
    (problem.into(), cure.into())
}
