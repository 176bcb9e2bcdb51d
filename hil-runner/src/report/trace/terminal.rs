//! `trace` for a person: the likely cause, how the capture was read, the screen and the findings.

use hil_capture::{Findings, Reads, Replay, Start, Verdict};
use hil_console::{
    say,
    terminal::{GOOD, WARNING, count, has_colour, paint, printable, say_findings_of_kind},
    warn,
};

use super::{bus_name, causes, guessed_cells, i2c};
use crate::report::Verbosity;

/// How the final screen is shown in the terminal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ScreenStyle {
    Text,
    Dots,
}

/// On standard error.
pub fn print_warnings(replay: &Replay) {
    for warning in &replay.played.warnings {
        warn!("{}: {warning}", paint(WARNING, "warning"));
    }
}

pub fn say(replay: &Replay, style: ScreenStyle, verbosity: Verbosity) {
    for cause in &replay.causes {
        say!("{}", paint(WARNING, printable(&causes::words(cause))));
    }
    if !replay.causes.is_empty() {
        say!("");
    }

    say_channels(replay);
    let has_transfers = replay.played.transfers > 0;
    if verbosity > Verbosity::Quiet && has_transfers {
        say_capture(replay);
    }
    if verbosity > Verbosity::Quiet
        && let Some(traffic) = &replay.i2c
    {
        i2c::say(traffic);
    }
    if has_transfers {
        say_screen(replay, style);
    }

    match replay.verdict() {
        Verdict::Clean => say!("{}", paint(GOOD, "No findings.")),
        Verdict::Findings => say_findings(&replay.played.findings),
        Verdict::PartlyRead => {
            let headline = paint(WARNING, "Could not check the whole capture");
            say!("{headline}: this is only what comes before the damage.");
        }
    }
    say_reads(&replay.played.reads);
    say_slowest_oscillator(replay);
}

fn say_channels(replay: &Replay) {
    say!("Channels: {}", printable(&replay.channel_list()));
    for assumption in &replay.assumptions {
        say!("{}", printable(&assumption.to_string()));
    }
}

fn say_capture(replay: &Replay) {
    let played = &replay.played;
    let transfers = count(played.transfers, "transfer");
    let bus = bus_name(replay);
    match replay.i2c.as_ref().and_then(|it| it.backpack.as_ref()) {
        Some(backpack) => say!("{transfers} on the {bus} bus at {:#04X}.", backpack.address),
        None => say!("{transfers} on the {bus} bus."),
    }
    if let Some(period) = played.period {
        say!("Samples are {period} apart, so a breach by less than that is not reported.");
    }
    match played.start {
        Start::MidTraffic => say!(
            "It begins in mid-traffic, so the module is taken to be initialised in the usual way. \
             If it was not, give --power-on."
        ),
        Start::Cold { power_on: None } => say!(
            "The time of power-on is unknown, so that wait is not checked. \
             Give it with --power-on."
        ),
        Start::Cold {
            power_on: Some(time),
        } => say!("Power-on is taken to be at {time}."),
    }
    let guessed = guessed_cells(replay);
    if guessed > 0 {
        say!("The datasheet does not guarantee {guessed} of these cells, which are a best guess.");
    }
}

fn say_screen(replay: &Replay, style: ScreenStyle) {
    let screen = replay.played.module.screen();
    match style {
        ScreenStyle::Text => say!("{screen}"),
        ScreenStyle::Dots => say!("{}", screen.picture().terminal(has_colour())),
    }
}

fn say_findings(findings: &Findings) {
    for (&code, &total) in findings.counts() {
        let kept = findings.kept().iter().filter(|it| it.code == code);
        let examples: Vec<_> = kept.map(|it| (it.time, it.message.as_str())).collect();
        say_findings_of_kind(code, total, &examples);
    }
}

fn say_reads(reads: &Reads) {
    let seen = reads.count - reads.unseen;
    if reads.wrong > 0 {
        let seen = count(seen, "read");
        say!(
            "The wire differs from the model in {} of {seen}.",
            reads.wrong
        );
    } else if reads.compared > 0 {
        let headline = paint(GOOD, "The chip agrees with the model");
        let compared = count(reads.compared, "read");
        say!("{headline} in the {compared} of which the datasheet is sure.");
    } else if seen > 0 {
        say!(
            "The datasheet is sure of no answer in the {}.",
            count(seen, "read")
        );
    }
    if reads.unseen > 0 {
        let unseen = count(reads.unseen, "read");
        say!("The capture does not show the answer to {unseen}.");
    }
}

fn say_slowest_oscillator(replay: &Replay) {
    let Some(needed) = replay.slowest_real_fosc() else {
        return;
    };
    let slowest = replay.played.module.spec().profile.slowest_khz;
    let meaning = if needed <= slowest {
        format!("That covers the slowest in specification, {slowest}.")
    } else if replay.played.reads.count > 0 {
        "A driver that polls would adapt to a slower one.".into()
    } else {
        format!("A good module may be as slow as {slowest}, and would then lose writes.")
    };
    let needed_khz = needed.0.ceil();
    say!("This timing needs an oscillator of at least {needed_khz:.0} kHz. {meaning}");
}
