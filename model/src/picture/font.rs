//! Dots for the ROMs' characters. They are look-alikes: no openly licensed copy of the real masks exists.
//!
//! Letters come from the public-domain 6x10 font in embedded-graphics, whose capitals are 5x7. `glyphs.txt` has the rest.

use std::{collections::HashMap, sync::LazyLock};

use embedded_graphics::{
    image::GetPixel,
    mono_font::{MonoFont, iso_8859_1, iso_8859_5, iso_8859_7},
    pixelcolor::BinaryColor,
    prelude::Point,
};

type Dots = [u8; 8];

static DRAWN: LazyLock<HashMap<char, Dots>> = LazyLock::new(|| {
    let glyph = |line: &str| {
        let mut words = line.split(' ');
        let character = words.next()?.parse().ok()?;
        let mut dots = Dots::default();
        for (row, word) in dots.iter_mut().zip(words) {
            *row = word
                .bytes()
                .fold(0, |row, dot| row << 1 | u8::from(dot == b'#'));
        }
        Some((character, dots))
    };
    include_str!("glyphs.txt")
        .lines()
        .filter_map(glyph)
        .collect()
});

pub(crate) fn dots(character: char) -> Dots {
    let fonts = [
        &iso_8859_1::FONT_6X10,
        &iso_8859_5::FONT_6X10,
        &iso_8859_7::FONT_6X10,
    ];
    let borrowed = || {
        fonts
            .into_iter()
            .find_map(|font| from_font(font, character))
    };
    DRAWN
        .get(&character)
        .copied()
        .or_else(borrowed)
        .unwrap_or_else(|| DRAWN[&'�'])
}

fn from_font(font: &MonoFont<'_>, character: char) -> Option<Dots> {
    let index = font.glyph_mapping.index(character) as i32;
    // The fonts give a question mark for what they lack.
    if character != '?' && index == font.glyph_mapping.index('?') as i32 {
        return None;
    }
    let corner = Point::new(index % 16 * 6, index / 16 * 10);
    let lit = |x, y| font.image.pixel(corner + Point::new(x, y)) == Some(BinaryColor::On);
    let row = |y| (0..5).fold(0, |row, x| row << 1 | u8::from(lit(x, y)));
    // Ten rows must fit in eight, so accents move down and descenders up.
    let top = if row(0) != 0 {
        0
    } else {
        1 + i32::from(row(9) != 0)
    };
    Some(std::array::from_fn(|y| row(top + y as i32)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rom;

    #[test]
    fn a_capital_a_has_its_usual_shape() {
        assert_eq!(dots('A'), [0x04, 0x0A, 0x11, 0x11, 0x1F, 0x11, 0x11, 0x00]);
    }

    #[test]
    fn every_named_character_of_every_rom_has_dots() {
        let all = Rom::ALL
            .iter()
            .flat_map(|rom| (0x10..=0xFF).map(|code| rom.character(code)));
        assert_eq!(
            all.filter(|c| *c != '�' && dots(*c) == dots('�'))
                .collect::<String>(),
            ""
        );
    }
}
