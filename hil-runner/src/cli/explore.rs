//! `explore`.

use std::path::PathBuf;

use clap::{Args, value_parser};
use hil_console::Problem;

use super::{
    Output,
    benches::{self, BenchFlags},
};
use crate::{
    bench::Bench,
    jobs::{
        connect::record_of,
        explore::{self, Found},
    },
    outcome::{BenchRecord, Conclusion, Exploration, RigFault},
    report,
};

/// Run random programs on a module and the model, and shrink a disagreement to a scenario
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  hil-runner explore --fault clear-keeps-address --out found")]
pub struct Flags {
    /// The same seed gives the same programs
    #[arg(long, default_value = "1")]
    seed: u64,
    /// How many programs to try
    #[arg(long, value_name = "N", default_value = "200")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    programs: u32,
    /// Where the scenario is saved
    #[arg(long, value_name = "DIR", default_value = "hil-reports")]
    out: PathBuf,
    #[command(flatten)]
    benches: BenchFlags,
}

pub fn explore(flags: &Flags, output: Output) -> Result<Conclusion, Problem> {
    let bench = flags.benches.one()?;
    let mut record = record_of(&bench);
    let found = search(flags, &bench, &mut record, output)
        .map_err(|fault| benches::untested(&record, &fault, output))?;

    let exploration = match found {
        None => Exploration::Agreed {
            programs: flags.programs,
        },
        Some(found) => {
            let disagreement = found.save(&flags.out, flags.seed, &bench.target)?;
            Exploration::Disagreed(Box::new(disagreement))
        }
    };
    output.show(
        &report::explore::json(&record, flags.seed, &exploration),
        || {
            report::explore::say(&record, flags.seed, &exploration);
        },
    )?;
    Ok(Conclusion::Explore(exploration))
}

fn search(
    flags: &Flags,
    bench: &Bench,
    record: &mut BenchRecord,
    output: Output,
) -> Result<Option<Found>, RigFault> {
    let spinner = output.spinner();
    let (_claim, session) = benches::connect(bench, record)?;
    let Flags { seed, programs, .. } = *flags;
    explore::explore(session, &bench.target, record, seed, programs, |done| {
        spinner.set_message(format!("{done} of {programs} programs"));
    })
}
