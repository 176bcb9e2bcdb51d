//! The driver's character tables against the model's.

use hd44780_model::Rom as ModelRom;

use crate::pairs;

/// The codes below this are custom glyphs.
const FIRST_ROM_CODE: u8 = 0x10;
/// Symbols that the model draws, and that the driver need not offer.
const NOT_OFFERED: &str = "�⁻ẍ⑩⑫⑮";
/// No ROM has a character from here up.
const END_OF_SYMBOLS: char = '\u{1F600}';

#[test]
fn every_character_that_the_model_draws_is_encoded() {
    for &model_rom in ModelRom::ALL {
        let rom = pairs::rom(model_rom);
        for code in FIRST_ROM_CODE..=u8::MAX {
            let character = model_rom.character(code);
            if NOT_OFFERED.contains(character) {
                continue;
            }

            let drawn = rom.encode(character).map(|code| model_rom.character(code));

            assert_eq!(drawn, Some(character), "{model_rom}");
        }
    }
}

#[test]
fn every_character_that_is_encoded_looks_like_what_the_model_draws() {
    for &model_rom in ModelRom::ALL {
        let rom = pairs::rom(model_rom);
        for character in '\0'..END_OF_SYMBOLS {
            let Some(code) = rom.encode(character) else {
                continue;
            };

            let drawn = model_rom.character(code);

            assert!(
                ModelRom::looks_alike(character, drawn),
                "{model_rom} {character}"
            );
        }
    }
}
