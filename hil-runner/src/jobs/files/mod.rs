//! Checking users' files of any kind, without touching a bench.

use std::path::{Path, PathBuf};

use hd44780_model::{Profile, Spec};
use hil_console::Problem;

use super::qualify::Limits;
use crate::{
    bench::{Bench, rack},
    check::scenario::{self, Scenario},
    outcome::{CheckedFile, FileKind},
};

/// Checks the rack file, the files, and those in the folders. Scenarios must fit the rack.
pub fn check_all(rack_path: Option<&Path>, paths: &[PathBuf]) -> Result<Vec<CheckedFile>, Problem> {
    let mut benches = Vec::new();
    let mut files = Vec::new();
    if let Some(path) = rack_path {
        benches = rack::load(path)?;
        files.push(path.to_owned());
    }
    files.extend(scenario::files_in(paths)?);

    let mut checked = Vec::new();
    for path in files {
        let result = check(&path, &benches);
        checked.push(CheckedFile { path, result });
    }
    Ok(checked)
}

fn check(path: &Path, benches: &[Bench]) -> Result<FileKind, Problem> {
    let (table, _) = hil_files::read_toml::<toml::Table>(path)?;
    let kind = kind_of(&table);
    match kind {
        FileKind::Rack => {
            for bench in rack::load(path)? {
                bench.check_firmware()?;
            }
        }
        FileKind::Profile => {
            hil_files::read_toml::<Profile>(path)?;
        }
        FileKind::Limits => {
            Limits::load(path, &Spec::default())?;
        }
        FileKind::Scenario => {
            let scenario = Scenario::load(path)?;
            if benches.is_empty() {
                scenario.check_fits_its_roms()?;
            }
            for bench in benches {
                scenario.check_fits(&bench.target.spec)?;
            }
        }
    }
    Ok(kind)
}

/// The kind is told from how the keys begin, so that a misspelt one still counts. A file with none
/// that are known is taken for a scenario.
fn kind_of(table: &toml::Table) -> FileKind {
    let has = |prefix| table.keys().any(|key| key.starts_with(prefix));
    if table.contains_key("steps") {
        return FileKind::Scenario;
    }
    if has("bench") {
        return FileKind::Rack;
    }
    if has("based-on") || has("name") {
        return FileKind::Profile;
    }
    // A scenario may have `min-fosc` too.
    let only_min_fosc = has("min-fosc") && !has("description");
    if has("max-") || has("marginal-") || only_min_fosc {
        return FileKind::Limits;
    }
    FileKind::Scenario
}
