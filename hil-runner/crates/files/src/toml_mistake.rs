//! Wording a TOML error for the person who wrote the file.
//!
//! serde and toml hand over an error only as text, so this file has to look at that text. It
//! chooses only words: every mistake is bad input.

const CURLY_QUOTES: [char; 4] = ['“', '”', '‘', '’'];
/// The parser's whole messages, since a part of one could be the user's own word.
const TOO_DEEP: [&str; 2] = [
    "cannot recurse further; max recursion depth met",
    "recursion limit",
];
const NON_BREAKING_SPACE: char = '\u{A0}';

pub struct Mistake<'a> {
    kind: Kind<'a>,
    /// The part of the error's text that says what is wrong.
    message: &'a str,
}

enum Kind<'a> {
    /// A key or a step that is none of the choices.
    UnknownWord {
        found: &'a str,
        choices: Vec<&'a str>,
    },
    NestedTooDeeply,
    /// One of our own types refused a value, and said how to mend it.
    Refused {
        cure: &'a str,
    },
    MissingKey,
    CurlyQuotes,
    NonBreakingSpace,
    WrongType,
    BadEscape,
    NotAByte,
    Other,
}

impl<'a> Mistake<'a> {
    /// `line` is the line of the file that the error points at.
    pub fn classify(error: &'a str, line: &str) -> Self {
        if error.starts_with("unknown ")
            && let Some((message, expected)) = error.rsplit_once(", expected ")
        {
            let found = words_in_backticks(message).next().unwrap_or_default();
            let choices = words_in_backticks(expected).collect();
            return Self::new(Kind::UnknownWord { found, choices }, message);
        }
        if TOO_DEEP.contains(&error.trim()) {
            return Self::new(Kind::NestedTooDeeply, error);
        }
        if let Some((message, cure)) = error.split_once("; ") {
            return Self::new(Kind::Refused { cure }, message);
        }
        let kind = if error.starts_with("missing field") {
            Kind::MissingKey
        } else if line.contains(CURLY_QUOTES) {
            Kind::CurlyQuotes
        } else if line.contains(NON_BREAKING_SPACE) {
            Kind::NonBreakingSpace
        } else if error.starts_with("invalid type") {
            Kind::WrongType
        } else if error.contains("escape") && line.contains('\\') {
            Kind::BadEscape
        } else if error.contains("expected u8") {
            Kind::NotAByte
        } else {
            Kind::Other
        };
        Self::new(kind, error)
    }

    fn new(kind: Kind<'a>, message: &'a str) -> Self {
        Self { kind, message }
    }

    /// What is wrong, with serde's terms changed to those of a TOML file.
    pub fn problem(&self) -> String {
        match self.kind {
            Kind::UnknownWord { .. } => self
                .message
                .replace("unknown field", "unknown key")
                .replace("unknown variant", "unknown step"),
            Kind::NestedTooDeeply => "it is nested deeper than the limit of 80".to_owned(),
            Kind::MissingKey => self.message.replace("field", "key"),
            Kind::Refused { .. }
            | Kind::CurlyQuotes
            | Kind::NonBreakingSpace
            | Kind::WrongType
            | Kind::BadEscape
            | Kind::NotAByte
            | Kind::Other => self.message.to_owned(),
        }
    }

    pub fn cure(&self) -> String {
        let cure = match &self.kind {
            Kind::UnknownWord { found, choices } => &suggest(found, choices),
            Kind::NestedTooDeeply => "flatten the file",
            Kind::Refused { cure } => *cure,
            Kind::MissingKey => "add it",
            Kind::CurlyQuotes => "use straight quotes in place of curly ones",
            Kind::NonBreakingSpace => {
                "replace the non-breaking space on this line with a plain one"
            }
            Kind::WrongType => "give a value of that kind; a number takes no quotes",
            Kind::BadEscape => "write a backslash as \\\\, or put the text in 'single quotes'",
            Kind::NotAByte => "give a number from 0 to 255, such as 0x41",
            Kind::Other => {
                "the file is TOML: text needs quotes, and the items of a list need commas"
            }
        };
        cure.to_owned()
    }
}

fn words_in_backticks(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

fn suggest(found: &str, choices: &[&str]) -> String {
    let all = choices.join(", ");
    match hd44780_model::nearest(found, choices.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`? The choices are {all}"),
        None => format!("The choices are {all}"),
    }
}
