//! `qualify` and `compare`.

use std::{
    io::{self, IsTerminal},
    path::PathBuf,
    sync::mpsc,
    time::Duration,
};

use clap::Args;
use hd44780_model::Picture;
use hil_console::{Exit, Problem, say, stop, terminal, warn};

use super::{
    Output,
    benches::{self, BenchFlags},
};
use crate::{
    check::scenario::Scenario,
    jobs::qualify::{Decision, Limits, Record, compare::Table, glass, page},
    report,
};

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
    benches: BenchFlags,
}

/// Put qualification records side by side, and say whether each could replace the first
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  hil-runner compare hil-reports/acme.json hil-reports/other.json --out hil-reports"
)]
pub struct CompareFlags {
    /// The JSON files that `qualify` saved
    #[arg(value_name = "RECORD", required = true, num_args = 2..)]
    records: Vec<PathBuf>,
    /// Also write compare.html and compare.csv here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn qualify(flags: &Flags, output: Output) -> Result<Exit, Problem> {
    let mut bench = flags.benches.one()?;
    let label = &mut bench.label;
    for (field, flag) in [
        (&mut label.vendor, &flags.vendor),
        (&mut label.part, &flags.part),
        (&mut label.lot, &flags.lot),
    ] {
        *field = flag.clone().or(field.take());
    }
    let (target, limits, scenarios) = (
        &bench.target,
        Limits::load(flags.limits.as_deref(), &bench.target.spec)?,
        Scenario::built_in()?,
    );
    hil_files::make_folder(&flags.out)?;
    let attended = !flags.unattended
        && !output.json
        && io::stdin().is_terminal()
        && io::stdout().is_terminal();

    let (mut record, spinner) = (Record::new((&bench).into()), output.spinner());
    let outcome = benches::connect(&bench, &mut record.bench).and_then(|(claim, session)| {
        let stage = |name: &str| spinner.set_message(name.to_owned());
        let mut session = crate::jobs::qualify::qualify(
            session,
            target,
            &scenarios,
            &limits,
            &mut record,
            &stage,
        )?;
        spinner.finish_and_clear();
        let times = claim.simulation().zip(session.as_ref());
        record.bench_seconds = times.map(|(model, session)| {
            (Duration::from(model.now()) + session.wire_time()).as_secs_f64()
        });
        glass::look(
            session.as_mut().filter(|_| attended),
            ask,
            target,
            &mut record,
        )
    });
    drop(spinner);
    if let Err(fault) = outcome {
        record.object(Decision::Untested, fault.to_string());
    }

    let plain: String = record
        .title()
        .to_lowercase()
        .chars()
        .map(|it| if it.is_alphanumeric() { it } else { ' ' })
        .take(60)
        .collect();
    let words: Vec<_> = ["qualify"]
        .into_iter()
        .chain(plain.split_whitespace())
        .collect();
    let path = hil_files::unused_name(&flags.out, &words.join("-"), "json");
    let saved = hil_files::write(&path, report::to_json(&record))
        .and_then(|()| hil_files::write(&path.with_extension("html"), page::html(&record)));
    output.show(&record, || {
        if !output.quiet {
            page::say_record(&record);
        }
        page::say_verdict(&record);
    })?;
    saved
        .map(|()| warn!("Saved as {} and .html", path.display()))
        .map(|()| record.verdict.exit())
}

/// Asks at the terminal. Anything but yes or no, or Ctrl-C, leaves it unchecked.
fn ask(question: &str, picture: &Picture) -> Option<bool> {
    say!(
        "\nThe glass should now look like this:\n{}{question} [y/n, or Enter to skip]",
        picture.terminal(terminal::has_colour())
    );
    let (sender, answer) = mpsc::channel();
    std::thread::spawn(move || sender.send(io::stdin().lines().next()));
    let line = loop {
        match answer.recv_timeout(Duration::from_millis(100)) {
            Err(mpsc::RecvTimeoutError::Timeout) if !stop::requested() => {}
            line => break line.ok()??.ok()?,
        }
    };
    match line.trim().to_lowercase().as_str() {
        "y" | "yes" => Some(true),
        "n" | "no" => Some(false),
        _ => None,
    }
}

pub fn compare(flags: &CompareFlags, output: Output) -> Result<Exit, Problem> {
    let records: Vec<Record> = flags
        .records
        .iter()
        .map(|path| report::read_json(path, "a qualification record"))
        .collect::<Result<_, _>>()?;
    let table = Table::new(&records);
    if let Some(out) = &flags.out {
        hil_files::write(&out.join("compare.html"), table.html())?;
        hil_files::write(&out.join("compare.csv"), table.csv())?;
    }
    output.show(&table, || table.say()).map(|()| Exit::Passed)
}
