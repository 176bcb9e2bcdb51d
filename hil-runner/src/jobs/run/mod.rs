//! Running scenarios on every bench at once. All that happens comes out as events.

mod waveforms;
mod worker;

use std::{
    path::PathBuf,
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use crc::{CRC_64_XZ, Crc};
use hil_console::stop;
use waveforms::Waveforms;
use worker::Worker;

use super::connect::record_of;
use crate::{
    bench::Bench,
    check::{PlanCache, Strictness, scenario::Scenario},
    outcome::{Event, FORMAT_VERSION, Shard, now},
};

/// A bench waits once this many events have not been reported yet.
const QUEUED_EVENTS: usize = 256;

#[derive(Debug)]
pub struct Options {
    pub strictness: Strictness,
    /// How often each scenario runs at least.
    pub repeat: u32,
    /// Further rounds are started until this much time has passed.
    pub soak: Duration,
    /// Where waveforms go.
    pub vcd: Option<PathBuf>,
    /// The part of a larger run that the scenarios are.
    pub shard: Option<Shard>,
    /// What [`fingerprint`] gives for the scenarios of that larger run.
    pub selection: Option<String>,
}

/// The scenarios that fall to a shard.
pub fn share_of(shard: Shard, scenarios: Vec<Scenario>) -> Vec<Scenario> {
    let from_its_first = scenarios.into_iter().skip(shard.part as usize - 1);
    from_its_first.step_by(shard.count as usize).collect()
}

/// Differs if any scenario's name or steps do, so that shards of one run can be told from others.
pub fn fingerprint(scenarios: &[Scenario]) -> String {
    const CRC: Crc<u64> = Crc::<u64>::new(&CRC_64_XZ);
    let mut digest = CRC.digest();
    for scenario in scenarios {
        digest.update(format!("{:?}", scenario.name).as_bytes());
        for step in &scenario.steps {
            digest.update(step.to_string().as_bytes());
        }
    }
    format!("{:016x}", digest.finalize())
}

/// Runs each bench on its own thread, and hands the events to `take` on this one.
pub fn run(
    benches: &[Bench],
    scenarios: &[Scenario],
    options: &Options,
    mut take: impl FnMut(Event),
) {
    let names = scenarios.iter().map(|scenario| scenario.name.clone());
    take(Event::Started {
        format_version: FORMAT_VERSION,
        started: now(),
        benches: benches.iter().map(record_of).collect(),
        scenarios: names.collect(),
        shard: options.shard,
        selection: options.selection.clone(),
    });

    let plans = plan_cache(benches, options);
    let began = Instant::now();
    let (sender, events) = mpsc::sync_channel(QUEUED_EVENTS);
    thread::scope(|scope| {
        for bench in benches {
            let folder = options.vcd.as_deref();
            let worker = Worker {
                bench,
                scenarios,
                options,
                plans: &plans,
                waveforms: folder.map(|folder| Waveforms::new(folder, bench, benches.len())),
                events: sender.clone(),
                began,
            };
            scope.spawn(move || worker.run());
        }
        // The events end when the last worker has dropped its sender.
        drop(sender);
        for event in events {
            take(event);
        }
    });

    take(Event::Finished {
        finished: now(),
        interrupted: stop::requested(),
    });
}

fn plan_cache(benches: &[Bench], options: &Options) -> PlanCache {
    let has_more_rounds = options.repeat > 1 || !options.soak.is_zero();
    if benches.len() > 1 || has_more_rounds {
        PlanCache::keeping_all()
    } else {
        PlanCache::keeping_none()
    }
}
