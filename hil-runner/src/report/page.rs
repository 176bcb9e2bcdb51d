//! What every HTML page shares. Pages are self-contained, and have no scripts.

use base64::prelude::{BASE64_STANDARD, Engine};
use hd44780_model::Picture;
use hil_console::terminal::printable;
use hil_vision::Flattened;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::words;
use crate::outcome::{BenchRecord, FORMAT_VERSION, Mismatch, Photograph};

// The colours of the charts. Those of the text are in `page.css`.
pub const GREEN: &str = "#1a7f37";
pub const PALE_GREEN: &str = "#cdebd4";
pub const RED: &str = "#c62828";
pub const PALE_RED: &str = "#f3b6b6";
pub const YELLOW: &str = "#f5cf6b";
pub const PURPLE: &str = "#8250df";
pub const GREY: &str = "#656d76";
/// It stands out on green, on blue and on black.
const MARK: &str = "#ff2020";

const PIXELS_PER_DOT: usize = 4;

pub fn whole(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta name="generator" content={ "hil-runner, format " (FORMAT_VERSION) };
                title { (printable(title)) }
                link rel="icon" href="data:,";
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body { (body) }
        }
    };
    page.into_string()
}

pub fn figure(caption: &str, picture: &Picture, marked: &[(usize, usize)]) -> Markup {
    html! {
        figure aria-label=(caption) {
            figcaption { (caption) }
            (PreEscaped(picture.svg(marked)))
        }
    }
}

pub fn both_screens(mismatch: &Mismatch) -> Markup {
    html! {
        (figure("Expected", &mismatch.expected_picture, &mismatch.cells))
        @match &mismatch.photograph {
            Some(seen) => (photograph("Photographed", seen)),
            None => (figure("Read back", &mismatch.actual_picture, &mismatch.cells)),
        }
    }
}

/// It is as large as the model's picture of the same glass, and has a frame round each wrong dot.
pub fn photograph(caption: &str, photograph: &Photograph) -> Markup {
    let (width, height) =
        Flattened::size_in_dots(photograph.rows.into(), photograph.columns.into());
    let mut frames = String::new();
    for dot in &photograph.wrong_dots {
        let [row, column, x, y] = dot.map(usize::from);
        let (left, top) = Flattened::corner_of_cell(row, column);
        frames += &format!("M{} {}h1v1h-1z", left + x, top + y);
    }
    let jpeg = BASE64_STANDARD.encode(&photograph.jpeg);
    html! {
        figure aria-label=(caption) {
            figcaption { (caption) }
            svg viewBox={ "0 0 " (width) " " (height) } width=(width * PIXELS_PER_DOT) role="img" {
                image href={ "data:image/jpeg;base64," (jpeg) } width=(width) height=(height) {}
                path fill="none" stroke=(MARK) stroke-width=".28" d=(frames) {}
            }
        }
    }
}

pub fn blind_spots(benches: &[BenchRecord]) -> Markup {
    html! { p.faint { (words::blind_spots(benches).join(" ")) } }
}
