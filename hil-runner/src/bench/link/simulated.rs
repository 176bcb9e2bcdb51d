//! A simulated bench in this process. It is reached through the same frames as any other.

use std::{collections::VecDeque, io, time::Duration};

use hd44780_model::{Bench, Spec};
use hil_agent::Agent;

use super::Link;
use crate::bench::simulator::SimulatedBoard;

pub struct Simulated {
    /// For its clock and waveform. No verdict may look at it.
    pub bench: Bench,
    /// Whether each scenario's waveform is recorded.
    pub recording: bool,
    agent: Box<Agent<SimulatedBoard>>,
    replies: VecDeque<u8>,
}

impl Simulated {
    pub fn new(spec: Spec, power_pin: bool) -> Self {
        let bench = Bench::new(spec);
        let agent = Box::new(Agent::new(SimulatedBoard {
            bench: bench.clone(),
            power_pin,
        }));
        Self {
            bench,
            recording: false,
            agent,
            replies: VecDeque::new(),
        }
    }
}

impl Link for Simulated {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        bytes.iter().for_each(|byte| {
            self.agent
                .receive(*byte, |reply| self.replies.extend(reply))
        });
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], _: Duration) -> io::Result<usize> {
        io::Read::read(&mut self.replies, buffer)
    }

    fn mark(&mut self) {
        if self.recording {
            self.bench.record();
        }
    }
}
