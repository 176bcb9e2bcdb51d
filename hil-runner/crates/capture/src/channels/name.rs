//! What a name says: which signal it is, and which set of signals it belongs to.

use std::cmp::Reverse;

use hd44780_model::{Line, Lines};

use crate::sample::Signals;

/// A longer name is nobody's name for a pin.
const LONGEST_NAME_BYTES: usize = 80;
/// No signal's name has more, as `R/W`, `DB 4` and `data_bus` show.
const MOST_WORDS_IN_A_SIGNAL: usize = 3;

const LCD: &str = "lcd";
/// Words that people run together with a signal's name, and what each counts as.
const JOINED_WORDS: [(&str, &str); 4] = [(LCD, LCD), ("hd44780", LCD), ("i2c", ""), ("pin", "")];
const DATA_WORDS: [&str; 7] = ["databus", "data", "dat", "dq", "db", "d", "bus"];

/// What the rest of a name says, such as the `o_LCD_` of `o_LCD_RS`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Affixes {
    /// The words that the names of one set share. It is empty for a bare name.
    pub family: String,
    pub direction: Direction,
}

impl Affixes {
    fn of<'a>(words: impl Iterator<Item = &'a String>) -> Self {
        let mut affixes = Self {
            family: String::new(),
            direction: Direction::Unstated,
        };
        for word in words {
            match Direction::named(word) {
                Some(direction) => affixes.direction = direction,
                None => affixes.family.push_str(word),
            }
        }
        affixes
    }

    pub fn is_only_lcd(&self) -> bool {
        self.family == LCD
    }
}

pub fn mentions_lcd(text: &str) -> bool {
    let text = text.to_lowercase();
    text.contains(LCD) || text.contains("hd44780")
}

/// Of several names for one port, the greatest is the likeliest to be the wire itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Direction {
    In,
    Out,
    Both,
    Unstated,
}

impl Direction {
    fn named(word: &str) -> Option<Self> {
        match word {
            "i" | "in" => Some(Self::In),
            "o" | "out" => Some(Self::Out),
            "io" | "inout" | "b" => Some(Self::Both),
            _ => None,
        }
    }
}

/// A name in lower-case words.
pub struct Name {
    words: Vec<String>,
}

impl Name {
    pub fn new(text: &str) -> Self {
        if text.len() > LONGEST_NAME_BYTES {
            return Self { words: Vec::new() };
        }
        let mut spaced = space_before_capitals(text).to_lowercase();
        for (word, meaning) in JOINED_WORDS {
            spaced = spaced.replace(word, &format!(" {meaning} "));
        }
        let characters: Vec<char> = spaced.chars().collect();
        let runs = characters.chunk_by(|a, b| {
            (a.is_alphabetic() && b.is_alphabetic()) || (a.is_numeric() && b.is_numeric())
        });
        let words = runs.filter(|run| run[0].is_alphanumeric());
        Self {
            words: words.map(String::from_iter).collect(),
        }
    }

    /// The signal that one wire of this name carries. A control line comes before a data line, as
    /// in `E (D7)`, where D7 is the host's pin.
    pub fn signal(&self) -> Option<(Signals, Affixes)> {
        self.find(control_signal).or_else(|| self.find(data_line))
    }

    /// If a vector of this name is the data bus.
    pub fn data_bus(&self) -> Option<Affixes> {
        let is_data = |phrase: &str| DATA_WORDS.contains(&phrase).then_some(());
        let found = self.find(is_data);
        match found {
            Some(((), affixes)) => Some(affixes),
            None if self.words.iter().any(|word| word == LCD) => {
                let affixes = Affixes::of(self.words.iter());
                affixes.is_only_lcd().then_some(affixes)
            }
            None => None,
        }
    }

    /// The lines of a name such as `D4-D7` or `LCD_DB7..4`.
    pub fn data_range(&self) -> Option<(Lines, Affixes)> {
        let is_data_word = |word: &String| DATA_WORDS.contains(&word.as_str());
        let start = self.words.iter().position(is_data_word)?;
        let (before, from_data) = self.words.split_at(start);
        let (first, last, after) = match from_data {
            [word, first, again, last, after @ ..] if word == again => (first, last, after),
            [_, first, last, after @ ..] => (first, last, after),
            _ => return None,
        };
        let first = numbered_data_line(first)?;
        let last = numbered_data_line(last)?;

        let mut lines = Lines::NONE;
        for line in Lines::DATA.iter() {
            lines = lines.with(line, first.min(last) <= line && line <= first.max(last));
        }
        Some((lines, Affixes::of(before.iter().chain(after))))
    }

