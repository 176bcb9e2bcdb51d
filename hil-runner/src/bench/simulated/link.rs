//! A link to an agent in this process. It carries the same frames as any other.

use std::{
    collections::VecDeque,
    io::{self, Read},
    time::Duration,
};

use hd44780_model::Spec;
use hil_agent::Agent;

use super::{Recording, SimulatedBoard, Simulation};
use crate::bench::{PowerPin, link::Link};

pub struct SimulatedLink {
    simulation: Simulation,
    recording: Recording,
    agent: Box<Agent<SimulatedBoard>>,
    replies: VecDeque<u8>,
}

impl SimulatedLink {
    pub fn new(module: Spec, power_pin: PowerPin, recording: Recording) -> Self {
        let simulation = Simulation::new(module);
        let board = SimulatedBoard::new(&simulation, power_pin);
        Self {
            simulation,
            recording,
            agent: Box::new(Agent::new(board)),
            replies: VecDeque::new(),
        }
    }

    /// For its clock and waveform. No verdict may look at it.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }
}

impl Link for SimulatedLink {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        for byte in bytes {
            self.agent
                .receive(*byte, |reply| self.replies.extend(reply));
        }
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], _: Duration) -> io::Result<usize> {
        self.replies.read(buffer)
    }

    fn mark(&mut self) {
        if self.recording == Recording::On {
            self.simulation.record();
        }
    }
}
