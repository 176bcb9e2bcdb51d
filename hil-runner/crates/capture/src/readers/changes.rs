//! Carrying samples from the thread that reads a file to the one that plays them. The two take
//! about as long as each other.

use std::{
    mem, panic,
    sync::mpsc::{self, SyncSender},
    thread,
};

use hd44780_model::Nanos;

use crate::sample::{Levels, Sample};

const SAMPLES_IN_A_BATCH: usize = 4_096;
const MOST_WAITING_BATCHES: usize = 16;

/// Passes on only the samples that differ from the one before.
pub struct Changes {
    last: Option<Levels>,
    /// That of the last sample, even if it changed nothing.
    pub time: Nanos,
    batch: Vec<Sample>,
    sender: SyncSender<Vec<Sample>>,
}

impl Changes {
    /// Runs `read` on a thread of its own, and gives `sink` what it pushes.
    pub fn carry<T: Send>(
        read: impl FnOnce(&mut Self) -> T + Send,
        mut sink: impl FnMut(Sample),
    ) -> T {
        let (sender, batches) = mpsc::sync_channel(MOST_WAITING_BATCHES);
        thread::scope(|scope| {
            let reading = scope.spawn(|| {
                let mut changes = Self {
                    last: None,
                    time: Nanos::ZERO,
                    batch: Vec::new(),
                    sender,
                };
                let outcome = read(&mut changes);
                changes.send();
                outcome
            });
            for batch in batches {
                batch.into_iter().for_each(&mut sink);
            }
            reading.join().unwrap_or_else(|it| panic::resume_unwind(it))
        })
    }

    #[inline]
    pub fn push(&mut self, sample: Sample) {
        self.time = sample.time;
        if self.last == Some(sample.levels) {
            return;
        }
        self.last = Some(sample.levels);
        self.batch.push(sample);
        if self.batch.len() == SAMPLES_IN_A_BATCH {
            self.send();
        }
    }

    #[cold]
    fn send(&mut self) {
        let batch = mem::replace(&mut self.batch, Vec::with_capacity(SAMPLES_IN_A_BATCH));
        // This fails only if the other thread has panicked, which it reports itself.
        let _ = self.sender.send(batch);
    }
}
