//! The lines with which a file begins.

/// How many lines of titles and comments are searched.
pub const MOST_OPENING_LINES: usize = 200;

pub struct Line {
    pub text: String,
    /// From 1.
    pub number: usize,
    /// Its first byte in the file, and the first of the next line.
    pub start: usize,
    pub end: usize,
}

/// Takes any of the three line endings, and leaves out lines with no letter or digit.
pub fn split(head: &[u8]) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut start = 0;
    let ends_line = |byte: &u8, next: &u8| *byte == b'\n' || (*byte == b'\r' && *next != b'\n');
    for (index, bytes) in head.chunk_by(|a, b| !ends_line(a, b)).enumerate() {
        let end = start + bytes.len();
        let text = String::from_utf8_lossy(bytes);
        if text.contains(char::is_alphanumeric) {
            lines.push(Line {
                text: text.trim_end_matches(['\r', '\n']).to_owned(),
                number: index + 1,
                start,
                end,
            });
        }
        start = end;
    }
    lines
}
