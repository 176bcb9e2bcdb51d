//! Every program that a bench has run, so that a model can be put through the same.

use crate::{
    bench::{Program, Simulation, Target, link::Session},
    outcome::RigFault,
};

#[derive(Default, Clone)]
pub struct Transcript(Vec<Program>);

impl Transcript {
    /// Runs a program on the bench, and notes it.
    pub fn run(&mut self, session: &mut Session, program: &Program) -> Result<Vec<u8>, RigFault> {
        self.0.push(program.clone());
        session.run(program)
    }

    pub fn replay(&self, model: &Simulation) {
        for program in &self.0 {
            program.simulate(model);
        }
    }

    pub fn strobes(&self, target: &Target) -> u64 {
        let programs = self.0.iter();
        programs
            .map(|program| program.strobes_before(target, usize::MAX))
            .sum()
    }
}
