//! A mismatch as lines of text.

use hil_console::terminal::{BAD, paint};

use super::words::inert;
use crate::outcome::{Mismatch, MismatchKind};

/// How the cells that differ are marked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Marking {
    Carets,
    CaretsAndColour,
}

/// Every differing byte, where it was seen, and what is known of the cause.
pub fn story(mismatch: &Mismatch) -> Vec<String> {
    let mut lines: Vec<_> = mismatch.differences.iter().map(inert).collect();
    if lines.is_empty() {
        lines.push(inert(mismatch));
    }
    let sides = match mismatch.kind {
        MismatchKind::ModuleDiffers => "The module differs from the reference",
        MismatchKind::ExpectationUnmet => "The expectation is not met",
    };
    lines.push(match &mismatch.seen_at {
        Some(step) => format!("{sides} at {}", inert(step)),
        None => format!("{sides}."),
    });
    if let Some(step) = &mismatch.first_differed {
        lines.push(format!("They first differed after {}", inert(step)));
    }
    lines.extend(mismatch.hints.iter().map(inert));
    lines
}

pub fn screens(mismatch: &Mismatch, marking: Marking) -> Vec<String> {
    let source = match mismatch.photograph {
        Some(_) => "seen",
        None => "read back",
    };
    side_by_side(
        &mismatch.expected,
        (source, &mismatch.actual),
        &mismatch.cells,
        marking,
    )
}

/// Two screens, with a caret under each of `cells`. The second comes with its heading.
pub fn side_by_side(
    expected: &[String],
    (heading, actual): (&str, &[String]),
    cells: &[(usize, usize)],
    marking: Marking,
) -> Vec<String> {
    let width = expected.first().map_or(0, |row| row.chars().count());
    let framed_width = width + 2;
    let edge = "─".repeat(width);

    let mut lines = vec![
        format!("{:framed_width$}  {heading}", "expected"),
        format!("┌{edge}┐  ┌{edge}┐"),
    ];
    for (row, (expected, actual)) in expected.iter().zip(actual).enumerate() {
        let differing = differing_columns(cells, row);
        let expected = marked_row(expected, &differing, marking);
        let actual = marked_row(actual, &differing, marking);
        lines.push(format!("│{expected}│  │{actual}│"));
        if !differing.is_empty() {
            let carets = carets(width, &differing);
            lines.push(format!("│{carets}│  │{carets}│"));
        }
    }
    lines.push(format!("└{edge}┘  └{edge}┘"));
    lines
}

fn differing_columns(cells: &[(usize, usize)], row: usize) -> Vec<usize> {
    let in_row = cells.iter().filter(|cell| cell.0 == row);
    in_row.map(|(_, column)| *column).collect()
}

fn marked_row(row: &str, differing: &[usize], marking: Marking) -> String {
    let mut text = String::new();
    for (column, character) in row.chars().enumerate() {
        let cell = inert(character);
        if marking == Marking::CaretsAndColour && differing.contains(&column) {
            text += &paint(BAD.invert(), cell);
        } else {
            text += &cell;
        }
    }
    text
}

fn carets(width: usize, differing: &[usize]) -> String {
    let mut text = String::new();
    for column in 0..width {
        text.push(if differing.contains(&column) {
            '^'
        } else {
            ' '
        });
    }
    text
}
