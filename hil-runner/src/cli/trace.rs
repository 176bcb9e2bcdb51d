//! `trace`.

use std::path::PathBuf;

use clap::Args;
use hd44780_model::{Instruction, Nanos, Register, Transfer};
use hil_console::{
    Exit, Problem, say,
    terminal::{self, BAD, GOOD, WARNING, count, paint},
    warn,
};
use hil_flags::ModuleFlags;

use super::{Output, document};
use crate::{
    jobs::trace::{Options, Replay, Start, Transcriber, Warning},
    report::FindingRecord,
};

/// Replay a logic-analyser capture through the model: VCD, sigrok .sr or CSV
#[derive(Debug, Args)]
#[command(after_help = "Examples:
  hil-runner trace capture.sr --instructions --picture screen.png
  hil-runner trace export.csv --map 'RS=Channel 0,E=Channel 1,D4=2,D5=3,D6=4,D7=5'")]
pub struct Flags {
    /// The capture
    file: PathBuf,
    /// Say which channel, by name or by number from 0, is which line
    #[arg(long, value_name = "LINE=CHANNEL", value_delimiter = ',')]
    map: Vec<String>,
    /// The PCF8574's address, if the bus has several
    #[arg(long, value_parser = hil_flags::parse_address)]
    address: Option<u8>,
    /// The analyser's rate, such as 24MHz, if the file does not say
    #[arg(long, value_name = "RATE", value_parser = crate::jobs::trace::parse_rate)]
    sample_rate: Option<Nanos>,
    /// When in the capture the module's power came on, such as 0s
    #[arg(long, value_name = "TIME")]
    power_on: Option<Nanos>,
    /// Print every transfer, decoded
    #[arg(long)]
    instructions: bool,
    /// Save the final screen as .svg or .png, or draw it in the terminal with -
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
    /// Write the capture as a scenario
    #[arg(long, value_name = "FILE")]
    to_scenario: Option<PathBuf>,
    #[command(flatten)]
    module: ModuleFlags,
}

pub fn trace(flags: &Flags, output: Output) -> Result<Exit, Problem> {
    let spec = flags.module.spec()?;
    let describe = |transfer: &Transfer| {
        let byte = transfer.value.bits;
        let meaning = match (transfer.read, transfer.register) {
            (true, Register::Data) => "read data (the model's answer)".into(),
            (true, _) => "read status (the model's answer)".into(),
            (_, Register::Data) => format!("data '{}'", spec.rom.character(byte)),
            _ => Instruction::from(byte).to_string(),
        };
        format!(
            "{byte:02X}  {meaning}{}{}",
            if transfer.controller == 1 {
                ", on E2"
            } else {
                ""
            },
            if transfer.lost { ", LOST" } else { "" }
        )
    };
    let (mut transcriber, mut instructions) = (
        flags.to_scenario.as_ref().map(|_| Transcriber::default()),
        Vec::new(),
    );
    let options = Options {
        spec: spec.clone(),
        bus: flags.module.bus,
        map: flags.map.clone(),
        address: flags.address,
        period: flags.sample_rate,
        power_on: flags.power_on,
    };
    let mut replay = crate::jobs::trace::trace(&flags.file, &options, &mut |transfer| {
        transcriber.iter_mut().for_each(|it| it.push(transfer));
        match (flags.instructions, output.json) {
            (true, true) => instructions.push(
                serde_json::json!({ "time_ns": transfer.ended.0, "text": describe(transfer) }),
            ),
            (true, false) => say!(
                "{:14.6} ms  {}",
                transfer.ended.0 as f64 / 1e6,
                describe(transfer)
            ),
            _ => {}
        }
    })?;
    if let Some((path, transcriber)) = flags.to_scenario.as_ref().zip(transcriber) {
        if transcriber.cut_short {
            replay.warnings.push(Warning::ScenarioCutShort);
        }
        hil_files::write(
            path,
            transcriber.finish(
                &flags.file.file_name().unwrap_or_default().to_string_lossy(),
                &replay,
            ),
        )?;
    }
    let (screen, findings) = (replay.module.screen(), replay.module.findings());
    let in_terminal = flags
        .picture
        .as_ref()
        .is_some_and(|path| path.as_os_str() == "-");
    flags
        .picture
        .as_ref()
        .filter(|_| !in_terminal)
        .map(|path| hil_files::write_picture(path, &screen.picture()))
        .transpose()?;
    replay
        .warnings
        .iter()
        .for_each(|warning| warn!("{}: {warning}", paint(WARNING, "warning")));

    let bus = replay
        .backpack
        .map_or(replay.module.spec().bus, |backpack| backpack.bus);
    let json = document!(
        "screen": screen.rows(),
        "findings": findings.kept().iter().map(FindingRecord::from).collect::<Vec<_>>(),
        "finding_counts": findings.codes().into_iter().map(|code| (code.name(), findings.count(code))).collect::<std::collections::BTreeMap<_, _>>(),
        "slowest_fosc_khz": replay.module.slowest_fosc().map_or(0.0, |fosc| (fosc.0 * 10.0).ceil() / 10.0),
        "bus": bus,
        "transfers": replay.transfers,
        "sample_period_ns": replay.period.map(|period| period.0),
        "mid_traffic": replay.start == Start::MidTraffic,
        "guessed_cells": guessed_cells(&replay),
        "reads": { "count": replay.reads, "wrong": replay.wrong_answers, "first_wrong": replay.kept_answers },
        "warnings": replay.warnings,
        "instructions": flags.instructions.then_some(instructions),
    );
    output.show(&json, || {
        if !output.quiet {
            say_capture(&replay, bus);
        }
        if in_terminal {
            say!("{}", screen.picture().terminal(terminal::has_colour()))
        } else {
            say!("{screen}")
        }
        terminal::say_findings(findings);
        say_checks(&replay);
    })?;
    Ok(if findings.kept().is_empty() && replay.wrong_answers == 0 {
        Exit::Passed
    } else {
        Exit::Failed
    })
}

