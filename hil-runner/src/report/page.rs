//! What every HTML page shares. Pages are self-contained, and have no scripts.

use hd44780_model::Picture;
use hil_console::terminal::printable;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::words::BLIND_SPOTS;
use crate::outcome::{FORMAT_VERSION, Mismatch};

// The colours of the charts. Those of the text are in `page.css`.
pub const GREEN: &str = "#1a7f37";
pub const PALE_GREEN: &str = "#cdebd4";
pub const RED: &str = "#c62828";
pub const PALE_RED: &str = "#f3b6b6";
pub const YELLOW: &str = "#f5cf6b";
pub const PURPLE: &str = "#8250df";
pub const GREY: &str = "#656d76";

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
        (figure("Read back", &mismatch.actual_picture, &mismatch.cells))
    }
}

pub fn blind_spots() -> Markup {
    html! { p.faint { (BLIND_SPOTS.join(" ")) } }
}
