//! Random programs on the module and the reference, and shrinking a disagreement to a few steps.

mod lasting;
mod random;
mod shrink;

use std::path::Path;

use hil_console::Problem;

use super::connect::prepare;
use crate::{
    bench::{Target, link::Session},
    check::{
        Station,
        scenario::{Scenario, Step},
    },
    outcome::{BenchRecord, Disagreement, Mismatch, RigFault},
};

/// A program on which the module and the reference disagree.
pub struct Found {
    /// Its number, from 1.
    program: u32,
    steps: Vec<Step>,
    mismatch: Mismatch,
    /// Whether the steps show it every time. If not, they could not be shrunk.
    recurs: bool,
}

/// Stops at the first disagreement. `on_agreed` is told the number of each program that agreed.
pub fn explore(
    session: Session,
    declared: &Target,
    record: &mut BenchRecord,
    seed: u64,
    programs: u32,
    on_agreed: impl Fn(u32),
) -> Result<Option<Found>, RigFault> {
    let mut station = prepare(session, declared, |found| record.set_recognition(found))?;
    let mut random = fastrand::Rng::with_seed(seed);
    for program in 1..=programs {
        let steps = random::program(&mut random, &station.target.spec);
        let Some(mismatch) = station.try_steps(&steps)? else {
            on_agreed(program);
            continue;
        };
        let mut found = Found {
            program,
            steps,
            mismatch,
            recurs: false,
        };
        if let Some((steps, mismatch)) = lasting::first_among_variants(&mut station, &found.steps)?
        {
            found.steps = steps;
            found.mismatch = mismatch;
            found.recurs = true;
            found.shrink(&mut station)?;
        }
        return Ok(Some(found));
    }
    Ok(None)
}

impl Found {
    fn shrink(&mut self, station: &mut Station) -> Result<(), RigFault> {
        while let Some((steps, mismatch)) = shrink::smaller_disagreement(station, &self.steps)? {
            self.steps = steps;
            self.mismatch = mismatch;
        }
        Ok(())
    }

    /// Saves it as a scenario if it recurs, under a name that no other has.
    pub fn save(self, folder: &Path, seed: u64, target: &Target) -> Result<Disagreement, Problem> {
        let mut saved_as = None;
        if self.recurs {
            let description = format!("Found by explore: {}", self.mismatch);
            let text = Scenario::write(&description, &target.spec, None, &self.steps);
            let path = hil_files::unused_name(folder, &format!("explore-{seed}"), "toml");
            hil_files::write(&path, text)?;
            saved_as = Some(path);
        }
        Ok(Disagreement {
            program: self.program,
            steps: self.steps.iter().map(Step::to_string).collect(),
            mismatch: self.mismatch,
            saved_as,
        })
    }
}
