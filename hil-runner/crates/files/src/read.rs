//! The one place that reads users' files, however they were saved.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::Path,
    string::FromUtf8Error,
};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use hil_console::Problem;

const MIB: u64 = 1 << 20;

/// The largest scenario, rack, limits or profile file.
pub const MAX_TEXT_BYTES: u64 = 4 * MIB;

/// Old DOS editors end a file with it.
const CTRL_Z: char = '\x1A';

/// Opens a file, and fills the buffer so that its first bytes can be looked at.
pub fn open(path: &Path) -> Result<BufReader<File>, Problem> {
    let file = File::open(path).map_err(|error| unreadable(path, &error))?;
    let mut file = BufReader::new(file);
    file.fill_buf().map_err(|error| unreadable(path, &error))?;
    Ok(file)
}

/// The error for a file that cannot be read.
pub fn unreadable(path: &Path, error: &io::Error) -> Problem {
    Problem::in_file(
        path,
        format_args!("cannot be read: {error}"),
        "check the path and its permissions",
    )
}

/// Streams a file as UTF-8 with no byte-order mark.
pub fn decode(file: BufReader<File>) -> impl Read {
    DecodeReaderBytesBuilder::new()
        .encoding(unmarked_utf16(file.buffer()))
        .utf8_passthru(true)
        .strip_bom(true)
        .build(file)
}

/// UTF-16 with no byte-order mark is known by the zero beside each of its first ASCII letters.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [1..0x80, 0, 1..0x80, 0, ..] => Some(UTF_16LE),
        [0, 1..0x80, 0, 1..0x80, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Reads a whole text file of up to `limit` bytes, with `\n` for every line ending.
pub fn read_text(path: &Path, limit: u64) -> Result<String, Problem> {
    let bytes = read_decoded(path, limit)?;
    let text = String::from_utf8(bytes).map_err(|error| not_utf8(path, &error))?;
    let text = text.trim_end_matches(CTRL_Z);
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn read_decoded(path: &Path, limit: u64) -> Result<Vec<u8>, Problem> {
    let file = open(path)?;
    // Decoding UTF-16 can halve a file, but no more.
    if let Ok(metadata) = file.get_ref().metadata()
        && metadata.len() > 2 * limit
    {
        return Err(too_large(path, limit));
    }

    read_up_to(path, decode(file), limit)
}

/// Reads a whole file of up to `limit` bytes, as it is.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, Problem> {
    if path.metadata().is_ok_and(|metadata| metadata.len() > limit) {
        return Err(too_large(path, limit));
    }
    read_up_to(path, open(path)?, limit)
}

fn read_up_to(path: &Path, source: impl Read, limit: u64) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    source
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(path, &error))?;
    if bytes.len() as u64 > limit {
        return Err(too_large(path, limit));
    }
    Ok(bytes)
}

fn too_large(path: &Path, limit: u64) -> Problem {
    Problem::in_file(
        path,
        format!("is larger than the limit of {} MiB", limit / MIB),
        "check that this is the right file, or split it",
    )
}

fn not_utf8(path: &Path, error: &FromUtf8Error) -> Problem {
    let bytes = error.as_bytes();
    let offset = error.utf8_error().valid_up_to();
    let line = bytes[..offset].split(|byte| *byte == b'\n').count();
    let message = format!(
        "byte {:#04X} is not UTF-8, and the file's code page cannot be told",
        bytes[offset]
    );
    Problem::on_line(path, line, message, "save the file as UTF-8")
}
