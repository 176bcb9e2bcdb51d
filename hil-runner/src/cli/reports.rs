//! `report` and `history`.

use std::path::{Path, PathBuf};

use clap::Args;
use hil_console::Problem;

use super::Output;
use crate::{
    outcome::{Conclusion, Run},
    report::{
        history::{self, History},
        run::{folder, say_summary},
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
        if only.is_dir() {
            return Ok(only);
        }
        Ok(only.parent().unwrap_or(Path::new(".")))
    }
}

pub fn report(flags: &ReportFlags, output: Output) -> Result<Conclusion, Problem> {
    let out = flags.folder()?;
    let mut runs = Vec::new();
    for path in flags.sources() {
        runs.push(folder::read_run(path)?);
    }
    for (index, path) in flags.sources().iter().enumerate() {
        check_mergeable(&runs[..index], &runs[index], path)?;
    }

    let run = Run::merge(runs);
    folder::write_reports(out, &run)?;
    output.show(&run, || say_summary(&run, output.verbosity()))?;
    Ok(Conclusion::Run(run.verdict()))
}

fn check_mergeable(earlier_runs: &[Run], run: &Run, path: &Path) -> Result<(), Problem> {
    for earlier in earlier_runs {
        if let Some(bench) = earlier.clashing_bench(run) {
            let name = &bench.name;
            let message = format!("has another module on bench `{name}` than an earlier run");
            let cure = "give every host's benches their own names";
            return Err(Problem::in_file(path, message, cure));
        }
    }
    Ok(())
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
