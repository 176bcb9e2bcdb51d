//! Phrases that several reports share.

use hil_console::{say, terminal::printable};
use jiff::Timestamp;

use crate::outcome::BenchRecord;

/// What every report says of its own limits.
pub const BLIND_SPOTS: [&str; 2] = [
    "Each screen is the module's DDRAM, drawn with the reference's settings.",
    "Read-back cannot see the ROM, the glass, the shift, display on or off, contrast or dead \
     pixels.",
];

pub fn date(time: Timestamp) -> String {
    time.strftime("%Y-%m-%d %H:%M UTC").to_string()
}

/// Such as `16x2 hd44780u on sim, 4bit, simulated`.
pub fn describe_bench(bench: &BenchRecord) -> String {
    let mut text = format!("{} on {}, {}", bench.module, bench.board, bench.bus);
    if bench.simulated {
        text.push_str(", simulated");
    }
    printable(&text)
}

/// Prints the bench's name and description.
pub fn say_bench(bench: &BenchRecord) {
    say!("{}: {}", printable(&bench.name), describe_bench(bench));
}

/// Anything that may hold a user's text, with its control characters spelled out.
pub fn inert(text: impl ToString) -> String {
    printable(&text.to_string())
}
