//! Unicode to character codes.

/// A character ROM. Only the one that a program names takes up flash.
#[derive(Debug, Clone, Copy)]
pub struct Rom {
    lacks_backslash: bool,
    last_ascii: u8,
    /// A run of Unicode in code order: its first character, first code and length.
    run: (u16, u8, u8),
    /// Each string holds the characters from its code upward, with a space for a code that has none.
    rows: &'static [(u8, &'static str)],
}

impl Rom {
    /// Japanese, the usual one (HD44780U datasheet p.17). It has no backslash or tilde.
    pub const A00: Self = Self {
        lacks_backslash: true,
        last_ascii: b'}',
        run: (0xFF61, 0xA1, 63),
        rows: &[
            (0x5C, "¥"),
            (0x7E, "→←"),
            (0xA5, "·"),
            (0xDF, "°αäβε\u{3bc}σρ √  ˣ¢£ñö  θ∞\u{3a9}üΣπ  千万円÷ █"),
            (0xE2, "ß \u{b5}"),
            (0xF4, "\u{2126}"),
        ],
    };

    /// European (HD44780U datasheet p.18).
    pub const A02: Self = Self {
        lacks_backslash: false,
        last_ascii: b'~',
        run: (0x00C0, 0xC0, 64),
        rows: &[
            (0x10, "▶◀“”⏫⏬●↲↑↓→←≤≥▲▼"),
            (
                0x7F,
                "⌂БДЖЗИЙЛПУЦЧШЩЪЫЭα♪ГπΣσ♬τ🔔Θ\u{3a9}δ∞♥ε∩‖¡¢£¤¥¦§ƒ©ª«ЮЯ®‘°±²³₧\u{b5}¶·ω¹º»¼½¾¿",
            ),
            (0x9A, "\u{2126}"),
            (0xB5, "\u{3bc}"),
            (0xD8, "Ф"),
            CYRILLIC_CAPITALS,
        ],
    };

    /// The English and Cyrillic ROM of clones.
    pub const CYRILLIC: Self = Self {
        lacks_backslash: true,
        last_ascii: b'z',
        run: (0, 0, 0),
        rows: &[
            (0x5C, "¢"),
            (0x7E, "↲"),
            (
                0xA0,
                "БГЁЖЗИЙЛПУФЧШЪЫЭЮЯбвгёжзийклмнптчшъыьэюя«»„”№¿ƒ£       ⅠⅡ↑↓    ·ДЦЩдфцщ´¨˜éçĳ🔔 ○¼⅓½¾",
            ),
            (0xFD, "§¶█"),
            CYRILLIC_CAPITALS,
            (b'a', "аЬс е         ор       ху"),
        ],
    };

    /// The Western European ROM of clones, such as the ST7066-0B.
    pub const WESTERN: Self = Self {
        lacks_backslash: false,
        last_ascii: b'~',
        run: (0, 0, 0),
        rows: &[
            (0x10, "±≡⎲⎳⎛⎝⎞⎠⎰⎱≈∫₌˷²³"),
            (
                0x7F,
                "⌂ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜñÑªº¿áíóú¢£¥ ƒ¡ÃãÕõØø˙¨° ´½¼×÷≤≥«»≠√⁻",
            ),
            (
                0xC0,
                "⌠⌡∞◸↲↑↓→←┌┐└┘●®©™†§¶ΓΔΘΛΞΠΣΥΦΨ\u{3a9}αβγδεζηθικλ\u{3bc}νξπρστυχψω▼▶◀ ↤ ⇥☐━",
            ),
            (0xDE, "\u{2126}"),
            (0xE0, "ß         \u{b5}"),
        ],
    };

    /// The code for a character, if the ROM has it or a look-alike.
    pub fn encode(&self, character: char) -> Option<u8> {
        let point = u32::from(character);
        if let Ok(byte @ ..0x80) = u8::try_from(point) {
            return Some(byte).filter(|byte| {
                (b' '..=self.last_ascii).contains(byte) && !(*byte == b'\\' && self.lacks_backslash)
            });
        }
        let (first, code, length) = self.run;
        let offset = point.wrapping_sub(first.into());
        if offset < length.into() {
            return Some(code + offset as u8);
        }
        self.rows
            .iter()
            .find_map(|(code, row)| Some(code + row.chars().position(|it| it == character)? as u8))
    }
}

/// Cyrillic capitals that share their shape, and so their code, with a Latin one.
const CYRILLIC_CAPITALS: (u8, &str) = (b'A', "АВС Е  Н  К М ОР   Т   Х");
