//! Reading one photograph, with no bench.

use std::path::Path;

use hd44780_model::{Geometry, Rom};
use hil_console::Problem;
use hil_vision::{
    MAX_FILE_BYTES, Photo, PhotoError, Quad, Shape,
    text::{self, Agreement, Reading, UNSURE},
};

use crate::outcome::{GridDoubt, PhotoReading, TextCheck};

pub struct Request<'a> {
    pub path: &'a Path,
    pub geometry: Geometry,
    pub rom: Rom,
    /// Without them, the glass is looked for.
    pub corners: Option<Quad>,
    /// Short and missing rows are blank. With none at all, nothing is checked.
    pub expected: &'a [String],
}

pub fn look(request: &Request<'_>) -> Result<PhotoReading, Problem> {
    let shape = Shape::from(request.geometry);
    let expected = full_rows(request.expected, request.geometry)?;
    let photo = open(request.path)?;
    let read = match request.corners {
        Some(corners) => {
            check_corners(&corners, &photo, request.path)?;
            text::read(&photo, shape, corners, request.rom)
        }
        None => text::find_and_read(&photo, shape, request.rom),
    };
    let reading = match read {
        Ok(reading) => Box::new(reading),
        Err(unread) => return Ok(PhotoReading::Unread(unread)),
    };

    let check = expected.map(|expected| {
        let mut check = check_text(&reading, &expected, shape);
        if check.differing.is_empty() {
            return check;
        }
        if request.corners.is_none() && agrees_elsewhere(&reading, &expected, shape) {
            check.doubt = Some(GridDoubt::MayBeMisplaced);
        } else if check.unsure.len() > characters_read(&reading) {
            check.doubt = Some(GridDoubt::MostlyUnread);
        }
        check
    });
    Ok(PhotoReading::Read { reading, check })
}

fn open(path: &Path) -> Result<Photo, Problem> {
    let file = hil_files::read_bytes(path, MAX_FILE_BYTES)?;
    Photo::decode(&file).map_err(|error| {
        let cure = match error {
            PhotoError::NoPicture | PhotoError::Damaged(_) => "save it again as JPEG or PNG",
            PhotoError::TooLarge { .. } => "crop it, or scale it down",
            PhotoError::TooSmall { .. } => "give the whole photograph",
        };
        Problem::in_file(path, error, cure)
    })
}

fn check_corners(corners: &Quad, photo: &Photo, path: &Path) -> Result<(), Problem> {
    if corners.0.iter().all(|corner| photo.contains(*corner)) {
        return Ok(());
    }
    let (width, height) = (photo.width(), photo.height());
    let message = format!("has {width} by {height} pixels, and a corner is outside them");
    let cure = "count from the top left of the picture as it is shown";
    Err(Problem::in_file(path, message, cure))
}

/// Absent if no row is given.
fn full_rows(rows: &[String], geometry: Geometry) -> Result<Option<Vec<Vec<char>>>, Problem> {
    if rows.is_empty() {
        return Ok(None);
    }
    let mut full = vec![vec![' '; geometry.columns()]; geometry.rows()];
    for (index, row) in rows.iter().enumerate() {
        for (column, character) in row.trim_end_matches(' ').chars().enumerate() {
            let Some(cell) = full.get_mut(index).and_then(|cells| cells.get_mut(column)) else {
                let message = format!("--expect {row:?} does not fit a {geometry} glass");
                return Err(Problem::input(
                    message,
                    "give one --expect for each row, from the top",
                ));
            };
            *cell = character;
        }
    }
    Ok(Some(full))
}

fn check_text(reading: &Reading, expected: &[Vec<char>], shape: Shape) -> TextCheck {
    let cells_that = |wanted: Agreement| {
        let cells = shape.cells();
        let agreement = |&(row, column): &(usize, usize)| {
            agreement(reading, row, column, expected[row][column]) == wanted
        };
        cells.filter(agreement).collect()
    };
    TextCheck {
        expected: expected.iter().map(String::from_iter).collect(),
        differing: cells_that(Agreement::Differs),
        unsure: cells_that(Agreement::Unsure),
        doubt: None,
    }
}

fn characters_read(reading: &Reading) -> usize {
    let text = reading.rows().concat();
    text.chars()
        .filter(|character| ![' ', UNSURE].contains(character))
        .count()
}

/// To expect the sign for an unsure cell is to leave that cell out.
fn agreement(reading: &Reading, row: usize, column: usize, wanted: char) -> Agreement {
    if wanted == UNSURE {
        return Agreement::Same;
    }
    reading.agreement(row, column, wanted)
}

/// Whether nothing would differ with the grid some whole cells away. Such a move brings in only
/// blank cells, so it is enough to turn the expected screen round.
fn agrees_elsewhere(reading: &Reading, expected: &[Vec<char>], shape: Shape) -> bool {
    shape.cells().any(|(down, across)| {
        let mut moved = expected.to_vec();
        moved.rotate_right(down);
        for row in &mut moved {
            row.rotate_right(across);
        }
        check_text(reading, &moved, shape).differing.is_empty()
    })
}
