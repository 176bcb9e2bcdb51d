//! Puts a read-back after each run of a scenario's steps that `expect-` steps follow.

use std::mem;

use hd44780_model::Edge;

use super::{
    Checkpoint, Plan, StepCheckpoint,
    findings::FindingLog,
    set_up::{self, SetUp},
    writer::StepWriter,
};
use crate::{
    bench::{PowerPin, Recording, Target},
    check::{scenario::Scenario, script::Script},
};

pub struct Planner<'a> {
    writer: StepWriter<'a>,
    set_up: SetUp,
    checkpoints: Vec<StepCheckpoint>,
    findings: FindingLog,
    stalled_at: Option<usize>,
    /// Whether the last checkpoint still shows the module as it is.
    checkpoint_is_current: bool,
}

impl<'a> Planner<'a> {
    pub fn new(target: &'a Target, power_pin: PowerPin, recording: Recording) -> Self {
        let mut script = Script::new(target);
        let set_up = set_up::add_to(&mut script, power_pin, recording);
        Self {
            writer: StepWriter::new(script),
            findings: FindingLog::new(set_up.start.time),
            set_up,
            checkpoints: Vec::new(),
            stalled_at: None,
            checkpoint_is_current: false,
        }
    }

    pub fn add_steps(&mut self, scenario: &Scenario) {
        for (index, step) in scenario.steps.iter().enumerate() {
            if step.is_expectation() {
                self.add_expectation(index);
                // What a read-back breaks is the runner's doing, and not the scenario's.
                self.writer.script.take_findings();
            } else {
                self.writer.add(index, step);
                let findings = self.writer.script.take_findings();
                self.findings.add(&findings, scenario.line(index));
                self.checkpoint_is_current = false;
            }
            if self.writer.script.has_failed() {
                self.stalled_at = Some(index);
                break;
            }
        }
        self.update_checkpoint(scenario.steps.len());
    }

    pub fn take_waveform(&self) -> Vec<Edge> {
        self.writer.script.reference.take_waveform()
    }

    pub fn finish(self) -> Plan {
        Plan {
            program: self.writer.script.finish(),
            first_batch: self.set_up.start.batch,
            set_up: self.set_up.checkpoint,
            checkpoints: self.checkpoints,
            findings: self.findings.finish(),
            stalled_at: self.stalled_at,
        }
    }

    /// Expectations in a row share one read-back.
    fn add_expectation(&mut self, index: usize) {
        self.update_checkpoint(index);
        let checkpoint = self.checkpoints.last_mut();
        let checkpoint = checkpoint.expect("a checkpoint is current");
        checkpoint.expectations.push(index);
    }

    /// Reads everything back, unless no step has touched the module since that was last done.
    fn update_checkpoint(&mut self, steps_done: usize) {
        if self.checkpoint_is_current {
            return;
        }
        self.writer.settle();
        self.checkpoints.push(StepCheckpoint {
            read_back: Checkpoint::add_to(&mut self.writer.script),
            steps_done,
            reads: mem::take(&mut self.writer.reads),
            expectations: Vec::new(),
            controller: self.writer.script.selected().into(),
        });
        self.checkpoint_is_current = true;
    }
}
