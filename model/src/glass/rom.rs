//! Character ROMs, as Unicode look-alikes.

use crate::parse::named_enum;

named_enum! {
    /// The mask ROM that turns codes into dots. Read-back cannot tell them apart.
    #[derive(Default)]
    Rom as "ROM" {
        /// Japanese (datasheet p.17).
        #[default]
        A00 = "a00",
        /// European (datasheet p.18).
        A02 = "a02",
        /// The English and Cyrillic ROM of clones.
        Cyrillic = "cyrillic",
        /// The Western European ROM of clones, such as the ST7066-0B.
        Western = "western",
    }
}

const BLANK: &str = "                ";

/// Characters that look the same on the glass. The first of each pair is the one in the tables.
const LOOK_ALIKES: &str = "°ﾟ \u{3bc}\u{b5} \u{3a9}\u{2126} ･· AА BВ EЕ KК MМ HН OО PР CС TТ XХ aа eе oо pр cс yу xх bЬ ØΦ ØФ øφ ГΓ βß";

impl Rom {
    /// The character that a code shows. Custom glyphs are `₀` to `₇`, and a symbol with no name is `�`.
    pub fn character(self, code: u8) -> char {
        let pick = |row: &str| row.chars().nth(usize::from(code & 0x0F)).unwrap_or(' ');
        match (self, code) {
            (_, 0x00..=0x0F) => pick("₀₁₂₃₄₅₆₇₀₁₂₃₄₅₆₇"),
            (Self::A00, 0x5C) => '¥',
            (Self::A00, 0x7E) => '→',
            (Self::A00, 0x7F) => '←',
            (Self::Cyrillic, 0x5C) => '¢',
            (Self::Cyrillic, 0x7B..=0x7F) => pick("           ⑩⑫⑮↲�"),
            (_, 0x7F) => '⌂',
            (_, 0x20..=0x7E) | (Self::A02, 0xC0..=0xFF) => char::from(code),
            (Self::A00, 0xA1..=0xDE) => {
                char::from_u32(0xFF61 + u32::from(code - 0xA1)).unwrap_or(' ')
            }
            (Self::A00, 0xDF) => '°',
            _ => pick(self.row(code >> 4)),
        }
    }

    /// Whether two characters would be written with the same code.
    pub fn looks_alike(a: char, b: char) -> bool {
        let plain = |c| {
            LOOK_ALIKES
                .split(' ')
                .find(|pair| pair.ends_with(c))
                .and_then(|pair| pair.chars().next())
        };
        a == b || plain(a).unwrap_or(a) == plain(b).unwrap_or(b)
    }

    fn row(self, high_nibble: u8) -> &'static str {
        match (self, high_nibble) {
            // E9 (a raised -1) and F8 (x with a bar) have no single code point.
            (Self::A00, 0xE) => "αäβεμσρg√⁻jˣ¢£ñö",
            (Self::A00, 0xF) => "pqθ∞ΩüΣπẍy千万円÷ █",
            (Self::A02, 0x1) => "▶◀“”⏫⏬●↲↑↓→←≤≥▲▼",
            (Self::A02, 0x8) => "БДЖЗИЙЛПУЦЧШЩЪЫЭ",
            (Self::A02, 0x9) => "α♪ГπΣσ♬τ🔔ΘΩδ∞♥ε∩",
            (Self::A02, 0xA) => "‖¡¢£¤¥¦§ƒ©ª«ЮЯ®‘",
            (Self::A02, 0xB) => "°±²³₧µ¶·ω¹º»¼½¾¿",
            (Self::Cyrillic, 0xA) => "БГЁЖЗИЙЛПУФЧШЪЫЭ",
            (Self::Cyrillic, 0xB) => "ЮЯбвгёжзийклмнпт",
            (Self::Cyrillic, 0xC) => "чшъыьэюя«»„”№¿ƒ£",
            (Self::Cyrillic, 0xD) => "�������ⅠⅡ↑↓����·",
            (Self::Cyrillic, 0xE) => "ДЦЩдфцщ´¨˜éçĳ🔔�○",
            (Self::Cyrillic, 0xF) => "¼⅓½¾���������§¶█",
            (Self::Western, 0x1) => "±≡⎲⎳⎛⎝⎞⎠⎰⎱≈∫₌˷²³",
            (Self::Western, 0x8) => "ÇüéâäàåçêëèïîìÄÅ",
            (Self::Western, 0x9) => "ÉæÆôöòûùÿÖÜñÑªº¿",
            (Self::Western, 0xA) => "áíóú¢£¥�ƒ¡ÃãÕõØø",
            (Self::Western, 0xB) => "˙¨°`´½¼×÷≤≥«»≠√⁻",
            (Self::Western, 0xC) => "⌠⌡∞◸↲↑↓→←┌┐└┘●®©",
            (Self::Western, 0xD) => "™†§¶ΓΔΘΛΞΠΣΥΦΨΩα",
            (Self::Western, 0xE) => "βγδεζηθικλμνξπρσ",
            (Self::Western, 0xF) => "τυχψω▼▶◀�↤�⇥☐━��",
            _ => BLANK,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_table_row_has_sixteen_characters() {
        for (rom, row) in Rom::ALL
            .iter()
            .flat_map(|rom| (0..16).map(move |row| (rom, row)))
        {
            assert_eq!(rom.row(row).chars().count(), 16, "{rom} row {row:X}");
        }
    }
}
