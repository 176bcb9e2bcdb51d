//! Dots for the ROMs' characters. No openly licensed copy of the real masks exists, so most are
//! look-alikes.
//!
//! `glyphs.txt` has ASCII and the symbols. Accented, Cyrillic and Greek letters come from the
//! public-domain 6x10 font in embedded-graphics, whose capitals are 5x7.

use std::{collections::HashMap, sync::LazyLock};

use embedded_graphics::{
    image::GetPixel,
    mono_font::{MonoFont, iso_8859_1, iso_8859_5, iso_8859_7},
    pixelcolor::BinaryColor,
    prelude::Point,
};

use super::{DOTS_ACROSS, LEFTMOST_DOT};

/// A character's rows of dots, from the top.
type Dots = [u8; 8];

/// What stands for a character that has no dots.
const REPLACEMENT: char = '�';

/// Latin, Cyrillic and Greek.
const FONTS: [&MonoFont<'static>; 3] = [
    &iso_8859_1::FONT_6X10,
    &iso_8859_5::FONT_6X10,
    &iso_8859_7::FONT_6X10,
];

// Each font is one image, with its glyphs in a grid.
const GLYPHS_PER_IMAGE_ROW: i32 = 16;
const GLYPH_WIDTH: i32 = 6;
const GLYPH_HEIGHT: i32 = 10;

static DRAWN: LazyLock<HashMap<char, Dots>> = LazyLock::new(|| {
    let lines = include_str!("glyphs.txt").lines();
    lines.filter_map(parse_drawing).collect()
});

pub(crate) fn dots(character: char) -> Dots {
    if let Some(dots) = DRAWN.get(&character) {
        return *dots;
    }
    for font in FONTS {
        if let Some(glyph) = Glyph::find(font, character) {
            return glyph.dots();
        }
    }
    DRAWN[&REPLACEMENT]
}

/// Reads a line of `glyphs.txt`, unless it is a comment.
fn parse_drawing(line: &str) -> Option<(char, Dots)> {
    let mut words = line.split(' ');
    let character = words.next()?.parse().ok()?;
    let mut dots = Dots::default();
    for (row, word) in dots.iter_mut().zip(words) {
        for (x, mark) in word.chars().enumerate() {
            if mark == '#' {
                *row |= LEFTMOST_DOT >> x;
            }
        }
    }
    Some((character, dots))
}

/// One character in a font's image.
struct Glyph {
    font: &'static MonoFont<'static>,
    top_left: Point,
}

impl Glyph {
    fn find(font: &'static MonoFont<'static>, character: char) -> Option<Self> {
        let index = font.glyph_mapping.index(character);
        // The fonts give a question mark for a character that they do not have.
        if character != '?' && index == font.glyph_mapping.index('?') {
            return None;
        }
        let column = index as i32 % GLYPHS_PER_IMAGE_ROW;
        let row = index as i32 / GLYPHS_PER_IMAGE_ROW;
        let top_left = Point::new(column * GLYPH_WIDTH, row * GLYPH_HEIGHT);
        Some(Self { font, top_left })
    }

    /// Ten rows must fit in eight, so accents move down and descenders up.
    fn dots(&self) -> Dots {
        let has_accent = self.row(0) != 0;
        let has_descender = self.row(GLYPH_HEIGHT - 1) != 0;
        let top = if has_accent {
            0
        } else if has_descender {
            2
        } else {
            1
        };
        std::array::from_fn(|y| self.row(top + y as i32))
    }

    fn row(&self, y: i32) -> u8 {
        let mut dots = 0;
        for x in 0..DOTS_ACROSS {
            let point = self.top_left + Point::new(x as i32, y);
            if self.font.image.pixel(point) == Some(BinaryColor::On) {
                dots |= LEFTMOST_DOT >> x;
            }
        }
        dots
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rom;

    #[rstest::rstest]
    #[case('M', [0x11, 0x1B, 0x15, 0x15, 0x11, 0x11, 0x11, 0x00])]
    #[case('1', [0x04, 0x0C, 0x04, 0x04, 0x04, 0x04, 0x0E, 0x00])]
    #[case('/', [0x00, 0x01, 0x02, 0x04, 0x08, 0x10, 0x00, 0x00])]
    #[case('g', [0x00, 0x0F, 0x11, 0x11, 0x0F, 0x01, 0x0E, 0x00])]
    fn ascii_has_the_shapes_of_real_modules(#[case] character: char, #[case] rows: Dots) {
        assert_eq!(dots(character), rows);
    }

    #[test]
    fn every_named_character_of_every_rom_has_dots() {
        for rom in Rom::ALL {
            for code in 0x10..=0xFF {
                let character = rom.character(code);
                if character != REPLACEMENT {
                    assert_ne!(dots(character), dots(REPLACEMENT), "{character} of {rom}");
                }
            }
        }
    }
}