fn guessed_cells(replay: &Replay) -> usize {
    replay
        .module
        .screen()
        .cells()
        .iter()
        .flatten()
        .filter(|cell| cell.source.is_some_and(|(_, code)| code.sure == 0))
        .count()
}

fn say_capture(replay: &Replay, bus: hd44780_model::Bus) {
    let address = replay.backpack.map_or(String::new(), |backpack| {
        format!(" at {:#04X}", backpack.address)
    });
    say!(
        "{} on a {bus} bus{address}.",
        count(replay.transfers, "transfer")
    );
    if let Some(period) = replay.period {
        say!("Samples are {period} apart, so a breach by less than that is not reported.");
    }
    match replay.start {
        Start::MidTraffic => say!(
            "It begins in mid-traffic, so the module is taken to be initialised in the usual way."
        ),
        Start::Cold { power_on: None } => say!(
            "The time of power-on is unknown, so that wait is not checked. Give it with --power-on."
        ),
        Start::Cold {
            power_on: Some(time),
        } => say!("Power-on is taken to be at {time}."),
    }
    match guessed_cells(replay) {
        0 => {}
        guessed => say!(
            "The datasheet does not guarantee {guessed} of these cells, which are a best guess."
        ),
    }
}

fn say_checks(replay: &Replay) {
    match (replay.reads, replay.wrong_answers) {
        (0, _) => {}
        (reads, 0) => say!(
            "{} in {}, wherever the datasheet is sure.",
            paint(GOOD, "The chip agrees with the model"),
            count(reads, "read")
        ),
        (reads, wrong) => {
            say!(
                "{} in {wrong} of {}",
                paint(BAD, "The chip differs from the model"),
                count(reads, "read")
            )
        }
    }
    replay
        .kept_answers
        .iter()
        .for_each(|answer| say!("  at {:>11}  {}", answer.time, answer));
    if let Some(fosc) = replay.module.slowest_fosc() {
        let slowest = replay.module.spec().profile.slowest_khz;
        let verdict = match (fosc <= slowest, replay.reads > 0) {
            (true, _) => format!("That covers the slowest in specification, {slowest}."),
            (false, true) => "A driver that polls would adapt to a slower one.".into(),
            (false, false) => {
                format!("A good module may be as slow as {slowest}, and would then lose writes.")
            }
        };
        say!(
            "This timing needs an oscillator of at least {:.0} kHz. {verdict}",
            fosc.0.ceil()
        );
    }
}
