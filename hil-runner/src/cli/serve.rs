//! `serve`.

use std::path::PathBuf;

use clap::Args;
use hil_console::{Problem, stop, warn};
use hil_flags::{ModuleFlags, SimulationFlags};
use hil_pty::Pty;

use super::benches::power_pin;
use crate::{
    jobs::serve::{self, ReplyPace},
    outcome::Conclusion,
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

pub fn serve(flags: &Flags) -> Result<Conclusion, Problem> {
    let module = flags.simulation.spec(&flags.module)?;
    let pacing = if flags.paced {
        ReplyPace::AsARealBench
    } else {
        ReplyPace::AtOnce
    };
    stop::catch_signals();
    let mut port = Pty::create(&flags.link)?;

    let link = flags.link.display();
    warn!("A simulated bench is at {link}. Ctrl-C ends it.");
    let bench_time = serve::serve(&mut port, module, power_pin(&flags.simulation), pacing);
    warn!("Bus and wire time: {:.3} s", bench_time.as_secs_f64());
    Ok(Conclusion::Done)
}
