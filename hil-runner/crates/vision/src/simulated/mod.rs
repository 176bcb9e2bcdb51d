//! A cheap camera with all its troubles, which photographs the model's flat picture of the glass.

mod lens;
mod setup;

use std::{collections::VecDeque, time::Duration};

pub use setup::Setup;

use crate::{
    Photo,
    plane::{Channel, Plane},
};

/// How long a picture takes.
const FRAME_TIME: Duration = Duration::from_millis(70);

/// Time passes only in [`Camera::wait`], and as pictures are taken.
#[derive(Debug)]
pub struct Camera {
    pub setup: Setup,
    random: fastrand::Rng,
    /// The liquid crystal as it is now, which trails what the controller shows.
    crystal: Option<Plane>,
    /// Files that have been taken, and not yet handed over.
    buffer: VecDeque<Vec<u8>>,
}

impl Camera {
    /// `noise_seed` decides all that differs from one picture to the next.
    pub fn new(setup: Setup, noise_seed: u64) -> Self {
        Self {
            setup,
            random: fastrand::Rng::with_seed(noise_seed),
            crystal: None,
            buffer: VecDeque::new(),
        }
    }

    /// Lets the liquid crystal move towards `flat`, which is the model's PNG of the glass.
    pub fn wait(&mut self, flat: &Photo, time: Duration) {
        self.crystal = Some(self.crystal_after(flat, time));
    }

    /// A JPEG file. It is an old one if the camera has a buffer.
    pub fn take(&mut self, flat: &Photo) -> Vec<u8> {
        let crystal = self.crystal_after(flat, FRAME_TIME);
        while self.buffer.len() <= self.setup.buffered_frames {
            let photo = lens::photograph(&crystal, &self.setup, &mut self.random);
            self.buffer.push_back(photo.jpeg(self.setup.quality));
        }
        self.crystal = Some(crystal);
        self.buffer.pop_front().unwrap_or_default()
    }

    fn crystal_after(&self, flat: &Photo, time: Duration) -> Plane {
        let shown = Plane::new(flat, Channel::LUMA, 1);
        match &self.crystal {
            Some(before) if (before.width, before.height) == (shown.width, shown.height) => {
                let left = (-time.div_duration_f32(self.setup.response_time)).exp();
                shown.combine(before, |shown, before| shown + (before - shown) * left)
            }
            Some(_) | None => shown,
        }
    }
}
