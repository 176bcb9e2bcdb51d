//! What `doctor` prints.

use hd44780_model::Fault;
use hil_console::{
    say,
    terminal::{BAD, FAINT, GOOD, count, paint},
};
use serde_json::Value;

use super::{
    json::document,
    words::{inert, say_bench},
};
use crate::outcome::{BenchRecord, Diagnosis, Health, Pinout};

/// The most causes that are listed without advice.
const OTHERS_LISTED: usize = 10;

pub fn json(bench: &BenchRecord, diagnosis: &Diagnosis, pinout: Pinout) -> Value {
    let named = diagnosis.named_causes();
    let mut advice: Vec<_> = named
        .iter()
        .map(|cause| pinout.advice(*cause).to_string())
        .collect();
    if let Health::OtherController(wrong) = &diagnosis.health {
        advice.push(wrong.to_string());
    }
    let notes: Vec<_> = diagnosis.notes.iter().map(ToString::to_string).collect();
    document!(
        "bench": bench,
        "health": health_word(&diagnosis.health),
        "answers_like": bench.answers_like,
        "causes": named,
        "advice": advice,
        "other_causes": diagnosis.other_causes(),
        "bad_cells": diagnosis.bad_cells(),
        "notes": notes,
    )
}

fn health_word(health: &Health) -> &'static str {
    match health {
        Health::Healthy => "healthy",
        Health::BenchFault { .. } => "bench_fault",
        Health::Intermittent { .. } => "intermittent",
        Health::OtherController(_) => "other_controller",
        Health::Slow { .. } => "slow",
        Health::ModuleFault { .. } => "module_fault",
    }
}

pub fn say(bench: &BenchRecord, diagnosis: &Diagnosis, pinout: Pinout) {
    say_bench(bench);
    match &diagnosis.health {
        Health::Healthy => say!(
            "{}: every line works, and every DDRAM and CGRAM cell holds what is written.",
            paint(GOOD, "Healthy")
        ),
        Health::BenchFault { rivals } if rivals.len() > 1 => {
            say!("One of these is the cause. Read-back cannot tell them apart:");
        }
        Health::Intermittent { .. } => say!(
            "{}: what went wrong was not seen to recur, so no cell and no wire is blamed.",
            paint(BAD, "Intermittent")
        ),
        Health::OtherController(wrong) => {
            say!("{}: {}.", paint(BAD, "Another controller"), inert(wrong));
        }
        Health::BenchFault { .. } | Health::Slow { .. } | Health::ModuleFault { .. } => {}
    }
    for cause in diagnosis.named_causes() {
        say!("{}  {}", paint(BAD, cause), pinout.advice(*cause));
    }

    let others = diagnosis.other_causes().iter().take(OTHERS_LISTED);
    let others: Vec<_> = others.map(Fault::to_string).collect();
    if !others.is_empty() {
        say!("Also: {}", others.join(", "));
    }
    let bad_cells = diagnosis.bad_cells().len();
    if bad_cells > 0 {
        say!("The March test found {}.", count(bad_cells, "bad cell"));
    }
    for note in &diagnosis.notes {
        say!("{}", paint(FAINT, note));
    }
}
