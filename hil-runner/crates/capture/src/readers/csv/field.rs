//! The fields of a CSV, in the forms that analysers and spreadsheets give them.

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

/// Whether a channel is high, if the field is a level at all.
#[inline]
pub fn level(field: &[u8]) -> Option<bool> {
    match clean(field) {
        b"0" => Some(false),
        b"1" => Some(true),
        word if word.eq_ignore_ascii_case(b"false") => Some(false),
        word if word.eq_ignore_ascii_case(b"true") => Some(true),
        other => match number(other)? {
            0.0 => Some(false),
            1.0 => Some(true),
            _ => None,
        },
    }
}
