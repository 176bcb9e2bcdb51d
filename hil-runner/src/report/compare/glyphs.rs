//! The characters whose dots differ between modules that a camera has read out.

use std::collections::BTreeMap;

use hil_console::{say, terminal::has_colour};
use hil_vision::DOTS_DOWN;
use maud::{Markup, html};
use serde::Serialize;

use crate::{
    outcome::Record,
    report::{glyphs::in_a_row, page},
};

/// So many fit a terminal of 80 columns.
const GLYPHS_IN_TERMINAL: usize = 12;
const GLYPHS_IN_FIGURE: usize = 16;
const HEADING: &str = "Glyphs that differ from the first module's";

/// One code, which some module draws otherwise than the first.
#[derive(Debug, Serialize)]
pub struct DifferingGlyph {
    code: u8,
    /// For each record, its rows of dots, if they were read out.
    dots: Vec<Option<[u8; DOTS_DOWN]>>,
}

fn rom(record: &Record) -> Option<&BTreeMap<u8, [u8; DOTS_DOWN]>> {
    let rom = &record.camera.as_ref()?.rom;
    (!rom.is_empty()).then_some(rom)
}

/// Absent unless both ROMs were read out.
pub fn differing_codes(first: &Record, other: &Record) -> Option<Vec<u8>> {
    let (first, other) = (rom(first)?, rom(other)?);
    let differs = |code: &u8| other.get(code).is_some_and(|dots| *dots != first[code]);
    Some(first.keys().copied().filter(differs).collect())
}

pub fn all(records: &[Record]) -> Vec<DifferingGlyph> {
    let each = records
        .iter()
        .filter_map(|other| differing_codes(&records[0], other));
    let mut codes: Vec<u8> = each.flatten().collect();
    codes.sort_unstable();
    codes.dedup();
    let dots_of = |code: u8| {
        records
            .iter()
            .map(move |record| rom(record)?.get(&code).copied())
    };
    let glyphs = codes.into_iter().map(|code| DifferingGlyph {
        code,
        dots: dots_of(code).collect(),
    });
    glyphs.collect()
}

/// Draws the first few. The page has them all.
pub fn say(glyphs: &[DifferingGlyph], modules: &[String]) {
    let shown = &glyphs[..glyphs.len().min(GLYPHS_IN_TERMINAL)];
    if shown.is_empty() {
        return;
    }
    say!(
        "\n{HEADING}, {} of {}:\n {}",
        shown.len(),
        glyphs.len(),
        codes(shown, "  ")
    );
    for (module, dots) in by_module(shown, modules) {
        say!(
            "{module}\n{}",
            in_a_row(&dots).terminal(has_colour()).trim_end()
        );
    }
}

pub fn html(glyphs: &[DifferingGlyph], modules: &[String]) -> Markup {
    html! {
        @if !glyphs.is_empty() {
            h2 { (HEADING) }
        }
        @for some in glyphs.chunks(GLYPHS_IN_FIGURE) {
            p { code { (codes(some, " ")) } }
            div.screens {
                @for (module, dots) in by_module(some, modules) {
                    (page::figure(module, &in_a_row(&dots), &[]))
                }
            }
        }
    }
}

fn codes(glyphs: &[DifferingGlyph], separator: &str) -> String {
    let each: Vec<_> = glyphs
        .iter()
        .map(|glyph| format!("{:#04X}", glyph.code))
        .collect();
    each.join(separator)
}

/// A module that has none of them is left out.
fn by_module<'a>(
    glyphs: &[DifferingGlyph],
    modules: &'a [String],
) -> Vec<(&'a str, Vec<Option<[u8; DOTS_DOWN]>>)> {
    let mut all = Vec::new();
    for (index, module) in modules.iter().enumerate() {
        let dots: Vec<_> = glyphs.iter().map(|glyph| glyph.dots[index]).collect();
        if dots.iter().any(Option::is_some) {
            all.push((module.as_str(), dots));
        }
    }
    all
}
