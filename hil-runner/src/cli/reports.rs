//! `report` and `history`.

use std::path::{Path, PathBuf};

use clap::Args;
use hil_console::{
    Exit, Problem, say,
    terminal::{count, printable},
};

use super::{Output, document};
use crate::report::{Run, date, folder, history::History, terminal};

/// Draw a run's reports again, recover a killed run, or merge shards. It exits as the run did
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  hil-runner report reports\n  hil-runner report host1/ host2/run.json --out merged"
)]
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

pub fn report(flags: &ReportFlags, output: Output) -> Result<Exit, Problem> {
    let paths = if flags.runs.is_empty() {
        flags.out.as_slice()
    } else {
        &flags.runs
    };
    let out = match (&flags.out, paths) {
        (Some(out), _) => out,
        (None, [only]) if only.is_dir() => only,
        (None, [only]) => only.parent().unwrap_or(Path::new(".")),
        _ => {
            return Err(Problem::input(
                "merged reports need a folder of their own",
                "give --out DIR",
            ));
        }
    };
    let runs: Vec<Run> = paths
        .iter()
        .map(|path| folder::read_run(path))
        .collect::<Result<_, _>>()?;
    for (index, (run, path)) in runs.iter().zip(paths).enumerate() {
        let earlier = runs[..index].iter().flat_map(|run| &run.benches);
        if let Some(bench) = earlier.into_iter().find(|it| {
            run.benches
                .iter()
                .any(|other| other.name == it.name && other.module != it.module)
        }) {
            return Err(Problem::in_file(
                path,
                format!(
                    "has another module on bench `{}` than an earlier run",
                    bench.name
                ),
                "give every host's benches their own names",
            ));
        }
    }
    let run = Run::merge(runs);
    folder::write_reports(out, &run)?;
    output
        .show(&run, || terminal::summary(&run, output.verbosity()))
        .map(|()| run.exit())
}

pub fn history(flags: &HistoryFlags, output: Output) -> Result<Exit, Problem> {
    let path = flags.path.clone().or(flags.out.clone()).unwrap_or_default();
    let path = if path.is_dir() {
        path.join(folder::HISTORY)
    } else {
        path
    };
    let trends = History::open(&path, false)?.trends()?;
    let json = document!("runs": trends.runs, "changes": trends.changes, "failing": trends.failing, "flaky": trends.flaky, "drift": trends.drift);
    output.show(&json, || {
        if let Some(last) = trends.runs.last() {
            say!(
                "The latest run, on {}: {} passed, {} failed, {} flaky, {} not tested.",
                date(last.started),
                last.passed,
                last.failed,
                last.flaky,
                last.errors
            );
        }
        let drifts = trends
            .drift
            .iter()
            .filter(|drift| drift.drifting || output.verbose);
        for (title, lines) in [
            (
                "Changes".into(),
                trends
                    .grouped_changes()
                    .into_iter()
                    .map(|it| it.1)
                    .collect::<Vec<_>>(),
            ),
            (
                "Failing".into(),
                trends.failing.iter().map(|it| it.describe()).collect(),
            ),
            (
                "Flaky".into(),
                trends.flaky.iter().map(|it| it.describe()).collect(),
            ),
            (
                format!(
                    "Drift in clear time, among {}",
                    count(trends.drift.len(), "module")
                ),
                drifts
                    .map(|it| format!("{}: {}", it.bench, it.describe()))
                    .collect(),
            ),
        ] {
            say!("{title}:{}", if lines.is_empty() { " none" } else { "" });
            lines.iter().for_each(|line| say!("  {}", printable(line)));
        }
    })?;
    Ok(Exit::Passed)
}
