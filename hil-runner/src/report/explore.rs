//! What `explore` prints.

use hil_console::{
    say,
    terminal::{BAD, GOOD, count, paint},
};
use serde_json::{Value, json};

use super::{
    json::document,
    mismatch::{self, Marking},
    words::say_bench,
};
use crate::outcome::{BenchRecord, Disagreement, Exploration, rig_fault::LOOK_AT_E};

pub fn json(bench: &BenchRecord, seed: u64, exploration: &Exploration) -> Value {
    let (programs, disagreement) = match exploration {
        Exploration::Agreed { programs } => (*programs, Value::Null),
        Exploration::Disagreed(found) => (found.program, disagreement_json(found)),
    };
    document!(
        "bench": bench,
        "seed": seed,
        "programs": programs,
        "disagreement": disagreement,
    )
}

fn disagreement_json(found: &Disagreement) -> Value {
    json!({
        "steps": found.steps,
        "scenario": found.saved_as.as_ref().map(|path| path.to_string_lossy()),
        "recurs": found.recurs(),
        "mismatch": found.mismatch,
    })
}

pub fn say(bench: &BenchRecord, seed: u64, exploration: &Exploration) {
    say_bench(bench);
    match exploration {
        Exploration::Agreed { programs } => {
            let headline = paint(GOOD, "No disagreement");
            let programs = count(programs, "program");
            say!("{headline} in {programs} from seed {seed}.");
        }
        Exploration::Disagreed(found) => say_disagreement(found),
    }
}

fn say_disagreement(found: &Disagreement) {
    let headline = paint(BAD, "A disagreement");
    let shrunk = if found.recurs() {
        format!("shrunk to {}", count(found.steps.len(), "step"))
    } else {
        "which did not recur".into()
    };
    say!("{headline} in program {}, {shrunk}:", found.program);
    for step in &found.steps {
        say!("  {step}");
    }
    for line in mismatch::screens(&found.mismatch, Marking::CaretsAndColour) {
        say!("  {line}");
    }
    say!("  {}", found.mismatch);
    match &found.saved_as {
        Some(path) => say!("Saved as {}", path.display()),
        None => say!("The fault is intermittent, so nothing was saved: {LOOK_AT_E}."),
    }
}
