//! Reports. Each is drawn from the [`Run`] that the events add up to, and from nothing else.

mod event;
pub mod folder;
pub mod history;
mod html;
mod junit;
pub mod page;
mod run;
pub mod terminal;

pub use event::{BenchRecord, Case, Event, FindingRecord, Measured, Recovery, Verdict};
pub use run::Run;

/// The version of every JSON document and journal that is written.
pub const FORMAT_VERSION: u32 = 1;

/// What every report says of its own limits.
pub const BLIND_SPOTS: &str = "Each screen is the module's DDRAM, drawn with the reference's settings. Read-back cannot see the \
    ROM, the glass, the shift, display on or off, contrast or dead pixels.";

/// The present moment, to the millisecond.
pub fn now() -> jiff::Timestamp {
    jiff::Timestamp::from_millisecond(jiff::Timestamp::now().as_millisecond()).unwrap_or_default()
}

/// A moment, for people.
pub fn date(time: jiff::Timestamp) -> String {
    time.strftime("%Y-%m-%d %H:%M UTC").to_string()
}

/// Reads one of our JSON documents, and refuses one from a newer release.
pub fn read_json<T: serde::de::DeserializeOwned>(
    path: &std::path::Path,
    what: &str,
) -> Result<T, hil_console::Problem> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format_version: u32,
    }
    let text = hil_files::read_text(path, 256 << 20)?;
    let bad = |error: serde_json::Error| {
        hil_console::Problem::on_line(
            path,
            error.line(),
            format!("this is not {what}: {error}"),
            "give a file that hil-runner wrote",
        )
    };
    hil_files::check_version(
        path,
        Some(
            serde_json::from_str::<Versioned>(&text)
                .map_err(bad)?
                .format_version,
        ),
        FORMAT_VERSION,
    )?;
    serde_json::from_str(&text).map_err(bad)
}

/// One of our JSON documents, as text.
pub fn to_json(document: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(document).expect("every key is text") + "\n"
}
