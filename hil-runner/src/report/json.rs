//! Writing and reading our JSON documents.

use std::path::Path;

use hil_console::Problem;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::outcome::FORMAT_VERSION;

const MAX_DOCUMENT_BYTES: u64 = 256 << 20;

/// A JSON object that has `format_version` besides the keys that are given.
macro_rules! document {
    ($($body:tt)*) => {
        serde_json::json!({ "format_version": $crate::outcome::FORMAT_VERSION, $($body)* })
    };
}
pub(super) use document;

/// For a command that could not give its own document. It has no result in it, so that none is
/// taken for a clean one.
pub fn error(message: &str) -> serde_json::Value {
    document!("error": message)
}

pub fn to_text(document: &impl Serialize) -> String {
    serde_json::to_string_pretty(document).expect("every key is text") + "\n"
}

/// Refuses a document from a newer release. `what` names the kind that was expected.
pub(super) fn read<T: DeserializeOwned>(path: &Path, what: &str) -> Result<T, Problem> {
    #[derive(Deserialize)]
    struct Versioned {
        format_version: u32,
    }

    let text = hil_files::read_text(path, MAX_DOCUMENT_BYTES)?;
    let versioned: Versioned = parse(path, &text, what)?;
    hil_files::check_version(path, Some(versioned.format_version), FORMAT_VERSION)?;
    parse(path, &text, what)
}

fn parse<T: DeserializeOwned>(path: &Path, text: &str, what: &str) -> Result<T, Problem> {
    serde_json::from_str(text).map_err(|error| {
        let message = format!("this is not {what}: {error}");
        let cure = "give a file that hil-runner wrote";
        Problem::on_line(path, error.line(), message, cure)
    })
}
