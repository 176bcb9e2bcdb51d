//! Taking pictures, with pauses that grow while the glass has not settled.

use std::{cell::Cell, rc::Rc, time::Duration};

use hil_vision::Photo;

use crate::{
    bench::camera::Camera,
    outcome::{RigFault, rig_fault::CameraFault},
};

/// Before each picture of one screen. Liquid crystal takes about 0.3 s, and seconds in the cold.
const PAUSES_MS: [u64; 12] = [80, 80, 160, 240, 320, 400, 400, 500, 500, 600, 700, 800];

/// How long a new screen takes to reach the pictures.
#[derive(Debug, Clone, Copy, Default)]
pub struct Delay {
    /// The pictures that still show the old screen.
    pub old_frames: usize,
    /// The pauses that passed before the new one had settled.
    pub time: Duration,
}

impl Delay {
    /// `settled` is the number of the first picture that had settled, from 0.
    pub fn seen(old_frames: usize, settled: usize) -> Self {
        // A settled picture was taken that many old frames before it was handed over.
        let pauses = &PAUSES_MS[..settled - old_frames];
        Self {
            old_frames,
            time: Duration::from_millis(pauses.iter().sum()),
        }
    }

    pub fn longest(self, other: Self) -> Self {
        Self {
            old_frames: self.old_frames.max(other.old_frames),
            time: self.time.max(other.time),
        }
    }
}

pub struct Shutter {
    camera: Box<dyn Camera>,
    pictures: Rc<Cell<usize>>,
}

impl Shutter {
    /// The pictures that are taken of one screen, at most.
    pub const TRIES: usize = PAUSES_MS.len();

    pub fn new(camera: Box<dyn Camera>) -> Self {
        Self {
            camera,
            pictures: Rc::default(),
        }
    }

    /// How many pictures have been taken. It goes on counting, wherever the shutter goes.
    pub fn counter(&self) -> Rc<Cell<usize>> {
        Rc::clone(&self.pictures)
    }

    /// `number` counts the pictures of the present screen, from 0.
    pub(super) fn photograph(&mut self, number: usize) -> Result<Photo, RigFault> {
        let pause = PAUSES_MS[number.min(Self::TRIES - 1)];
        self.camera.wait(Duration::from_millis(pause));
        let file = self.take()?;
        Ok(Photo::decode(&file).map_err(CameraFault::from)?)
    }

    /// Waits for the glass, and then empties the camera's buffer.
    pub(super) fn wait_out(&mut self, delay: Delay) -> Result<(), RigFault> {
        self.camera.wait(delay.time);
        for _ in 0..delay.old_frames {
            self.take()?;
        }
        Ok(())
    }

    fn take(&mut self) -> Result<Vec<u8>, RigFault> {
        self.pictures.set(self.pictures.get() + 1);
        self.camera.take()
    }
}
