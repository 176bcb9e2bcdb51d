//! Bringing every board's firmware up to date at once.

use std::thread;

use crate::{
    bench::{Bench, Claim, Recording, flash::Job},
    outcome::{FlashOutcome, Flashing, RigFault},
};

pub fn flash_all(benches: &[Bench], job: Job) -> Vec<FlashOutcome> {
    thread::scope(|scope| {
        let mut threads = Vec::new();
        for bench in benches {
            threads.push(scope.spawn(move || flash(bench, job)));
        }
        let mut outcomes = Vec::new();
        for (bench, thread) in benches.iter().zip(threads) {
            outcomes.push(FlashOutcome {
                bench: bench.name.clone(),
                result: thread.join().unwrap_or(Err(RigFault::RunnerCrashed)),
            });
        }
        outcomes
    })
}

fn flash(bench: &Bench, job: Job) -> Result<Flashing, RigFault> {
    let mut claim = Claim::new(bench, Recording::Off)?;
    claim.flash(job)
}
