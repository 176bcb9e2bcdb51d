//! `serve`.

use std::path::PathBuf;

use clap::Args;
use hil_console::{Problem, stop, warn};
use hil_files::LivePicture;
use hil_flags::{ModuleFlags, SimulationFlags};
use hil_pty::Pty;

use super::benches::power_pin;
use crate::{
    jobs::serve::{ReplyPace, Server},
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
    /// Keep a flat picture of the glass in this file, for a camera command to photograph
    #[arg(long, value_name = "FILE.png")]
    picture: Option<PathBuf>,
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
    let picture = flags.picture.as_deref().map(LivePicture::new).transpose()?;
    let mut server = Server::new(module, power_pin(&flags.simulation), picture)?;
    stop::catch_signals();
    let mut port = Pty::create(&flags.link)?;

    let link = flags.link.display();
    warn!("A simulated bench is at {link}. Ctrl-C ends it.");
    let bench_time = server.serve(&mut port, pacing)?;
    warn!("Bus and wire time: {:.3} s", bench_time.as_secs_f64());
    Ok(Conclusion::Done)
}
