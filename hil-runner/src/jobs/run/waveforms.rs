//! Saving each scenario's waveform.

use std::path::Path;

use hil_files::vcd;

use crate::{
    bench::{Bench, Simulation},
    check::{Plan, Station, scenario::Scenario},
    outcome::RigFault,
};

/// Where one bench's waveforms go.
pub struct Waveforms<'a> {
    folder: &'a Path,
    /// Of each file's name.
    prefix: String,
}

impl<'a> Waveforms<'a> {
    /// The files are named after the bench only if the run has several.
    pub fn new(folder: &'a Path, bench: &Bench, benches_in_run: usize) -> Self {
        let prefix = if benches_in_run > 1 {
            format!("{}.", bench.name.replace('/', "_"))
        } else {
            String::new()
        };
        Self { folder, prefix }
    }

    /// Saves the simulated module's waveform or, for a bench outside this process, the reference's.
    pub fn save(
        &self,
        scenario: &Scenario,
        station: &Station,
        simulation: Option<&Simulation>,
    ) -> Result<(), RigFault> {
        let target = &station.target;
        let edges = match simulation {
            Some(simulation) => simulation.take_waveform(),
            None => Plan::waveform(scenario, target, station.survey.power_pin),
        };
        let name = format!("{}{}.vcd", self.prefix, scenario.name);
        hil_files::write(&self.folder.join(name), vcd::render(&target.spec, &edges))
            .map_err(|problem| RigFault::FileNotWritten(problem.into()))
    }
}
