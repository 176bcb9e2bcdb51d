//! The commands on users' files: `init`, `list`, `check` and `schema`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use hil_console::Problem;
use schemars::generate::SchemaSettings;

use super::{Output, output::print, selection::Selection};
use crate::{
    bench::rack::RackFile,
    check::scenario::ScenarioFile,
    jobs::{self, qualify::LimitsFile},
    outcome::Conclusion,
    report::{self, Verbosity},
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
pub enum SchemaKind {
    Scenario,
    Rack,
    Limits,
}

fn schema_text(kind: SchemaKind) -> String {
    let generator = SchemaSettings::draft07().into_generator();
    let schema = match kind {
        SchemaKind::Scenario => generator.into_root_schema_for::<ScenarioFile>(),
        SchemaKind::Rack => generator.into_root_schema_for::<RackFile>(),
        SchemaKind::Limits => generator.into_root_schema_for::<LimitsFile>(),
    };
    report::json::to_text(&schema)
}

pub fn schema(kind: SchemaKind) -> Result<Conclusion, Problem> {
    print(schema_text(kind).as_bytes())?;
    Ok(Conclusion::Done)
}

pub fn init(flags: &InitFlags, output: Output) -> Result<Conclusion, Problem> {
    let rack = flags.folder.join("rack.toml");
    let scenario = flags.folder.join("scenarios/hello.toml");
    // If one is refused, nothing must have been written.
    hil_files::check_unused(&rack)?;
    hil_files::check_unused(&scenario)?;
    hil_files::write(&rack, include_str!("starter/rack.toml"))?;
    hil_files::write(&scenario, include_str!("starter/hello.toml"))?;

    let schemas = flags.folder.join("schemas");
    hil_files::write(&schemas.join("rack.json"), schema_text(SchemaKind::Rack))?;
    hil_files::write(
        &schemas.join("scenario.json"),
        schema_text(SchemaKind::Scenario),
    )?;

    let rack = without_leading_dot(&rack);
    let scenario = without_leading_dot(&scenario);
    output.show(&report::files::starters_json(&rack, &scenario), || {
        report::files::say_starters(&rack, &scenario);
    })?;
    Ok(Conclusion::Done)
}

fn without_leading_dot(path: &Path) -> String {
    path.strip_prefix(".").unwrap_or(path).display().to_string()
}

pub fn list(flags: &ListFlags, output: Output) -> Result<Conclusion, Problem> {
    let scenarios = flags.selection.load()?;
    output.show(&report::files::scenarios_json(&scenarios), || {
        report::files::say_scenarios(&scenarios);
    })?;
    Ok(Conclusion::Done)
}

pub fn check(flags: &CheckFlags, output: Output) -> Result<Conclusion, Problem> {
    let files = jobs::files::check_all(flags.rack.as_deref(), &flags.paths)?;
    output.show(&report::files::checked_json(&files), || {
        if output.verbosity() > Verbosity::Quiet {
            report::files::say_sound_files(&files);
        }
    })?;

    let errors = files.into_iter().filter_map(|file| file.result.err());
    let problems: Vec<_> = errors.collect();
    if problems.is_empty() {
        return Ok(Conclusion::Done);
    }
    Ok(Conclusion::Problems(problems))
}
