//! Exit codes, and errors as a person reads them.

use std::{fmt::Display, ops::Range, path::Path, process::ExitCode};

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, NamedSource, SourceCode};

use crate::terminal::printable;

/// How a command ends. The greater of two wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    /// 0.
    Passed,
    /// 3: a fault of the rig.
    CouldNotTest,
    /// 1: a check failed.
    Failed,
    /// 2: bad input or usage.
    BadInput,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(match exit {
            Exit::Passed => 0,
            Exit::Failed => 1,
            Exit::BadInput => 2,
            Exit::CouldNotTest => 3,
        })
    }
}

/// An error that ends a command: what is wrong, where, and the cure.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Problem {
    /// The exit code that it calls for.
    pub exit: Exit,
    message: String,
    cure: String,
    excerpt: Option<Box<(NamedSource<String>, Range<usize>)>>,
}

/// A line longer than this is not quoted.
const LONGEST_QUOTED_LINE: usize = 300;

impl Problem {
    /// Bad input or usage.
    pub fn input(message: impl Display, cure: impl Display) -> Self {
        let [message, cure] = [message.to_string(), cure.to_string()].map(|text| printable(&text));
        Self {
            exit: Exit::BadInput,
            message,
            cure,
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
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line = text[line_start..].lines().next().unwrap_or_default();
        let lines_before = text[..line_start].matches('\n').count();
        let mut problem = Self::on_line(path, lines_before + 1, message, cure);
        if line.len() <= LONGEST_QUOTED_LINE && printable(line) == line.replace('\t', "\\t") {
            let source = NamedSource::new(
                printable(&path.display().to_string()),
                "\n".repeat(lines_before) + line,
            );
            let within =
                |at: usize| lines_before + line.floor_char_boundary(at.saturating_sub(line_start));
            problem.excerpt = Some(Box::new((
                source,
                within(start)..within(span.end.max(start)),
            )));
        }
        problem
    }

    /// The message and its cure on one line.
    pub fn with_cure(&self) -> String {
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
        (!self.cure.is_empty()).then(|| Box::new(&self.cure) as _)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.excerpt.as_ref().map(|excerpt| &excerpt.0 as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(
            self.excerpt
                .iter()
                .map(|excerpt| LabeledSpan::underline(excerpt.1.clone())),
        ))
    }
}
