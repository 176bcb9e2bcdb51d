//! What `trace` prints.

use std::collections::BTreeMap;

use hd44780_model::{Bus, Instruction, Register, Rom, Transfer};
use hil_capture::{Replay, Start};
use hil_console::{
    say,
    terminal::{BAD, GOOD, WARNING, count, has_colour, paint, say_findings},
    warn,
};
use serde_json::{Value, json};

use super::{Verbosity, json::document};
use crate::outcome::FindingRecord;

/// How the final screen is shown in the terminal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ScreenStyle {
    Text,
    Dots,
}

pub fn transfer_json(transfer: &Transfer, rom: Rom) -> Value {
    json!({
        "time_ns": transfer.ended.0,
        "text": describe(transfer, rom),
    })
}

pub fn say_transfer(transfer: &Transfer, rom: Rom) {
    let time_ms = transfer.ended.0 as f64 / 1e6;
    say!("{time_ms:14.6} ms  {}", describe(transfer, rom));
}

fn describe(transfer: &Transfer, rom: Rom) -> String {
    let byte = transfer.value.bits;
    let meaning = match transfer.register {
        Register::Data if transfer.read => "read data (the model's answer)".into(),
        Register::Instruction if transfer.read => "read status (the model's answer)".into(),
        Register::Data => format!("data '{}'", rom.character(byte)),
        Register::Instruction => Instruction::from(byte).to_string(),
    };
    let mut text = format!("{byte:02X}  {meaning}");
    if transfer.controller == 1 {
        text.push_str(", on E2");
    }
    if transfer.lost {
        text.push_str(", LOST");
    }
    text
}

/// On standard error.
pub fn print_warnings(replay: &Replay) {
    for warning in &replay.warnings {
        warn!("{}: {warning}", paint(WARNING, "warning"));
    }
}

/// `instructions` holds every transfer, if they were asked for.
pub fn json(replay: &Replay, instructions: Option<Vec<Value>>) -> Value {
    let findings = replay.module.findings();
    let kept: Vec<_> = findings.kept().iter().map(FindingRecord::from).collect();
    let mut counts = BTreeMap::new();
    for code in findings.codes() {
        counts.insert(code.name(), findings.count(code));
    }
    let slowest_khz = replay.module.slowest_fosc().map_or(0.0, |fosc| fosc.0);
    document!(
        "screen": replay.module.screen().rows(),
        "findings": kept,
        "finding_counts": counts,
        "slowest_fosc_khz": (slowest_khz * 10.0).ceil() / 10.0,
        "bus": bus(replay),
        "transfers": replay.transfers,
        "sample_period_ns": replay.period.map(|period| period.0),
        "mid_traffic": replay.start == Start::MidTraffic,
        "guessed_cells": guessed_cells(replay),
        "reads": {
            "count": replay.reads,
            "wrong": replay.wrong_answers,
            "first_wrong": replay.kept_answers,
        },
        "warnings": replay.warnings,
        "instructions": instructions,
    )
}

fn bus(replay: &Replay) -> Bus {
    match replay.backpack {
        Some(backpack) => backpack.bus,
        None => replay.module.spec().bus,
    }
}

fn guessed_cells(replay: &Replay) -> usize {
    let screen = replay.module.screen();
    let sources = screen
        .cells()
        .iter()
        .flatten()
        .filter_map(|cell| cell.source);
    sources.filter(|(_, code)| code.sure == 0).count()
}

pub fn say(replay: &Replay, style: ScreenStyle, verbosity: Verbosity) {
    if verbosity > Verbosity::Quiet {
        say_capture(replay);
    }
    let screen = replay.module.screen();
    match style {
        ScreenStyle::Text => say!("{screen}"),
        ScreenStyle::Dots => say!("{}", screen.picture().terminal(has_colour())),
    }
    say_findings(replay.module.findings());
    say_reads(replay);
    say_slowest_oscillator(replay);
}

fn say_capture(replay: &Replay) {
    let transfers = count(replay.transfers, "transfer");
    let bus = bus(replay);
    match replay.backpack {
        Some(backpack) => say!("{transfers} on a {bus} bus at {:#04X}.", backpack.address),
        None => say!("{transfers} on a {bus} bus."),
    }
    if let Some(period) = replay.period {
        say!("Samples are {period} apart, so a breach by less than that is not reported.");
    }
    match replay.start {
        Start::MidTraffic => say!(
            "It begins in mid-traffic, so the module is taken to be initialised in the usual way."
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

fn say_reads(replay: &Replay) {
    if replay.reads == 0 {
        return;
    }
    let reads = count(replay.reads, "read");
    if replay.wrong_answers == 0 {
        let headline = paint(GOOD, "The chip agrees with the model");
        say!("{headline} in {reads}, wherever the datasheet is sure.");
        return;
    }
    let headline = paint(BAD, "The chip differs from the model");
    say!("{headline} in {} of {reads}", replay.wrong_answers);
    for answer in &replay.kept_answers {
        say!("  at {:>11}  {answer}", answer.time);
    }
}

fn say_slowest_oscillator(replay: &Replay) {
    let Some(needed) = replay.module.slowest_fosc() else {
        return;
    };
    let slowest = replay.module.spec().profile.slowest_khz;
    let meaning = if needed <= slowest {
        format!("That covers the slowest in specification, {slowest}.")
    } else if replay.reads > 0 {
        "A driver that polls would adapt to a slower one.".into()
    } else {
        format!("A good module may be as slow as {slowest}, and would then lose writes.")
    };
    let needed_khz = needed.0.ceil();
    say!("This timing needs an oscillator of at least {needed_khz:.0} kHz. {meaning}");
}
