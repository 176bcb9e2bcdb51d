//! Names typed by people: matched in any letter case, with a suggestion when they miss.

/// A choice is suggested only above this Jaro-Winkler likeness, which runs from 0 to 1.
const LEAST_LIKENESS: f64 = 0.7;
/// Characters after so many are not compared, so that a huge input costs no more than a name.
const LONGEST_COMPARED: usize = 64;

/// Text that does not spell the value that was asked for.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{problem}; {cure}")]
pub struct ParseError {
    problem: String,
    cure: String,
}

impl ParseError {
    /// An error that says what is wrong and how to mend it.
    pub fn new(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self {
            problem: problem.into(),
            cure: cure.into(),
        }
    }

    /// What is wrong.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// How to mend it.
    pub fn cure(&self) -> &str {
        &self.cure
    }

    /// An error for a `what` that is none of `choices`.
    pub fn unknown(what: &str, found: &str, choices: &[&str]) -> Self {
        let all = choices.join(", ");
        let cure = match nearest(found, choices.iter().copied()) {
            Some(close) => format!("did you mean `{close}`? The choices are {all}"),
            None => format!("the choices are {all}"),
        };
        Self::new(format!("unknown {what} `{}`", found.escape_debug()), cure)
    }
}

/// The choice that `found` is most likely a misspelling of.
pub fn nearest<'a>(found: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let start: String = found.chars().take(LONGEST_COMPARED).collect();
    let found = start.to_lowercase();

    let mut best = None;
    let mut best_likeness = LEAST_LIKENESS;
    for choice in choices {
        let likeness = strsim::jaro_winkler(&found, &choice.to_lowercase());
        if likeness > best_likeness {
            best = Some(choice);
            best_likeness = likeness;
        }
    }
    best
}

/// Finds the one of `choices`, each a `what`, whose name is `text`.
pub(crate) fn lookup<'a, T>(
    what: &str,
    text: &str,
    choices: &'a [T],
    name_of: impl Fn(&T) -> &str,
) -> Result<&'a T, ParseError> {
    let wanted = text.trim().replace('×', "x").replace('_', "-");
    for choice in choices {
        if name_of(choice).eq_ignore_ascii_case(&wanted) {
            return Ok(choice);
        }
    }
    let names: Vec<&str> = choices.iter().map(name_of).collect();
    Err(ParseError::unknown(what, text, &names))
}

/// Serialises a type as the text of its `Display` and `FromStr`.
macro_rules! serde_as_text {
    ($type:ty) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let text = String::deserialize(deserializer)?;
                text.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

/// Declares an enum whose variants each have one name in files, flags and reports.
macro_rules! named_enum {
    (
        $(#[$meta:meta])*
        $type:ident as $what:literal {
            $($(#[$doc:meta])* $variant:ident = $name:literal,)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $(
                #[doc = concat!("`", $name, "`.")]
                $(#[$doc])*
                $variant,
            )*
        }

        impl $type {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name used in files, flags and reports.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::ParseError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::parse::lookup($what, text, Self::ALL, |value| value.name()).copied()
            }
        }

        $crate::parse::serde_as_text!($type);
    };
}

pub(crate) use {named_enum, serde_as_text};
