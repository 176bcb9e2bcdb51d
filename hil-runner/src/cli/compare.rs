//! `compare`.

use std::path::PathBuf;

use clap::Args;
use hil_console::Problem;

use super::Output;
use crate::{
    jobs::compare::replacement,
    outcome::Conclusion,
    report::{self, compare::Table},
};

/// Put qualification records side by side, and say whether each could replace the first
#[derive(Debug, Args)]
#[command(after_help = "Example:
  hil-runner compare hil-reports/acme.json hil-reports/other.json --out hil-reports")]
pub struct Flags {
    /// The JSON files that `qualify` saved
    #[arg(value_name = "RECORD", required = true, num_args = 2..)]
    records: Vec<PathBuf>,
    /// Also write compare.html and compare.csv here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn compare(flags: &Flags, output: Output) -> Result<Conclusion, Problem> {
    if let Some(folder) = &flags.out {
        report::compare::move_last_aside(folder)?;
    }
    let mut records = Vec::new();
    for path in &flags.records {
        records.push(report::qualify::read(path)?);
    }
    let mut replacements = Vec::new();
    for new in &records[1..] {
        replacements.push(replacement(&records[0], new));
    }

    let table = Table::new(&records, &replacements);
    if let Some(folder) = &flags.out {
        table.save(folder)?;
    }
    output.show(&table, || table.say())?;
    Ok(Conclusion::Done)
}
