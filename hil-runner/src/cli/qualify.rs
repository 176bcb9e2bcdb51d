//! `qualify`.

use std::{
    io::{self, IsTerminal},
    path::PathBuf,
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use clap::Args;
use hd44780_model::Picture;
use hil_console::{Problem, stop, warn};
use indicatif::ProgressBar;

use super::{Output, benches::WatchedBenchFlags};
use crate::{
    check::scenario::Scenario,
    jobs::qualify::{Limits, Operator, Qualification, Stage},
    outcome::{Answer, Conclusion, Label, Pattern},
    report,
};

/// How often Ctrl-C is looked for while the operator thinks.
const POLL: Duration = Duration::from_millis(100);

/// Test and measure one module, and say whether to accept it
#[derive(Debug, Args)]
#[command(after_help = "Examples:
  hil-runner qualify --rack rack.toml --bench a1 --vendor Acme --part 1602A --lot 2647
  hil-runner qualify --fosc 150")]
pub struct Flags {
    /// Who made it, in place of what the rack file says
    #[arg(long, allow_hyphen_values = true)]
    vendor: Option<String>,
    /// Its part number
    #[arg(long, allow_hyphen_values = true)]
    part: Option<String>,
    /// Its lot
    #[arg(long, allow_hyphen_values = true)]
    lot: Option<String>,
    /// Limits of your own, in place of the profile's
    #[arg(long, value_name = "FILE")]
    limits: Option<PathBuf>,
    /// Do not ask about the glass, even at a terminal
    #[arg(long)]
    unattended: bool,
    /// Where the record is saved, as JSON and HTML
    #[arg(long, value_name = "DIR", default_value = "hil-reports")]
    out: PathBuf,
    #[command(flatten)]
    benches: WatchedBenchFlags,
}

impl Flags {
    fn label(&self, from_rack: Label) -> Label {
        Label {
            vendor: self.vendor.clone().or(from_rack.vendor),
            part: self.part.clone().or(from_rack.part),
            lot: self.lot.clone().or(from_rack.lot),
        }
    }

    fn operator(&self, output: Output) -> Option<Operator> {
        let at_a_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
        if self.unattended || output.json || !at_a_terminal {
            return None;
        }
        Some(ask)
    }
}

pub fn qualify(flags: &Flags, output: Output) -> Result<Conclusion, Problem> {
    let mut bench = flags.benches.one()?;
    bench.label = flags.label(bench.label);
    let limits = match &flags.limits {
        Some(path) => Limits::load(path, &bench.target.spec)?,
        None => Limits::of_profile(&bench.target.spec),
    };
    let scenarios = Scenario::built_in()?;
    hil_files::make_folder(&flags.out)?;

    let spinner = output.spinner();
    let qualification = Qualification {
        bench: &bench,
        scenarios: &scenarios,
        limits: &limits,
        operator: flags.operator(output),
        on_stage: &|stage| show_stage(&spinner, stage),
        on_recovery: &|rung, cause| report::rack::warn_of_recovery(&bench.name, rung, cause),
    };
    let record = qualification.run();
    spinner.finish_and_clear();

    // The record is shown even if it cannot be saved.
    let saved = report::qualify::save(&flags.out, &record);
    output.show(&record, || {
        report::qualify::say_record(&record, output.verbosity());
    })?;
    let path = saved?;
    warn!("Saved as {} and .html", path.display());
    Ok(Conclusion::Qualify(record.verdict()))
}

fn show_stage(spinner: &ProgressBar, stage: Stage<'_>) {
    match stage {
        Stage::WiringAndRam => spinner.set_message("wiring and RAM"),
        Stage::Measurements => spinner.set_message("measurements"),
        Stage::Scenario(name) => spinner.set_message(name.to_owned()),
        Stage::Camera => spinner.set_message("the glass"),
        // The operator needs the terminal.
        Stage::Operator => spinner.finish_and_clear(),
    }
}

/// Asks at the terminal. Anything but yes or no, or Ctrl-C, leaves it unchecked.
fn ask(pattern: Pattern, picture: &Picture) -> Answer {
    report::qualify::say_question(pattern, picture);
    let line = read_line().unwrap_or_default();
    match line.trim().to_lowercase().as_str() {
        "y" | "yes" => Answer::Yes,
        "n" | "no" => Answer::No,
        _ => Answer::NotChecked,
    }
}

/// It reads on another thread, since Ctrl-C does not end a read.
fn read_line() -> Option<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        if let Some(Ok(line)) = io::stdin().lines().next() {
            let _ = sender.send(line);
        }
    });
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(line) => return Some(line),
            Err(RecvTimeoutError::Timeout) if !stop::requested() => {}
            Err(RecvTimeoutError::Timeout | RecvTimeoutError::Disconnected) => return None,
        }
    }
}
