//! What `init`, `list` and `check` print.

use hil_console::{
    Problem, say,
    terminal::{FAINT, GOOD, paint, printable},
};
use serde_json::{Value, json};

use super::{json::document, words::inert};
use crate::{check::scenario::Scenario, outcome::CheckedFile};

pub fn starters_json(rack: &str, scenario: &str) -> Value {
    document!("written": [rack, scenario])
}

pub fn say_starters(rack: &str, scenario: &str) {
    say!("Wrote {rack} and {scenario}.");
    say!("Try it on a simulated bench:      hil-runner run {scenario}");
    say!("Then fill in the rack, and run:   hil-runner run {scenario} --rack {rack}");
}

pub fn scenarios_json(scenarios: &[Scenario]) -> Value {
    let mut entries = Vec::new();
    for scenario in scenarios {
        entries.push(json!({
            "name": scenario.name,
            "description": scenario.description,
            "tags": scenario.tags,
            "steps": scenario.steps.len(),
        }));
    }
    document!("scenarios": entries)
}

pub fn say_scenarios(scenarios: &[Scenario]) {
    let widths = scenarios
        .iter()
        .map(|scenario| scenario.name.chars().count());
    let width = widths.max().unwrap_or(0);
    for scenario in scenarios {
        let name = printable(&scenario.name);
        let description = printable(&scenario.description);
        let tags = format!("[{}]", printable(&scenario.tags.join(", ")));
        say!("{name:width$}  {description} {}", paint(FAINT, tags));
    }
}

pub fn checked_json(files: &[CheckedFile]) -> Value {
    let mut entries = Vec::new();
    for file in files {
        entries.push(json!({
            "path": file.path.display().to_string(),
            "kind": file.result.as_ref().ok(),
            "error": file.result.as_ref().err().map(Problem::with_cure),
        }));
    }
    let first_problem = files.iter().find_map(|file| file.result.as_ref().err());
    document!("files": entries, "error": first_problem.map(Problem::with_cure))
}

pub fn say_sound_files(files: &[CheckedFile]) {
    for file in files {
        if let Ok(kind) = &file.result {
            let path = inert(file.path.display());
            say!("{} {path} ({kind})", paint(GOOD, "ok"));
        }
    }
}
