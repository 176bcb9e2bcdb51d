//! `report` and `history`.

use std::path::{Path, PathBuf};

use clap::Args;
use hil_console::Problem;

use super::Output;
use crate::{
    outcome::{Conclusion, Ending, Misfit, Run},
    report::{
        history::{self, History},
        run::{Destination, folder, say_summary},
        words::date,
    },
};

/// Draw a run's reports again, recover a killed run, or merge shards. It exits as the run did
#[derive(Debug, Args)]
#[command(after_help = "Examples:
  hil-runner report reports
  hil-runner report host1/ host2/run.json --out merged")]
pub struct ReportFlags {
    /// Folders that `run --out` wrote, or their run.json files
    #[arg(value_name = "RUN", required_unless_present = "out")]
    runs: Vec<PathBuf>,
    /// Where the reports go. For a single run, its own folder unless given
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The history that a killed run was adding to, unless that is in its folder
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
}

/// Show new failures, flaky cases, when each failure began, and drifting busy times
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  hil-runner history reports")]
pub struct HistoryFlags {
    /// A history file, or the folder that `run --out` keeps one in
    #[arg(value_name = "FILE or DIR", required_unless_present = "out")]
    path: Option<PathBuf>,
    /// The same, named as for `run`
    #[arg(long, value_name = "DIR", conflicts_with = "path", alias = "history")]
    out: Option<PathBuf>,
}

impl ReportFlags {
    /// With no run named, the one in the output folder.
    fn sources(&self) -> &[PathBuf] {
        if self.runs.is_empty() {
            return self.out.as_slice();
        }
        &self.runs
    }

    fn folder(&self) -> Result<&Path, Problem> {
        if let Some(out) = &self.out {
            return Ok(out);
        }
        let [only] = &self.runs[..] else {
            let message = "merged reports need a folder of their own";
            return Err(Problem::input(message, "give --out DIR"));
        };
        Ok(folder::of_run(only))
    }
}

pub fn report(flags: &ReportFlags, output: Output) -> Result<Conclusion, Problem> {
    let out = flags.folder()?;
    let sources = flags.sources();
    if let Some(old) = sources
        .iter()
        .find(|source| folder::is_previous_run(out, source))
    {
        let message = format!("would pass for the latest run in {}", out.display());
        return Err(Problem::in_file(old, message, "give another --out"));
    }
    let is_redrawn = sources.iter().any(|source| folder::is_own_run(out, source));
    if !is_redrawn {
        folder::clear(out)?;
    }

    let mut runs: Vec<Run> = Vec::new();
    for path in sources {
        let run = read_and_recover(path, flags.history.as_deref())?;
        if let Some(misfit) = runs.iter().find_map(|earlier| run.misfit_with(earlier)) {
            return Err(misfit_problem(path, &misfit));
        }
        runs.push(run);
    }

    let mut run = Run::merge(runs);
    // Reports in a folder of their own stand for the whole run.
    let has_own_folder = flags.out.is_some() && !is_redrawn;
    run.merged |= has_own_folder && !run.shards.is_empty();
    folder::write_reports(out, &run)?;
    output.show(&run, || say_summary(&run, output.verbosity()))?;
    Ok(Conclusion::Run(run.verdict()))
}

fn read_and_recover(path: &Path, history: Option<&Path>) -> Result<Run, Problem> {
    let mut run = folder::read_run(path)?;
    if run.ending() == Ending::Killed && !run.merged {
        let folder = Some(folder::of_run(path));
        // The reports are worth having without it.
        if let Err(problem) = (Destination { folder, history }).recover(&mut run) {
            problem.report();
        }
    }
    Ok(run)
}

fn misfit_problem(path: &Path, misfit: &Misfit) -> Problem {
    let (message, cure) = match misfit {
        Misfit::Module(bench) => (
            format!("has another module on bench `{bench}` than an earlier run"),
            "give every host's benches their own names",
        ),
        Misfit::Night { began, other_began } => (
            format!(
                "began on {}, and an earlier run on {}",
                date(*began),
                date(*other_began)
            ),
            "merge only the runs of one night",
        ),
        Misfit::ShardCount { count, other_count } => (
            format!("is one of {count} shards, and an earlier run one of {other_count}"),
            "give every shard the same N in --shard I/N",
        ),
        Misfit::Release => (
            "is a shard from another release of hil-runner than an earlier run".into(),
            "run every shard with one release, since each shares out its own scenarios",
        ),
        Misfit::Scenarios => (
            "is a shard of other scenarios than an earlier run".into(),
            "give every shard the same scenario files, --scenario and --tag",
        ),
    };
    Problem::in_file(path, message, cure)
}

pub fn history(flags: &HistoryFlags, output: Output) -> Result<Conclusion, Problem> {
    let mut path = flags.path.clone().or(flags.out.clone()).unwrap_or_default();
    if path.is_dir() {
        path.push(folder::HISTORY);
    }
    let trends = History::open(&path)?.trends()?;
    output.show(&history::json(&trends), || {
        history::say(&trends, output.verbosity());
    })?;
    Ok(Conclusion::Done)
}
