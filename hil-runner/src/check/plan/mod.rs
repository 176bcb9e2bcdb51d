//! A scenario as a program for the agent, with what the reference says that it should read.

mod cache;
mod checkpoint;
mod findings;
mod glass;
mod planner;
mod set_up;
mod writer;

pub use cache::PlanCache;
pub use checkpoint::{Checkpoint, ControllerDump};
pub use glass::{GlassPlan, Stop};
use hd44780_model::Edge;
use planner::Planner;

use super::{scenario::Scenario, script::ExpectedByte};
use crate::{
    bench::{PowerPin, Program, Recording, Target},
    outcome::FindingRecord,
};

#[derive(Debug, Clone)]
pub struct Plan {
    pub program: Program,
    /// The batch with which the scenario's own waveform begins.
    pub first_batch: usize,
    /// The read-back that checks the set-up, before the first step.
    pub set_up: Checkpoint,
    /// One for each run of `expect-` steps, and one at the end. There is at least one.
    pub checkpoints: Vec<StepCheckpoint>,
    /// The rules that the scenario's steps break on the reference.
    pub findings: Vec<FindingRecord>,
    /// The step at which the reference itself timed out, after which nothing was planned.
    pub stalled_at: Option<usize>,
}

/// A read-back in the course of a scenario. Steps are given by their index.
#[derive(Debug, Clone)]
pub struct StepCheckpoint {
    pub read_back: Checkpoint,
    /// How many steps come before it.
    pub steps_done: usize,
    /// What `read` steps have read since the checkpoint before.
    pub reads: Vec<Read>,
    /// The `expect-` steps that it serves.
    pub expectations: Vec<usize>,
    /// The controller that those steps speak of.
    pub controller: usize,
}

/// One byte that a `read` step reads.
#[derive(Debug, Clone, Copy)]
pub struct Read {
    pub step: usize,
    pub byte: ExpectedByte,
}

impl Plan {
    pub fn new(scenario: &Scenario, target: &Target, power_pin: PowerPin) -> Self {
        let mut planner = Planner::new(target, power_pin, Recording::Off);
        planner.add_steps(scenario);
        planner.finish()
    }

    /// What the scenario does on the reference's pins.
    pub fn waveform(scenario: &Scenario, target: &Target, power_pin: PowerPin) -> Vec<Edge> {
        let mut planner = Planner::new(target, power_pin, Recording::On);
        planner.add_steps(scenario);
        planner.take_waveform()
    }
}
