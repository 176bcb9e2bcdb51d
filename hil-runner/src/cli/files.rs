//! The commands that need no bench: `init`, `list`, `check`, `schema`, `completions` and `man`.

use std::path::{Path, PathBuf};

use clap::{Args, CommandFactory, ValueEnum};
use hd44780_model::{Profile, Spec};
use hil_console::{
    Exit, Problem, say,
    terminal::{FAINT, GOOD, paint, printable},
};
use serde_json::json;

use super::{Cli, Output, document, print, run::Selection};
use crate::{
    bench::rack::{self, RackFile},
    check::scenario::{self, Scenario, ScenarioFile},
    jobs::qualify::{Limits, LimitsFile},
    report,
};

/// Write a starter rack file and scenario, with their schemas
#[derive(Debug, Args)]
pub struct InitFlags {
    /// Where they go
    #[arg(default_value = ".")]
    folder: PathBuf,
}

/// Show the scenarios
#[derive(Debug, Args)]
pub struct ListFlags {
    #[command(flatten)]
    selection: Selection,
}

/// Check scenario, rack, limits and profile files, without touching a bench
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  hil-runner check scenarios/ --rack rack.toml")]
pub struct CheckFlags {
    /// Files of any of those kinds, or folders of them
    #[arg(value_name = "FILE or DIR", required_unless_present = "rack")]
    paths: Vec<PathBuf>,
    /// Also check that the scenarios fit this rack's modules
    #[arg(long, value_name = "FILE")]
    rack: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub enum Kind {
    Scenario,
    Rack,
    Limits,
}

fn schema_text(kind: Kind) -> String {
    let generator = schemars::generate::SchemaSettings::draft07().into_generator();
    report::to_json(&match kind {
        Kind::Scenario => generator.into_root_schema_for::<ScenarioFile>(),
        Kind::Rack => generator.into_root_schema_for::<RackFile>(),
        Kind::Limits => generator.into_root_schema_for::<LimitsFile>(),
    })
}

pub fn schema(kind: Kind) -> Result<Exit, Problem> {
    print(schema_text(kind).as_bytes()).map(|()| Exit::Passed)
}

pub fn init(flags: &InitFlags, output: Output) -> Result<Exit, Problem> {
    let starters = [
        ("rack.toml", include_str!("starter/rack.toml")),
        ("scenarios/hello.toml", include_str!("starter/hello.toml")),
    ];
    let starters = starters.map(|(name, text)| (flags.folder.join(name), text));
    // If one is refused, nothing must have been written.
    starters
        .iter()
        .filter(|(path, _)| path.exists())
        .chain(&starters)
        .try_for_each(|(path, text)| hil_files::write_new(path, text))?;
    for (name, kind) in [("rack", Kind::Rack), ("scenario", Kind::Scenario)] {
        hil_files::write(
            &flags.folder.join(format!("schemas/{name}.json")),
            schema_text(kind),
        )?;
    }
    let [rack, hello] = starters.map(|(path, _)| {
        path.strip_prefix(".")
            .unwrap_or(&path)
            .display()
            .to_string()
    });
    output.show(&document!("written": [rack, hello]), || {
        say!("Wrote {rack} and {hello}.\nTry it on a simulated bench:      hil-runner run {hello}\nThen fill in the rack, and run:   hil-runner run {hello} --rack {rack}");
    })?;
    Ok(Exit::Passed)
}

pub fn list(flags: &ListFlags, output: Output) -> Result<Exit, Problem> {
    let scenarios = flags.selection.load()?;
    let entry = |it: &Scenario| json!({ "name": it.name, "description": it.description, "tags": it.tags, "steps": it.steps.len() });
    output.show(
        &document!("scenarios": scenarios.iter().map(entry).collect::<Vec<_>>()),
        || {
            let width = scenarios
                .iter()
                .map(|it| it.name.chars().count())
                .max()
                .unwrap_or(0);
            for scenario in &scenarios {
                say!(
                    "{:width$}  {} {}",
                    printable(&scenario.name),
                    printable(&scenario.description),
                    paint(FAINT, printable(&format!("[{}]", scenario.tags.join(", "))))
                );
            }
        },
    )?;
    Ok(Exit::Passed)
}

pub fn check(flags: &CheckFlags, output: Output) -> Result<Exit, Problem> {
    let benches = flags
        .rack
        .as_deref()
        .map(rack::load)
        .transpose()?
        .unwrap_or_default();
    // The kind is told from the keys, and a file with none that are known is taken for a scenario.
    let check = |path: &Path| {
        let (table, _): (toml::Table, _) = hil_files::read_toml(path)?;
        let has = |prefixes: &[&str]| {
            !table.contains_key("steps")
                && table
                    .keys()
                    .any(|key| prefixes.iter().any(|prefix| key.starts_with(prefix)))
        };
        if has(&["bench"]) {
            rack::load(path)?
                .iter()
                .try_for_each(crate::bench::Bench::check_firmware)
                .map(|()| "rack")
        } else if has(&["based-on", "name"]) {
            hil_files::read_toml::<Profile>(path).map(|_| "profile")
        } else if has(&["max-", "marginal-"]) || has(&["min-fosc"]) && !has(&["description"]) {
            Limits::load(Some(path), &Spec::default()).map(|_| "limits")
        } else {
            let scenario = Scenario::load(path)?;
            benches
                .iter()
                .try_for_each(|bench| scenario.check_fits(&bench.target.spec))
                .map(|()| "scenario")
        }
    };
    let paths: Vec<_> = flags
        .rack
        .iter()
        .cloned()
        .chain(if flags.paths.is_empty() {
            Vec::new()
        } else {
            scenario::files_in(&flags.paths)?
        })
        .collect();
    let outcomes: Vec<_> = paths
        .iter()
        .map(|path| (path.display().to_string(), check(path)))
        .collect();
    let entry = |(path, outcome): &(String, Result<&str, Problem>)| json!({ "path": path, "kind": outcome.as_ref().ok(), "error": outcome.as_ref().err().map(Problem::with_cure) });
    output.show(
        &document!("files": outcomes.iter().map(entry).collect::<Vec<_>>()),
        || {
            let sound = outcomes
                .iter()
                .filter(|_| !output.quiet)
                .filter_map(|(path, outcome)| Some((path, outcome.as_ref().ok()?)));
            sound.for_each(|(path, kind)| {
                say!("{} {} ({kind})", paint(GOOD, "ok"), printable(path))
            });
        },
    )?;
    Ok(outcomes
        .iter()
        .filter_map(|(_, outcome)| outcome.as_ref().err())
        .map(Problem::report)
        .max()
        .unwrap_or(Exit::Passed))
}

pub fn completions(shell: clap_complete::Shell) -> Result<Exit, Problem> {
    let mut text = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "hil-runner", &mut text);
    print(&text).map(|()| Exit::Passed)
}

pub fn man(folder: Option<&Path>) -> Result<Exit, Problem> {
    let Some(folder) = folder else {
        let mut page = Vec::new();
        let _ = clap_mangen::Man::new(Cli::command()).render(&mut page);
        return print(&page).map(|()| Exit::Passed);
    };
    hil_files::make_folder(folder)?;
    clap_mangen::generate_to(Cli::command(), folder)
        .map(|()| Exit::Passed)
        .map_err(|error| hil_files::unwritable(folder, &error))
}
