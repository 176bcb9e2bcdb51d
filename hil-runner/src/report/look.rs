//! What `look` read.

use hil_console::{
    say,
    terminal::{BAD, FAINT, GOOD, WARNING, count, has_colour, paint},
};
use hil_vision::{
    Polarity,
    text::{Reading, UNSURE, Unread},
};
use serde_json::Value;

use super::{
    Verbosity,
    json::document,
    mismatch::{Marking, side_by_side},
};
use crate::outcome::{GridDoubt, PhotoReading, PhotoVerdict, TextCheck};

/// Every key is there whatever the verdict.
pub fn json(found: &PhotoReading) -> Value {
    let (reading, check) = match found {
        PhotoReading::Unread(_) => (None, None),
        PhotoReading::Read { reading, check } => (Some(reading), check.as_ref()),
    };
    let verdict = match found.verdict() {
        PhotoVerdict::Read => "read",
        PhotoVerdict::Same => "pass",
        PhotoVerdict::Differs => "fail",
        PhotoVerdict::CouldNotTell => "error",
    };
    document!(
        "verdict": verdict,
        "reason": reason(found),
        "screen": reading.map_or(Vec::new(), |reading| reading.rows()),
        "picture": reading.map(|reading| reading.picture()),
        "unsure_dots": reading.map(|reading| reading.unknown_dots()),
        "corners": reading.map(|reading| corners(reading)),
        "pixels_per_dot": reading.map(|reading| tenths(reading.pixels_per_dot())),
        "polarity": reading.map(|reading| polarity(reading.polarity)),
        "expected": check.map(|check| &check.expected),
        "cells": check.map_or(&[][..], |check| &check.differing),
        "unsure_cells": check.map_or(&[][..], |check| &check.unsure),
    )
}

pub fn say(found: &PhotoReading, verbosity: Verbosity) {
    if let PhotoReading::Read { reading, check } = found {
        say_screen(reading, check.as_ref());
        if verbosity == Verbosity::Verbose {
            say!("{}", reading.picture().terminal(has_colour()).trim_end());
        }
        if verbosity > Verbosity::Quiet {
            say_remarks(reading);
        }
    }
    let reason = reason(found).unwrap_or_default();
    match found.verdict() {
        PhotoVerdict::Read => {}
        PhotoVerdict::Same => say!("{}: the text is as expected.", paint(GOOD, "Passed")),
        PhotoVerdict::Differs => say!("{}: {reason}.", paint(BAD, "Failed")),
        PhotoVerdict::CouldNotTell => say!("{}: {reason}.", paint(WARNING, "Could not tell")),
    }
}

fn say_screen(reading: &Reading, check: Option<&TextCheck>) {
    let rows = reading.rows();
    let Some(check) = check else {
        let edge = "─".repeat(rows[0].chars().count());
        say!("┌{edge}┐\n│{}│\n└{edge}┘", rows.join("│\n│"));
        return;
    };
    let marked = [check.differing.as_slice(), &check.unsure].concat();
    for line in side_by_side(
        &check.expected,
        ("seen", &rows),
        &marked,
        Marking::CaretsAndColour,
    ) {
        say!("{line}");
    }
}

fn say_remarks(reading: &Reading) {
    let numbers = corners(reading).concat();
    let numbers: Vec<_> = numbers.iter().map(f64::to_string).collect();
    let size = reading.pixels_per_dot();
    let place = format!(
        "Read at --corners {}, with {size:.1} pixels a dot.",
        numbers.join(",")
    );
    say!("{}", paint(FAINT, place));
    if reading.rows().concat().contains(UNSURE) {
        let key = format!("{UNSURE} is a custom glyph, a cursor, or unclear; -v draws the dots.");
        say!("{}", paint(FAINT, key));
    }
}

/// Why it is neither read nor a pass.
fn reason(found: &PhotoReading) -> Option<String> {
    let check = match found {
        PhotoReading::Unread(unread) => return Some(format!("{unread}; {}", cure(*unread))),
        PhotoReading::Read { check, .. } => check.as_ref()?,
    };
    if let Some(doubt) = check.doubt {
        return Some(grid_doubt(doubt).into());
    }
    let (cells, what) = match &check.differing[..] {
        [] => (&check.unsure[..], "could not be read"),
        differing => (differing, "not as expected"),
    };
    let (row, column) = cells.first()?;
    let cells = count(cells.len(), "cell");
    Some(format!("{cells} {what}, from row {row}, column {column}"))
}

fn grid_doubt(doubt: GridDoubt) -> &'static str {
    match doubt {
        GridDoubt::MayBeMisplaced => {
            "the text is as expected but in other cells, and the grid's place was only judged \
             from the bezel; give --corners"
        }
        GridDoubt::MostlyUnread => {
            "most characters could not be read; check that --corners begins at the top left as \
             the text reads"
        }
    }
}

fn cure(unread: Unread) -> &'static str {
    match unread {
        Unread::NoText | Unread::NoWindow => "check --geometry, or give --corners",
        Unread::TooSmall(_) => "take the photograph from closer",
        Unread::NoDots => "check them and --geometry",
    }
}

fn polarity(polarity: Polarity) -> &'static str {
    match polarity {
        Polarity::DarkOnLight => "dark-on-light",
        Polarity::LightOnDark => "light-on-dark",
    }
}

fn corners(reading: &Reading) -> [[f64; 2]; 4] {
    reading
        .corners()
        .0
        .map(|corner| [tenths(corner.x), tenths(corner.y)])
}

fn tenths(value: f32) -> f64 {
    (f64::from(value) * 10.0).round() / 10.0
}
