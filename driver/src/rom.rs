//! Unicode to character codes.

/// A character ROM. Only the one that a program names takes up flash.
#[derive(Debug, Clone, Copy)]
pub struct Rom {
    lacks_backslash: bool,
    last_ascii: u8,
    block: Block,
    /// The other characters. The first span that has one gives its code.
    spans: &'static [Span],
}

/// A stretch of Unicode that the ROM has in the same order.
#[derive(Debug, Clone, Copy)]
struct Block {
    first_point: u16,
    first_code: u8,
    length: u8,
}

impl Block {
    const NONE: Self = Self {
        first_point: 0,
        first_code: 0,
        length: 0,
    };

    fn encode(self, character: char) -> Option<u8> {
        let offset = u32::from(character).wrapping_sub(self.first_point.into());
        if offset >= self.length.into() {
            return None;
        }
        Some(self.first_code + offset as u8)
    }
}

/// The characters of consecutive codes, with a space for a code that has none.
#[derive(Debug)]
struct Span {
    first_code: u8,
    characters: &'static str,
}

impl Span {
    const fn new(first_code: u8, characters: &'static str) -> Self {
        Self {
            first_code,
            characters,
        }
    }

    fn encode(&self, character: char) -> Option<u8> {
        let offset = self
            .characters
            .chars()
            .position(|listed| listed == character)?;
        Some(self.first_code + offset as u8)
    }
}

impl Rom {
    /// Japanese, the usual one (HD44780U datasheet p.17). It has no backslash or tilde.
    pub const A00: Self = Self {
        lacks_backslash: true,
        last_ascii: b'}',
        // Half-width katakana.
        block: Block {
            first_point: 0xFF61,
            first_code: 0xA1,
            length: 63,
        },
        spans: &[
            Span::new(0x5C, "¥"),
            Span::new(0x7E, "→←"),
            Span::new(0xA5, "·"),
            Span::new(0xDF, "°αäβε\u{3bc}σρ √  ˣ¢£ñö  θ∞\u{3a9}üΣπ  千万円÷ █"),
            Span::new(0xE2, "ß \u{b5}"),
            Span::new(0xF4, "\u{2126}"),
        ],
    };

    /// European (HD44780U datasheet p.18).
    pub const A02: Self = Self {
        lacks_backslash: false,
        last_ascii: b'~',
        // The letters of Latin-1.
        block: Block {
            first_point: 0x00C0,
            first_code: 0xC0,
            length: 64,
        },
        spans: &[
            Span::new(0x10, "▶◀“”⏫⏬●↲↑↓→←≤≥▲▼"),
            Span::new(
                0x7F,
                concat!(
                    "⌂",
                    "БДЖЗИЙЛПУЦЧШЩЪЫЭ",
                    "α♪ГπΣσ♬τ🔔Θ\u{3a9}δ∞♥ε∩",
                    "‖¡¢£¤¥¦§ƒ©ª«ЮЯ®‘",
                    "°±²³₧\u{b5}¶·ω¹º»¼½¾¿",
                ),
            ),
            Span::new(0x9A, "\u{2126}"),
            Span::new(0xB5, "\u{3bc}"),
            Span::new(0xD8, "Ф"),
            CYRILLIC_CAPITALS,
        ],
    };

    /// The English and Cyrillic ROM of clones.
    pub const CYRILLIC: Self = Self {
        lacks_backslash: true,
        last_ascii: b'z',
        block: Block::NONE,
        spans: &[
            Span::new(0x5C, "¢"),
            Span::new(0x7E, "↲"),
            Span::new(
                0xA0,
                concat!(
                    "БГЁЖЗИЙЛПУФЧШЪЫЭ",
                    "ЮЯбвгёжзийклмнпт",
                    "чшъыьэюя«»„”№¿ƒ£",
                    "       ⅠⅡ↑↓    ·",
                    "ДЦЩдфцщ´¨˜éçĳ🔔 ○",
                    "¼⅓½¾",
                ),
            ),
            Span::new(0xFD, "§¶█"),
            CYRILLIC_CAPITALS,
            Span::new(b'a', "аЬс е         ор       ху"),
        ],
    };

    /// The Western European ROM of clones, such as the ST7066-0B.
    pub const WESTERN: Self = Self {
        lacks_backslash: false,
        last_ascii: b'~',
        block: Block::NONE,
        spans: &[
            Span::new(0x10, "±≡⎲⎳⎛⎝⎞⎠⎰⎱≈∫₌˷²³"),
            Span::new(
                0x7F,
                concat!(
                    "⌂",
                    "ÇüéâäàåçêëèïîìÄÅ",
                    "ÉæÆôöòûùÿÖÜñÑªº¿",
                    "áíóú¢£¥ ƒ¡ÃãÕõØø",
                    "˙¨° ´½¼×÷≤≥«»≠√⁻",
                ),
            ),
            Span::new(
                0xC0,
                concat!(
                    "⌠⌡∞◸↲↑↓→←┌┐└┘●®©",
                    "™†§¶ΓΔΘΛΞΠΣΥΦΨ\u{3a9}α",
                    "βγδεζηθικλ\u{3bc}νξπρσ",
                    "τυχψω▼▶◀ ↤ ⇥☐━",
                ),
            ),
            Span::new(0xDE, "\u{2126}"),
            Span::new(0xE0, "ß         \u{b5}"),
        ],
    };

    /// The code for a character, if the ROM has it or a look-alike.
    pub fn encode(&self, character: char) -> Option<u8> {
        if character.is_ascii() {
            return self.encode_ascii(character as u8);
        }
        if let Some(code) = self.block.encode(character) {
            return Some(code);
        }
        self.spans.iter().find_map(|span| span.encode(character))
    }

    /// An ASCII character that the ROM has is at its own code.
    fn encode_ascii(&self, ascii: u8) -> Option<u8> {
        if ascii < b' ' || ascii > self.last_ascii {
            return None;
        }
        if ascii == b'\\' && self.lacks_backslash {
            return None;
        }
        Some(ascii)
    }
}

/// Cyrillic capitals that share their shape, and so their code, with a Latin one.
const CYRILLIC_CAPITALS: Span = Span::new(b'A', "АВС Е  Н  К М ОР   Т   Х");
