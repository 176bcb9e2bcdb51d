//! Terminal output. Colour reaches only a terminal, and a closed pipe is no error.

use std::fmt::Display;

use anstyle::{AnsiColor, Style};
use hd44780_model::Findings;

/// For what passed.
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
/// For what failed.
pub const BAD: Style = AnsiColor::Red.on_default().bold();
/// For what is in doubt.
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();
/// For what matters least.
pub const FAINT: Style = Style::new().dimmed();

/// Prints a line on standard output.
#[macro_export]
macro_rules! say {
    ($($format:tt)*) => { $crate::terminal::write_line(false, format_args!($($format)*)) };
}

/// Prints a line on standard error.
#[macro_export]
macro_rules! warn {
    ($($format:tt)*) => { $crate::terminal::write_line(true, format_args!($($format)*)) };
}

/// Serves [`say`] and [`warn`].
pub fn write_line(error: bool, line: std::fmt::Arguments<'_>) {
    use std::io::Write;
    let line = format!("{line}\n");
    let _ = if error {
        anstream::stderr().write_all(line.as_bytes())
    } else {
        anstream::stdout().write_all(line.as_bytes())
    };
}

/// Whether standard output takes colour.
pub fn has_colour() -> bool {
    anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never
}

/// Text in a style.
pub fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{text}{style:#}")
}

/// Users' text with its control characters spelled out, so that it cannot steer a terminal or break XML.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' | '\n' | '\r' => safe.extend(character.escape_debug()),
            '\0'..='\x1F' | '\x7F'..='\u{9F}' => {
                safe.push_str(&format!("\\x{:02X}", u32::from(character)))
            }
            '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}' => {
                safe.extend(character.escape_unicode())
            }
            _ => safe.push(character),
        }
    }
    safe
}

/// `1 finding`, or `2 findings`.
pub fn count(number: impl Display, noun: &str) -> String {
    let ending = if noun.ends_with("ch") { "es" } else { "s" };
    format!(
        "{number} {noun}{}",
        if number.to_string() == "1" {
            ""
        } else {
            ending
        }
    )
}

/// Prints findings, grouped by kind.
pub fn say_findings(findings: &Findings) {
    if findings.kept().is_empty() {
        say!("{}", paint(GOOD, "No findings."));
    }
    for code in findings.codes() {
        let total = findings.count(code);
        say!("{} ({})", paint(BAD, code), count(total, "time"));
        for finding in findings
            .kept()
            .iter()
            .filter(|finding| finding.code == code)
        {
            say!("  at {:>11}  {}", finding.time, finding.message);
        }
        if total > Findings::KEPT_PER_CODE {
            say!("  and {} more", total - Findings::KEPT_PER_CODE);
        }
    }
}
