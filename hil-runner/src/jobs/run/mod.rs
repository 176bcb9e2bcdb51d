//! Running scenarios on every bench at once. All that happens comes out as events.

mod case;
mod plans;
mod worker;

use std::{
    path::PathBuf,
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

pub use case::run_case;
pub use plans::Plans;
pub use worker::prepare;

use crate::{bench::Bench, check::scenario::Scenario, report::Event};

#[derive(Debug, Default)]
pub struct Options {
    /// A finding fails its scenario.
    pub strict: bool,
    /// How often each scenario runs at least.
    pub repeat: u32,
    /// Further rounds are started until this much time has passed.
    pub soak: Duration,
    /// Where waveforms go.
    pub vcd: Option<PathBuf>,
}

/// Runs each bench on its own thread, and hands the events to `take` on this one.
pub fn run(benches: &[Bench], scenarios: &[Scenario], options: &Options, take: impl FnMut(Event)) {
    let (plans, began) = (
        Plans::new(benches.len() > 1 || options.repeat > 1 || !options.soak.is_zero()),
        Instant::now(),
    );
    let (sender, events) = mpsc::sync_channel(256);
    thread::scope(|scope| {
        for bench in benches {
            let (plans, events, alone) = (&plans, sender.clone(), benches.len() == 1);
            scope.spawn(move || {
                worker::Worker {
                    bench,
                    scenarios,
                    options,
                    plans,
                    events,
                    began,
                    alone,
                }
                .run()
            });
        }
        drop(sender);
        events.into_iter().for_each(take);
    });
}
