//! A value that is stored as its words alone.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A reason, hint or note. In the run that found it, it is a value. In a file that is read back
/// only its words are left, and they are never parsed.
#[derive(Debug, Clone)]
pub enum Sentence<T> {
    Value(T),
    Words(String),
}

impl<T> From<T> for Sentence<T> {
    fn from(value: T) -> Self {
        Self::Value(value)
    }
}

impl<T: fmt::Display> fmt::Display for Sentence<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => value.fmt(f),
            Self::Words(words) => words.fmt(f),
        }
    }
}

impl<T: fmt::Display> Serialize for Sentence<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de, T> Deserialize<'de> for Sentence<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(Self::Words)
    }
}
