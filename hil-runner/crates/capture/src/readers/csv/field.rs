//! The fields of a CSV, in the forms that analysers and spreadsheets give them.

use crate::sample::Level;

const MINUS_SIGN: char = '\u{2212}';

/// A field without the spaces and quotes around it.
#[inline]
pub fn clean(field: &[u8]) -> &[u8] {
    match field.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        unquoted => unquoted,
    }
}

#[inline]
pub fn is_blank(field: &[u8]) -> bool {
    clean(field).is_empty()
}

/// A finite number, which may have a decimal comma and a typographic minus.
pub fn number(field: &[u8]) -> Option<f64> {
    let text = str::from_utf8(clean(field)).ok()?;
    let number: f64 = match text.parse() {
        Ok(number) => number,
        Err(_) => {
            let plain = text.replace(',', ".").replace(MINUS_SIGN, "-");
            plain.parse().ok()?
        }
    };
    number.is_finite().then_some(number)
}

/// The nanoseconds since 1970 of a time such as `2024-05-03T12:00:00.000001+00:00`.
pub fn date(field: &[u8]) -> Option<i128> {
    let timestamp: jiff::Timestamp = str::from_utf8(clean(field)).ok()?.parse().ok()?;
    Some(timestamp.as_nanosecond())
}

/// Saleae Logic 2 writes `X` where it has no data.
#[inline]
pub fn level(field: &[u8]) -> Option<Level> {
    match clean(field) {
        [letter] => Level::from_letter(*letter),
        word if word.eq_ignore_ascii_case(b"false") => Some(Level::Low),
        word if word.eq_ignore_ascii_case(b"true") => Some(Level::High),
        other => match number(other)? {
            0.0 => Some(Level::Low),
            1.0 => Some(Level::High),
            _ => None,
        },
    }
}

pub fn bit_of_hex(field: &[u8], bit: u32) -> Option<Level> {
    let text = str::from_utf8(clean(field)).ok()?;
    let word = u32::from_str_radix(text.trim_start_matches("0x"), 16).ok()?;
    match (word >> bit) & 1 {
        0 => Some(Level::Low),
        _ => Some(Level::High),
    }
}
