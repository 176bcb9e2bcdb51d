//! What every HTML page shares. Pages are self-contained, and have no scripts.

use hd44780_model::Picture;
use hil_console::terminal::printable;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::FORMAT_VERSION;
use crate::check::Mismatch;

pub fn page(title: &str, body: Markup) -> String {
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
    html! { figure aria-label=(caption) { figcaption { (caption) } (PreEscaped(picture.svg(marked))) } }
}

pub fn mismatch(mismatch: &Mismatch) -> Markup {
    html! {
        div.screens {
            (figure("Expected", &mismatch.expected_picture, &mismatch.cells))
            (figure("Read back", &mismatch.actual_picture, &mismatch.cells))
        }
        ul.story { @for line in mismatch.story() { li { (printable(&line)) } } }
    }
}
