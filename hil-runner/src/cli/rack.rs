//! `discover` and `flash`.

use std::path::PathBuf;

use clap::Args;
use hil_console::{Exit, Problem, say, terminal::printable, warn};
use serde_json::json;

use super::{Output, benches, document};
use crate::{
    bench::{
        Bench, Claim, Recording,
        flash::{Flashing, Job},
        link,
        rack::{self, discover},
    },
    outcome::{RigFault, rig_fault::UDEV_CURE},
};

/// List probes and serial ports, and pair them into a rack file to start from
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  hil-runner discover --write rack.toml")]
pub struct DiscoverFlags {
    /// Write the rack file here, unless that file exists
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
}

/// Bring each board's firmware up to date, and run nothing
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  hil-runner flash --rack rack.toml --bench a1 --force")]
pub struct FlashFlags {
    /// The rack file
    #[arg(long, value_name = "FILE")]
    rack: PathBuf,
    /// Use only this bench of the rack (repeatable)
    #[arg(long, value_name = "NAME")]
    bench: Vec<String>,
    /// Write the flash even if it already holds the image
    #[arg(long)]
    force: bool,
}

pub fn discover(flags: &DiscoverFlags, output: Output) -> Result<Exit, Problem> {
    let (probes, ports) = (discover::probes(), link::usb_ports());
    let discover::Draft { text: rack, paired } = discover::rack_file(&probes, &ports);
    let json = document!(
        "probes": probes.iter().map(|it| json!({ "name": it.name, "selector": it.selector(), "accessible": it.accessible })).collect::<Vec<_>>(),
        "ports": ports.iter().map(|it| json!({ "path": it.path.to_string_lossy(), "serial": it.address().to_string() })).collect::<Vec<_>>(),
        "rack": rack,
    );
    output.show(&json, || {
        probes.iter().for_each(|probe| {
            say!(
                "probe  {}  {}",
                printable(&probe.selector()),
                printable(&probe.name)
            )
        });
        ports.iter().for_each(|port| {
            say!(
                "port   {}  {}",
                printable(&port.address().to_string()),
                port.path.display()
            )
        });
        if probes.is_empty() {
            say!("No probe is attached. Check the cable, and that it carries data.");
        } else if flags.write.is_none() {
            say!("\n{rack}");
        }
    })?;
    if probes.iter().any(|probe| !probe.accessible) {
        warn!("There is no permission to open a probe; {}.", UDEV_CURE);
    }
    match &flags.write {
        Some(_) if paired == 0 => Err(Problem::rig(
            "no probe could be paired with a port, so no rack file was written",
            "`hil-runner init` writes one to fill in",
        )),
        Some(path) => hil_files::write_new(path, rack).map(|()| Exit::Passed),
        None => Ok(Exit::Passed),
    }
}

pub fn flash(flags: &FlashFlags, output: Output) -> Result<Exit, Problem> {
    let benches = benches::narrow(rack::load(&flags.rack)?, &flags.bench)?;
    hil_console::stop::catch_signals();
    let flash = |bench: &Bench| {
        Claim::new(bench, Recording::Off)?.flash(if flags.force { Job::Write } else { Job::Update })
    };
    let outcomes: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = benches
            .iter()
            .map(|bench| scope.spawn(|| flash(bench)))
            .collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or(Err(RigFault::RunnerCrashed)))
            .collect()
    });
    let record = |(bench, outcome): (&Bench, &Result<Flashing, RigFault>)| json!({ "name": bench.name, "flashed": matches!(outcome, Ok(Flashing::Written)), "error": outcome.as_ref().err().map(ToString::to_string) });
    output.show(
        &document!("benches": benches.iter().zip(&outcomes).map(record).collect::<Vec<_>>()),
        || {
            for (bench, outcome) in benches.iter().zip(&outcomes) {
                let text = match outcome {
                    Ok(Flashing::Written) => "flashed and verified",
                    Ok(Flashing::Unchanged) => "already up to date",
                    Ok(Flashing::NoProbe) => "has no probe, so it is not flashed",
                    Err(fault) => &fault.to_string(),
                };
                say!("{}: {}", printable(&bench.name), printable(text));
            }
        },
    )?;
    let done = outcomes.iter().all(Result::is_ok)
        && outcomes
            .iter()
            .any(|outcome| !matches!(outcome, Ok(Flashing::NoProbe)));
    Ok(if done {
        Exit::Passed
    } else {
        Exit::CouldNotTest
    })
}
