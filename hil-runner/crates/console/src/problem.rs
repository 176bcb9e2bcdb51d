//! Errors as a person reads them.

use std::{fmt::Display, iter, ops::Range, path::Path};

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, NamedSource, SourceCode};

use crate::{Exit, terminal::printable};

/// A line of more bytes than this is not quoted.
const LONGEST_QUOTED_LINE: usize = 300;

/// An error that ends a command: what is wrong, where, and the cure.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Problem {
    /// The exit code that it calls for.
    pub exit: Exit,
    message: String,
    cure: String,
    excerpt: Option<Box<Excerpt>>,
}

impl Problem {
    /// Bad input or usage.
    pub fn input(message: impl Display, cure: impl Display) -> Self {
        Self {
            exit: Exit::BadInput,
            message: printable(&message.to_string()),
            cure: printable(&cure.to_string()),
            excerpt: None,
        }
    }

    /// Something other than the input that keeps the command from testing.
    pub fn rig(message: impl Display, cure: impl Display) -> Self {
        Self {
            exit: Exit::CouldNotTest,
            ..Self::input(message, cure)
        }
    }

    /// Bad input in a whole file.
    pub fn in_file(path: &Path, message: impl Display, cure: impl Display) -> Self {
        Self::input(format_args!("{}: {message}", path.display()), cure)
    }

    /// Bad input on a line, counted from 1.
    pub fn on_line(path: &Path, line: usize, message: impl Display, cure: impl Display) -> Self {
        Self::input(format_args!("{}:{line}: {message}", path.display()), cure)
    }

    /// Bad input at some bytes of a file's text, which are quoted.
    pub fn at(
        path: &Path,
        text: &str,
        span: Range<usize>,
        message: impl Display,
        cure: impl Display,
    ) -> Self {
        let start = text.floor_char_boundary(span.start);
        let end = span.end.max(start);
        let line = SourceLine::around(text, start);

        let mut problem = Self::on_line(path, line.lines_before + 1, message, cure);
        if line.can_be_quoted() {
            problem.excerpt = Some(Box::new(line.excerpt(path, start..end)));
        }
        problem
    }

    /// The message and its cure on one line.
    pub fn with_cure(&self) -> String {
        if self.cure.is_empty() {
            return self.message.clone();
        }
        format!("{}; {}", self.message, self.cure)
    }

    /// Prints it on standard error, and returns its exit code.
    pub fn report(&self) -> Exit {
        let handler = GraphicalReportHandler::new_themed(GraphicalTheme::unicode())
            .with_context_lines(0)
            .with_wrap_lines(false);
        let mut text = String::new();
        let _ = handler.render_report(&mut text, self);
        crate::warn!("{}", text.trim_end());
        self.exit
    }
}

impl miette::Diagnostic for Problem {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        if self.cure.is_empty() {
            return None;
        }
        Some(Box::new(&self.cure))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        let excerpt = self.excerpt.as_ref()?;
        Some(&excerpt.source)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let excerpt = self.excerpt.as_ref()?;
        let label = LabeledSpan::underline(excerpt.underlined.clone());
        Some(Box::new(iter::once(label)))
    }
}

/// The line that a problem quotes.
#[derive(Debug)]
struct Excerpt {
    source: NamedSource<String>,
    /// Bytes of `source`.
    underlined: Range<usize>,
}

/// One line of a file.
struct SourceLine<'a> {
    text: &'a str,
    /// The byte of the file at which it begins.
    start: usize,
    lines_before: usize,
}

impl<'a> SourceLine<'a> {
    fn around(file: &'a str, offset: usize) -> Self {
        let start = match file[..offset].rfind('\n') {
            Some(newline) => newline + 1,
            None => 0,
        };
        Self {
            text: file[start..].lines().next().unwrap_or_default(),
            start,
            lines_before: file[..start].matches('\n').count(),
        }
    }

    /// A quoted line reaches the terminal as it is, so the only control character allowed is a tab.
    fn can_be_quoted(&self) -> bool {
        if self.text.len() > LONGEST_QUOTED_LINE {
            return false;
        }
        self.text.split('\t').all(|part| printable(part) == part)
    }

    /// `span` is in bytes of the file.
    fn excerpt(&self, path: &Path, span: Range<usize>) -> Excerpt {
        let name = printable(&path.display().to_string());
        // Empty lines stand in for the earlier ones, so that miette gives this one its number.
        let text = "\n".repeat(self.lines_before) + self.text;
        Excerpt {
            source: NamedSource::new(name, text),
            underlined: self.offset_in_excerpt(span.start)..self.offset_in_excerpt(span.end),
        }
    }

    fn offset_in_excerpt(&self, offset_in_file: usize) -> usize {
        let offset_in_line = offset_in_file.saturating_sub(self.start);
        self.lines_before + self.text.floor_char_boundary(offset_in_line)
    }
}
