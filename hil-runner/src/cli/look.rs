//! `look`.

use std::path::PathBuf;

use clap::Args;
use hd44780_model::{Geometry, Rom};
use hil_console::Problem;
use hil_vision::{Point, Quad};

use super::Output;
use crate::{
    jobs::look::{self, Request},
    outcome::Conclusion,
    report,
};

/// Read the text in one photograph of a display: JPEG, PNG or WebP
#[derive(Debug, Args)]
#[command(after_help = "Examples:
  hil-runner look photo.jpg --geometry 16x2
  hil-runner look photo.jpg --geometry 16x2 --corners 205,387,519,390,519,454,205,452
  hil-runner look photo.jpg --geometry 16x2 --expect 'Hello, world!' --expect 'Ready'

Exit status: 0 read and as expected, 1 a sure difference, 2 bad input, 3 could not tell.")]
pub struct Flags {
    /// The photograph
    photo: PathBuf,
    /// The glass, such as 16x2 or 20x4
    #[arg(long)]
    geometry: Geometry,
    /// The character ROM, for symbols outside ASCII
    #[arg(long, default_value = "a00")]
    rom: Rom,
    /// The outer corners of the character grid in pixels, clockwise from the top left as the text
    /// reads. Without them the glass is looked for
    #[arg(long, value_name = "X,Y,X,Y,X,Y,X,Y", value_parser = parse_corners)]
    corners: Option<Quad>,
    /// The text of the next row (repeatable). The rest must be blank, and � stands for any cell
    #[arg(long, value_name = "ROW", allow_hyphen_values = true)]
    expect: Vec<String>,
}

pub fn look(flags: &Flags, output: Output) -> Result<Conclusion, Problem> {
    let found = look::look(&Request {
        path: &flags.photo,
        geometry: flags.geometry,
        rom: flags.rom,
        corners: flags.corners,
        expected: &flags.expect,
    })?;
    output.show(&report::look::json(&found), || {
        report::look::say(&found, output.verbosity());
    })?;
    Ok(Conclusion::Look(found.verdict()))
}

fn parse_corners(text: &str) -> Result<Quad, &'static str> {
    let numbers: Result<Vec<f32>, _> = text.split(',').map(|word| word.trim().parse()).collect();
    let numbers = numbers.unwrap_or_default();
    let (&[a, b, c, d], []) = numbers.as_chunks() else {
        return Err("give eight numbers, with commas between them");
    };
    let corners = Quad([a, b, c, d].map(|[x, y]| Point::new(x, y)));
    if !corners.is_clockwise() {
        return Err("give the corners clockwise: top left, top right, bottom right, bottom left");
    }
    Ok(corners)
}
