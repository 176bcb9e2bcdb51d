//! A simulated camera, on a simulated bench in this process.

use std::time::Duration;

use hd44780_model::Picture;
use hil_vision::{
    Photo,
    simulated::{self, Setup},
};

use super::Camera;
use crate::{bench::Simulation, outcome::RigFault};

pub struct SimulatedCamera {
    simulation: Simulation,
    camera: simulated::Camera,
    /// The glass as it was last drawn, since drawing it takes longer than a photograph.
    drawn: (Picture, Photo),
}

impl SimulatedCamera {
    pub fn new(simulation: &Simulation, setup: Setup, noise_seed: u64) -> Self {
        Self {
            simulation: simulation.clone(),
            camera: simulated::Camera::new(setup, noise_seed),
            drawn: draw(simulation.screen().picture()),
        }
    }

    fn draw_again_if_changed(&mut self) {
        let picture = self.simulation.screen().picture();
        if picture != self.drawn.0 {
            self.drawn = draw(picture);
        }
    }
}

fn draw(picture: Picture) -> (Picture, Photo) {
    let flat = Photo::decode(&picture.png()).expect("the model writes a sound PNG");
    (picture, flat)
}

impl Camera for SimulatedCamera {
    fn take(&mut self) -> Result<Vec<u8>, RigFault> {
        RigFault::unless_stopped()?;
        self.draw_again_if_changed();
        Ok(self.camera.take(&self.drawn.1))
    }

    fn wait(&mut self, time: Duration) {
        self.draw_again_if_changed();
        self.camera.wait(&self.drawn.1, time);
    }
}
