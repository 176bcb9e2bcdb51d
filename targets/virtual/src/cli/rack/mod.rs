//! `hil-virtual rack`: boards for hil-runner to flash and test.

mod folder;
mod rack_file;
mod server;

use std::{iter, path::PathBuf, thread};

use clap::Args;
use hd44780_model::Spec;
use hil_console::{Exit, Problem, say, terminal, warn};
use hil_flags::{ModuleFlags, SimulationFlags};
use hil_pty::Pty;

use folder::RackFolder;
use rack_file::RackFile;
use server::{BoardServer, Summary};

use crate::{
    boards::{self, EmulatedBoard},
    probe::Probe,
};

/// Start boards with blank flash, and write a rack file for hil-runner once they are ready
#[derive(Debug, Args)]
#[command(after_help = "Example:
  hil-virtual rack --dir boards --board rp-pico --count 2 &
  hil-runner run --rack boards/rack.toml")]
pub struct Flags {
    /// Where rack.toml, the probes and the ports go
    #[arg(long)]
    dir: PathBuf,
    #[arg(
        long,
        help = format!("{} (repeatable)", boards::names_in_words()),
        value_name = "NAME",
        default_value = boards::DEFAULT.name(),
        value_parser = boards::find
    )]
    board: Vec<&'static EmulatedBoard>,
    /// How many of each
    #[arg(
        long,
        value_name = "N",
        default_value = "1",
        value_parser = clap::value_parser!(u8).range(1..=64)
    )]
    count: u8,
    /// The benches are named by this and a number
    #[arg(long, default_value = "v")]
    prefix: String,
    #[command(flatten)]
    module: ModuleFlags,
    #[command(flatten)]
    simulation: SimulationFlags,
}

impl Flags {
    /// Each board that is asked for, as often as it is.
    fn boards_to_start(&self) -> impl Iterator<Item = &'static EmulatedBoard> {
        self.board
            .iter()
            .flat_map(|emulated| iter::repeat_n(*emulated, self.count.into()))
    }
}

pub fn rack(flags: &Flags) -> Result<Exit, Problem> {
    let spec = flags.simulation.spec(&flags.module)?;
    let folder = RackFolder::claim(&flags.dir)?;

    let mut rack_file = RackFile::new(&spec, &flags.module);
    let mut servers = Vec::new();
    for (number, emulated) in (1..).zip(flags.boards_to_start()) {
        let firmware = hil_image::find(emulated.board)?;
        let server = open_server(flags, &folder, number, emulated)?;
        rack_file.add_bench(&server, &firmware);
        servers.push(server);
    }
    hil_files::write(&folder.rack_file(), rack_file.into_text())?;
    warn!(
        "Ready: hil-runner run --rack {}\nCtrl-C ends it.",
        flags.dir.join(rack_file::NAME).display()
    );

    let summaries = serve_all(&mut servers, &spec);
    folder.remove_rack_file();
    Ok(report(&servers, &summaries))
}

fn open_server(
    flags: &Flags,
    folder: &RackFolder,
    number: usize,
    emulated: &'static EmulatedBoard,
) -> Result<BoardServer, Problem> {
    let name = format!("{}{number}", flags.prefix);
    let socket = folder.probe_socket(&name, number);
    let probe = Probe::listen(&socket).map_err(|error| hil_files::unwritable(&socket, &error))?;
    let port = Pty::create(&folder.serial_link(&name))?;
    Ok(BoardServer {
        name,
        emulated,
        wiring: super::usual_wiring(emulated, &flags.simulation),
        probe,
        port,
    })
}

/// Gives each board a thread, until the program is told to stop.
fn serve_all(servers: &mut [BoardServer], spec: &Spec) -> Vec<thread::Result<Summary>> {
    thread::scope(|scope| {
        let mut threads = Vec::new();
        for server in servers {
            threads.push(scope.spawn(|| server.serve(spec.clone())));
        }
        threads.into_iter().map(|thread| thread.join()).collect()
    })
}

/// Prints the findings. The run has failed if a board was ever stopped, or its thread panicked.
fn report(servers: &[BoardServer], summaries: &[thread::Result<Summary>]) -> Exit {
    let mut exit = Exit::Passed;
    for (server, summary) in servers.iter().zip(summaries) {
        let Ok(summary) = summary else {
            exit = Exit::Failed;
            continue;
        };
        say!("On the pins of {}:", terminal::printable(&server.name));
        terminal::say_findings(&summary.findings);
        if summary.was_stopped {
            exit = Exit::Failed;
        }
    }
    exit
}
