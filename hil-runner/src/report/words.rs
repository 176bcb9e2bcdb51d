//! Phrases that several reports share.

use hil_console::{say, terminal::printable};
use jiff::Timestamp;

use crate::outcome::{BenchRecord, Standing};

const BLIND_SPOTS: [&str; 2] = [
    "Each screen is the module's DDRAM, drawn with the reference's settings.",
    "Read-back cannot see the ROM, the glass, the shift, display on or off, contrast or dead \
     pixels.",
];

const CAMERA_SEES: &str =
    "A camera holds letters against the module's own ROM, and never against the model's shapes.";

/// What every report says of its own limits.
pub fn blind_spots<'a>(benches: impl IntoIterator<Item = &'a BenchRecord>) -> Vec<&'static str> {
    let has_camera: Vec<_> = benches.into_iter().map(|bench| bench.camera).collect();
    let mut sentences = Vec::new();
    if has_camera.contains(&false) {
        sentences.extend(BLIND_SPOTS);
    }
    if has_camera.contains(&true) {
        sentences.push(CAMERA_SEES);
    }
    sentences
}

pub fn date(time: Timestamp) -> String {
    time.strftime("%Y-%m-%d %H:%M UTC").to_string()
}

/// Such as `40 passed, 0 failed, 3 skipped`.
pub fn totals(count_of: impl Fn(Standing) -> usize) -> String {
    let passed = count_of(Standing::Pass);
    let failed = count_of(Standing::Fail);
    let mut text = format!("{passed} passed, {failed} failed");
    for (standing, label) in [
        (Standing::Flaky, "flaky"),
        (Standing::Quarantined, "quarantined"),
        (Standing::Error, "not tested"),
        (Standing::Skip, "skipped"),
    ] {
        let count = count_of(standing);
        if count > 0 {
            text += &format!(", {count} {label}");
        }
    }
    text
}

/// Such as `16x2 hd44780u on sim, 4bit, simulated`.
pub fn describe_bench(bench: &BenchRecord) -> String {
    let module = &bench.module;
    let mut text = if bench.knows_controller() {
        module.to_string()
    } else {
        format!("{} {}", module.label, module.geometry)
    };
    text += &format!(" on {}, {}", bench.board, bench.bus);
    if bench.camera {
        text.push_str(", with a camera");
    }
    if bench.simulated {
        text.push_str(", simulated");
    }
    printable(text.trim_start())
}

/// Which profiles fit, and which was taken if the user named none.
pub fn recognition(bench: &BenchRecord) -> Option<String> {
    let mut text = match &bench.answers_like[..] {
        [] => return None,
        [only] => format!("It answers like {only}."),
        [others @ .., last] => format!(
            "It answers like {} and {last}, which read-back cannot tell apart.",
            others.join(", ")
        ),
    };
    if !bench.controller_named {
        let taken = &bench.module.controller;
        text += &format!(" No controller was named, so it is tested as {taken}.");
    }
    Some(printable(&text))
}

/// Prints the bench's name and description, and what it answers like.
pub fn say_bench(bench: &BenchRecord) {
    say!("{}: {}", printable(&bench.name), describe_bench(bench));
    if let Some(recognition) = recognition(bench) {
        say!("{recognition}");
    }
}

/// Anything that may hold a user's text, with its control characters spelled out.
pub fn inert(text: impl ToString) -> String {
    printable(&text.to_string())
}
