//! A picture as text for a terminal. Each character shows two dots, one above the other.

use super::{
    Picture,
    face::{Face, MARGIN, Surface},
};

/// The dots left off each side, which leaves one of bare glass.
const CROP: usize = MARGIN - 1;

const RESET_COLOURS: &str = "\x1b[0m";

impl Picture {
    /// Lines of half-block characters, one column a dot, with or without ANSI colour.
    pub fn terminal(&self, colour: bool) -> String {
        let face = Face::of(self);
        let mut text = String::new();
        for y in (CROP..face.height - CROP).step_by(2) {
            for x in CROP..face.width - CROP {
                let upper = face.surface(x, y);
                let lower = face.surface(x, y + 1);
                if colour {
                    text.push_str(&coloured_block(upper, lower));
                } else {
                    text.push(plain_block(upper, lower));
                }
            }
            if colour {
                text.push_str(RESET_COLOURS);
            }
            text.push('\n');
        }
        text
    }
}

/// The upper dot is the character's foreground, and the lower its background.
fn coloured_block(upper: Surface, lower: Surface) -> String {
    let foreground = ansi_colour(upper);
    let background = ansi_colour(lower);
    format!("\x1b[38;2;{foreground};48;2;{background}m▀")
}

fn ansi_colour(surface: Surface) -> String {
    let [red, green, blue] = surface.rgb();
    format!("{red};{green};{blue}")
}

fn plain_block(upper: Surface, lower: Surface) -> char {
    let is_dark = |surface| matches!(surface, Surface::DotOn(_));
    match (is_dark(upper), is_dark(lower)) {
        (false, false) => ' ',
        (false, true) => '▄',
        (true, false) => '▀',
        (true, true) => '█',
    }
}
