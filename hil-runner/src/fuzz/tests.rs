//! Each fuzz target's seeds, and seeded damage to them.

use std::{fs, path::Path};

use hd44780_model::{Fault, Spec};
use hil_agent::{Executor, Output};
use hil_protocol::{Failure, Op};

use super::mutator::with_mutants;
use crate::bench::{PowerPin, Simulation, simulated::SimulatedBoard};

/// The files in these folders of the crate.
fn seeds(folders: &[&str]) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for folder in folders {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        for entry in fs::read_dir(folder).unwrap() {
            files.push(fs::read(entry.unwrap().path()).unwrap());
        }
    }
    files.sort();
    files
}

#[test]
fn any_capture_is_refused_or_replayed_to_a_sound_scenario() {
    let mut replayed = 0;

    with_mutants(&seeds(&["fuzz/seeds/capture"]), |bytes| {
        replayed += usize::from(super::capture(bytes));
    });

    assert!(replayed > 100, "only {replayed} were replayed");
}

#[test]
fn any_i2c_traffic_is_refused_or_replayed() {
    let mut replayed = 0;

    with_mutants(&seeds(&["fuzz/seeds/i2c"]), |bytes| {
        replayed += usize::from(super::i2c(bytes));
    });

    assert!(replayed > 100, "only {replayed} were replayed");
}

#[test]
fn any_scenario_is_refused_or_runs_and_never_blames_a_good_module() {
    with_mutants(&seeds(&["scenarios"]), super::scenario);
}

#[test]
fn any_rack_file_is_refused_or_gives_benches() {
    with_mutants(&seeds(&["fuzz/seeds/rack"]), super::rack);
}

#[test]
fn any_bytes_and_any_ops_leave_the_agent_answering() {
    with_mutants(&super::SOUND_BATCHES, super::frames);
}

#[test]
fn polling_ends_whatever_wait_the_set_up_asks_for() {
    let module = Spec::with(|spec| spec.faults = vec![Fault::BusyStuck]);
    let mut setup = super::target_of(&module).setup();
    setup.waits.clear_us = u32::MAX;
    let board = SimulatedBoard::new(&Simulation::new(module), PowerPin::Present);
    let mut executor = Executor::new(board);
    executor
        .run(Op::Configure(setup), &mut Output::new())
        .unwrap();

    let outcome = executor.run(Op::Init, &mut Output::new());

    assert_eq!(outcome, Err(Failure::Timeout));
}
