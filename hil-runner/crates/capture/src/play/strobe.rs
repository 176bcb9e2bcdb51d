//! The pulses of E in some samples.

use hd44780_model::{Lines, Nanos};

use crate::sample::{ENABLES, Sample};

pub struct Strobe {
    /// Of the sample in which E has fallen.
    pub sample_index: usize,
    pub time: Nanos,
    /// As they were just before the fall.
    pub lines: Lines,
}

pub fn find_all(samples: &[Sample]) -> Vec<Strobe> {
    // A fall with no rise before it is no strobe.
    let Some(first_idle) = samples.iter().position(|sample| !is_enabled(sample)) else {
        return Vec::new();
    };
    let mut strobes = Vec::new();
    for index in first_idle + 1..samples.len() {
        let before = &samples[index - 1];
        let after = &samples[index];
        if is_enabled(before) && !is_enabled(after) {
            strobes.push(Strobe {
                sample_index: index,
                time: after.time,
                lines: before.lines(),
            });
        }
    }
    strobes
}

fn is_enabled(sample: &Sample) -> bool {
    sample.lines().meets(ENABLES)
}
