//! `doctor` and `explore`.

use std::path::PathBuf;

use clap::Args;
use hd44780_model::Fault;
use hil_console::{
    Exit, Problem, say,
    terminal::{BAD, FAINT, GOOD, count, paint, printable},
};

use super::{
    Output,
    benches::{self, BenchFlags},
    document,
};
use crate::{
    check::scenario::Scenario,
    jobs::doctor::{self, Doctor, NAMED},
    outcome::RigFault,
    report::{BenchRecord, terminal},
};

/// Name the wiring or module fault on a bench
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  hil-runner doctor --rack rack.toml --bench a1\n  hil-runner doctor --fault swap:D5:D6"
)]
pub struct DoctorFlags {
    #[command(flatten)]
    benches: BenchFlags,
}

/// Run random programs on a module and the model, and shrink a disagreement to a scenario
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  hil-runner explore --fault clear-keeps-address --out found")]
pub struct ExploreFlags {
    /// The same seed gives the same programs
    #[arg(long, default_value = "1")]
    seed: u64,
    /// How many programs to try
    #[arg(long, value_name = "N", default_value = "200", value_parser = clap::value_parser!(u32).range(1..))]
    programs: u32,
    /// Where the scenario is saved
    #[arg(long, value_name = "DIR", default_value = "hil-reports")]
    out: PathBuf,
    #[command(flatten)]
    benches: BenchFlags,
}

/// Ends a command whose bench could not be used. The JSON has no result in it, so that none is taken for a clean one.
fn untested(record: &BenchRecord, fault: &RigFault, output: Output) -> Result<Exit, Problem> {
    output.show(
        &document!("bench": record, "error": fault.to_string()),
        || {},
    )?;
    Err(Problem::rig(format!("{}: {fault}", record.name), ""))
}

pub fn doctor(flags: &DoctorFlags, output: Output) -> Result<Exit, Problem> {
    let (bench, spinner) = (flags.benches.one()?, output.spinner());
    let mut record = BenchRecord::from(&bench);
    let outcome = benches::connect(&bench, &mut record)
        .and_then(|(_claim, mut session)| Doctor::new(&bench.target).examine(&mut session));
    drop(spinner);
    let diagnosis = match outcome {
        Ok(diagnosis) => diagnosis,
        Err(fault) => return untested(&record, &fault, output),
    };
    let (named, others) = diagnosis.causes.split_at(diagnosis.causes.len().min(NAMED));
    let advice: Vec<_> = named
        .iter()
        .map(|cause| doctor::advice(*cause, &bench.target, bench.board()))
        .collect();
    let json = document!("bench": record, "causes": named, "advice": advice, "other_causes": others, "bad_cells": diagnosis.bad_cells, "notes": diagnosis.notes);
    output.show(&json, || {
        say!(
            "{}: {}",
            printable(&record.name),
            printable(&record.describe())
        );
        match (named.len(), diagnosis.rivals) {
            (0, _) => say!(
                "{}: every line works, and every DDRAM and CGRAM cell holds what is written.",
                paint(GOOD, "Healthy")
            ),
            (2.., true) => say!("One of these is the cause. Read-back cannot tell them apart:"),
            _ => {}
        }
        named
            .iter()
            .zip(&advice)
            .for_each(|(cause, advice)| say!("{}  {advice}", paint(BAD, cause)));
        if !others.is_empty() {
            say!(
                "Also: {}",
                others
                    .iter()
                    .take(10)
                    .map(Fault::to_string)
                    .collect::<Vec<_>>()
                    .join(", ")
            );
        }
        if !diagnosis.bad_cells.is_empty() {
            say!(
                "The March test found {}.",
                count(diagnosis.bad_cells.len(), "bad cell")
            );
        }
        diagnosis
            .notes
            .iter()
            .for_each(|note| say!("{}", paint(FAINT, note)));
    })?;
    Ok(if named.is_empty() {
        Exit::Passed
    } else {
        Exit::Failed
    })
}

pub fn explore(flags: &ExploreFlags, output: Output) -> Result<Exit, Problem> {
    let (bench, spinner) = (flags.benches.one()?, output.spinner());
    let mut record = BenchRecord::from(&bench);
    let outcome = benches::connect(&bench, &mut record).and_then(|(_claim, session)| {
        let tick = || {
            spinner.inc(1);
            spinner.set_message(format!(
                "{} of {} programs",
                spinner.position(),
                flags.programs
            ));
        };
        crate::jobs::explore::explore(
            &mut crate::jobs::run::prepare(session, &bench.target)?,
            flags.seed,
            flags.programs,
            tick,
        )
    });
    drop(spinner);
    let describe = || {
        say!(
            "{}: {}",
            printable(&record.name),
            printable(&record.describe())
        )
    };
    let found = match outcome {
        Err(fault) => return untested(&record, &fault, output),
        Ok(Some(found)) => found,
        Ok(None) => {
            output.show(
                &document!("bench": record, "seed": flags.seed, "programs": flags.programs, "disagreement": null),
                || {
                    describe();
                    say!(
                        "{} in {} from seed {}.",
                        paint(GOOD, "No disagreement"),
                        count(flags.programs, "program"),
                        flags.seed
                    );
                },
            )?;
            return Ok(Exit::Passed);
        }
    };
    let text = Scenario::write(
        &format!("Found by explore: {}", found.mismatch.summary()),
        &bench.target.spec,
        None,
        &found.steps,
    );
    let path = hil_files::unused_name(&flags.out, &format!("explore-{}", flags.seed), "toml");
    hil_files::write(&path, &text)?;
    let steps: Vec<_> = found.steps.iter().map(ToString::to_string).collect();
    let disagreement = serde_json::json!({ "steps": steps, "scenario": path.to_string_lossy(), "recurs": found.recurs, "mismatch": found.mismatch });
    output.show(
        &document!("bench": record, "seed": flags.seed, "programs": found.program, "disagreement": disagreement),
        || {
            describe();
            let how = if found.recurs {
                format!("shrunk to {}", count(steps.len(), "step"))
            } else {
                "which did not recur".into()
            };
            say!("{} in program {}, {how}:", paint(BAD, "A disagreement"), found.program);
            steps.iter().chain(&terminal::screens(&found.mismatch, true)).for_each(|line| say!("  {line}"));
            say!("  {}\nSaved as {}", found.mismatch.summary(), path.display());
        },
    )?;
    Ok(Exit::Failed)
}