    /// The longest run of words that has a meaning, and of those the first.
    fn find<T>(&self, meaning: impl Fn(&str) -> Option<T>) -> Option<(T, Affixes)> {
        let mut runs = Vec::new();
        for start in 0..self.words.len() {
            let last_end = self.words.len().min(start + MOST_WORDS_IN_A_SIGNAL);
            for end in start + 1..=last_end {
                let phrase = self.words[start..end].concat();
                if let Some(found) = meaning(&phrase) {
                    runs.push((Reverse(phrase.len()), start..end, found));
                }
            }
        }
        let (_, run, found) = runs.into_iter().min_by_key(|(length, ..)| *length)?;
        let others = self.words[..run.start].iter().chain(&self.words[run.end..]);
        Some((found, Affixes::of(others)))
    }
}

/// `oData` gives `o Data`.
fn space_before_capitals(text: &str) -> String {
    let mut spaced = String::new();
    let mut follows_lower_case = false;
    for character in text.chars() {
        if follows_lower_case && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(character);
        follows_lower_case = character.is_lowercase();
    }
    spaced
}

fn control_signal(phrase: &str) -> Option<Signals> {
    match phrase {
        "sda" => Some(Signals::SDA),
        "scl" | "sck" => Some(Signals::SCL),
        "vcc" | "vdd" => Some(Signals::VCC),
        "rs" | "registerselect" | "regsel" | "regselect" => Some(Line::Rs.into()),
        "rw" | "rnw" | "rwn" | "readwrite" => Some(Line::Rw.into()),
        "e" | "en" | "ena" | "enable" | "e1" | "en1" | "enable1" => Some(Line::E.into()),
        "e2" | "en2" | "enable2" => Some(Line::E2.into()),
        _ => None,
    }
}

fn data_line(phrase: &str) -> Option<Signals> {
    let mut numbers = DATA_WORDS
        .iter()
        .filter_map(|word| phrase.strip_prefix(word));
    numbers.find_map(numbered_data_line).map(Signals::from)
}

fn numbered_data_line(digits: &str) -> Option<Line> {
    Lines::DATA.iter().nth(digits.parse().ok()?)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("RS", "RS", "")]
    #[case("o_LCD_RS", "RS", "lcd")]
    #[case("oLCD_RS", "RS", "lcd")]
    #[case("lcdrs", "RS", "lcd")]
    #[case("lcd_rs_o", "RS", "lcd")]
    #[case("R/W", "RW", "")]
    #[case("RnW", "RW", "")]
    #[case("HD44780 Enable", "E", "lcd")]
    #[case("lcd2_e", "E", "lcd2")]
    #[case("LCD_E2", "E2", "lcd")]
    #[case("uart_en", "E", "uart")]
    #[case("E (D7)", "E", "d7")]
    #[case("DB 4", "D4", "")]
    #[case("lcd_data7", "D7", "lcd")]
    #[case("I2C_SDA", "SDA", "")]
    fn a_name_gives_its_signal_and_family(
        #[case] name: &str,
        #[case] signal: &str,
        #[case] family: &str,
    ) {
        let (found, affixes) = Name::new(name).signal().unwrap();

        assert_eq!(found.to_string(), signal);
        assert_eq!(affixes.family, family);
    }

    #[rstest]
    fn other_names_mean_nothing(#[values("rst", "D8", "D12", "Channel 4", "we", "")] name: &str) {
        assert_eq!(Name::new(name).signal(), None);
    }

    #[rstest]
    fn a_range_may_be_written_in_many_ways(
        #[values("D4-D7", "D7..D4", "DB4_7", "lcd_d7:4")] name: &str,
    ) {
        let (lines, _) = Name::new(name).data_range().unwrap();

        assert_eq!(lines, Lines::HIGH_NIBBLE);
    }
}
