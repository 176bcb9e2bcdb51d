//! `doctor`.

use clap::Args;
use hil_console::Problem;

use super::{
    Output,
    benches::{self, BenchFlags},
};
use crate::{
    bench::Bench,
    jobs::{
        connect::record_of,
        doctor::{self, Doctor},
    },
    outcome::{BenchRecord, Conclusion, Diagnosis, Pinout, RigFault},
    report,
};

/// Name the wiring or module fault on a bench
#[derive(Debug, Args)]
#[command(after_help = "Examples:
  hil-runner doctor --rack rack.toml --bench a1
  hil-runner doctor --fault swap:D5:D6")]
pub struct Flags {
    #[command(flatten)]
    benches: BenchFlags,
}

pub fn doctor(flags: &Flags, output: Output) -> Result<Conclusion, Problem> {
    let bench = flags.benches.one()?;
    let mut record = record_of(&bench);
    let (diagnosis, pinout) = examine(&bench, &mut record, output)
        .map_err(|fault| benches::untested(&record, &fault, output))?;

    output.show(&report::doctor::json(&record, &diagnosis, pinout), || {
        report::doctor::say(&record, &diagnosis, pinout);
    })?;
    Ok(Conclusion::Doctor(diagnosis))
}

fn examine(
    bench: &Bench,
    record: &mut BenchRecord,
    output: Output,
) -> Result<(Diagnosis, Pinout), RigFault> {
    let _spinner = output.spinner();
    let (_claim, mut session) = benches::connect(bench, record)?;
    let examination = Doctor::new(&bench.target).examine_closely(&mut session)?;
    if let Some(fitting) = &examination.fitting {
        record.set_recognition(doctor::recognition(fitting));
    }
    let pinout = doctor::pinout(&bench.target, &session);
    Ok((examination.findings.diagnosis, pinout))
}
