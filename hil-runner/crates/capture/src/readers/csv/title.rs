//! What the title of a CSV's column says.

use crate::time::TimeUnit;

/// Saleae Logic 1 can put all channels in one number, under this title.
pub fn is_hex_word(title: &str) -> bool {
    title.eq_ignore_ascii_case("Data[Hex]")
}

fn words(title: &str) -> Vec<String> {
    let is_gap = |character: char| character.is_ascii() && !character.is_ascii_alphanumeric();
    let words = title.split(is_gap).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

/// Such as `Time [s]`, `t`, `Sample Time` or `time_us`.
pub fn is_time(title: &str) -> bool {
    let words = words(title);
    let is_time = |word: &String| matches!(word.as_str(), "time" | "times" | "timestamp");
    words.iter().any(is_time) || words.first().is_some_and(|first| first == "t")
}

/// The unit that is all there is between the brackets at the end, as in `Zeit [10 ns]`.
pub fn unit_in_brackets(title: &str) -> Option<TimeUnit> {
    let (_, inside) = title.strip_suffix([']', ')'])?.rsplit_once(['[', '('])?;
    inside.parse().ok()
}

/// The unit in a title such as `Time [s]`, `(us)`, `microseconds` or `Sample number`.
pub fn unit(title: &str) -> Option<TimeUnit> {
    // A number that is left out would make every time wrong.
    if title.contains(|character: char| character.is_ascii_digit()) {
        let is_only_a_unit = is_time(title) || title.starts_with(['[', '(']);
        let in_brackets = unit_in_brackets(title).filter(|_| is_only_a_unit);
        return in_brackets.or(title.parse().ok());
    }

    let words = words(title);
    let mut units = words.iter().rev().filter_map(|word| word.parse().ok());
    if is_time(title) {
        // In `Sample Time` and `Time (sample_rate)`, samples are not the unit.
        let ends_with_samples = words.last().is_some_and(|last| last == "samples");
        return units.find(|unit| *unit != TimeUnit::Samples || ends_with_samples);
    }
    let is_beside_unit = |word: &&String| matches!(word.as_str(), "number" | "no" | "index");
    let beside = words.iter().filter(is_beside_unit).count();
    if words.len() == beside + 1 {
        return units.next();
    }
    None
}
