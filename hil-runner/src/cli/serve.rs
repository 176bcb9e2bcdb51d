//! `serve`.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use clap::Args;
use hil_console::{Exit, Problem, stop, warn};
use hil_flags::{ModuleFlags, SimulationFlags};
use hil_pty::Pty;

use crate::bench::{
    Recording,
    link::{Link, wire_time},
    simulated::SimulatedLink,
};

/// Offer a simulated bench on a pseudo-terminal, for a rack file's `board = "sim"`
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  hil-runner serve --link lcd0 --geometry 20x4 --fault swap:D5:D6"
)]
pub struct Flags {
    /// Where to link the port, once it is ready
    #[arg(long, value_name = "PATH")]
    link: PathBuf,
    /// Take as long as a real bench would, on the LCD bus and on the serial wire
    #[arg(long)]
    paced: bool,
    #[command(flatten)]
    module: ModuleFlags,
    #[command(flatten)]
    simulation: SimulationFlags,
}

pub fn serve(flags: &Flags) -> Result<Exit, Problem> {
    let mut bench = SimulatedLink::new(
        flags.simulation.spec(&flags.module)?,
        super::benches::power_pin(&flags.simulation),
        Recording::Off,
    );
    stop::catch_signals();
    let mut port = Pty::create(&flags.link)?;
    warn!(
        "A simulated bench is at {}. Ctrl-C ends it.",
        flags.link.display()
    );
    let (mut request, mut reply, mut total) = ([0; 1024], [0; 4096], Duration::ZERO);
    while !stop::requested() {
        port.wait(&[], Duration::from_millis(500));
        let (began, clock, bytes) = (
            Instant::now(),
            bench.simulation().now(),
            port.receive(&mut request),
        );
        let length = bench
            .send(bytes)
            .and_then(|()| bench.receive(&mut reply, Duration::ZERO))
            .unwrap_or(0);
        let wire = wire_time(bytes.len() + length, hil_boards::BAUD);
        let time = wire + Duration::from(bench.simulation().now() - clock);
        total += time;
        if flags.paced {
            std::thread::sleep(time.saturating_sub(began.elapsed()));
        }
        port.send(&reply[..length]);
    }
    warn!("Bus and wire time: {:.3} s", total.as_secs_f64());
    Ok(Exit::Passed)
}
