//! `rack`.

use std::{
    fmt::Write,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use clap::Args;
use hd44780_model::{Findings, Spec};
use hil_console::{Exit, Problem, say, stop, terminal, warn};
use hil_flags::{ModuleFlags, SimulationFlags};
use hil_pty::Pty;

use crate::{
    chips::Kind,
    cpu::{Machine, Pause},
    probe::Probe,
    world::{SECOND, Wiring},
};

/// How much board time passes between looks at the probe and the port.
const SLICE: u64 = SECOND / 1_000;
/// An idle board looks for Ctrl-C this often.
const LONGEST_NAP: Duration = Duration::from_millis(250);
/// A socket's path must fit in about a hundred bytes.
const LONGEST_SOCKET_PATH: usize = 100;

/// Start boards with blank flash, and write a rack file for hil-runner once they are ready
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  hil-virtual rack --dir boards --board rp-pico --count 2 &\n  hil-runner run --rack boards/rack.toml"
)]
pub struct Flags {
    /// Where rack.toml, the probes and the ports go
    #[arg(long)]
    dir: PathBuf,
    /// nucleo-g071rb, rp-pico or microbit (repeatable)
    #[arg(long, value_name = "NAME", default_value = "nucleo-g071rb", value_parser = |name: &str| Kind::find(name).map(|kind| kind.board.name))]
    board: Vec<&'static str>,
    /// How many of each
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u8).range(1..=64))]
    count: u8,
    /// The benches are named by this and a number
    #[arg(long, default_value = "v")]
    prefix: String,
    #[command(flatten)]
    module: ModuleFlags,
    #[command(flatten)]
    simulation: SimulationFlags,
}

struct Board {
    name: String,
    kind: &'static Kind,
    probe: Probe,
    port: Pty,
}

pub fn rack(flags: &Flags) -> Result<Exit, Problem> {
    let spec = flags.simulation.spec(&flags.module)?;
    hil_files::make_folder(&flags.dir)?;
    let folder = flags
        .dir
        .canonicalize()
        .map_err(|error| hil_files::unwritable(&flags.dir, &error))?;
    let rack_file = folder.join("rack.toml");
    let _lock = take_folder(&folder, &rack_file)?;
    let short_folder = tempfile::tempdir()
        .map_err(|error| hil_files::unwritable(&std::env::temp_dir(), &error))?;
    let (mut text, mut boards) = (format!("{HEADING}\nformat-version = 1\n"), Vec::new());
    for (number, board) in (1..).zip(
        flags
            .board
            .iter()
            .flat_map(|board| std::iter::repeat_n(board, flags.count.into())),
    ) {
        let kind = Kind::find(board).map_err(|error| Problem::input(error, ""))?;
        let (name, image) = (
            format!("{}{number}", flags.prefix),
            hil_image::find(kind.board)?,
        );
        let socket = Some(folder.join(format!("{name}.probe")))
            .filter(|path| path.as_os_str().len() <= LONGEST_SOCKET_PATH);
        let (socket, link) = (
            socket.unwrap_or_else(|| short_folder.path().join(number.to_string())),
            folder.join(format!("{name}.tty")),
        );
        let probe =
            Probe::listen(&socket).map_err(|error| hil_files::unwritable(&socket, &error))?;
        let controller = Path::new(&flags.module.controller)
            .canonicalize()
            .ok()
            .filter(|path| path.is_file());
        let [name_text, selector, serial, image, controller] = [
            name.clone(),
            Probe::selector(&socket),
            link.display().to_string(),
            image.display().to_string(),
            controller.map_or(spec.profile.name.clone(), |path| path.display().to_string()),
        ]
        .map(toml::Value::from);
        let Spec {
            bus,
            geometry,
            rom,
            supply,
            ..
        } = &spec;
        let _ = writeln!(
            text,
            "\n[[bench]]\nname = {name_text}\nboard = \"{board}\"\nemulated = true\nprobe = {selector}\nserial = {serial}\nfirmware = {image}\n\
             bus = \"{bus}\"\nmodule = {{ geometry = \"{geometry}\", controller = {controller}, rom = \"{rom}\", supply = {supply} }}"
        );
        boards.push(Board {
            name,
            kind,
            probe,
            port: Pty::create(&link)?,
        });
    }
    hil_files::write(&rack_file, text)?;
    warn!(
        "Ready: hil-runner run --rack {}\nCtrl-C ends it.",
        flags.dir.join("rack.toml").display()
    );
    let outcomes: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = boards
            .iter_mut()
            .map(|board| scope.spawn(|| board.serve(spec.clone(), !flags.simulation.no_power_pin)))
            .collect();
        threads
            .into_iter()
            .map(|thread| thread.join().ok())
            .collect()
    });
    let _ = std::fs::remove_file(&rack_file);
    for (board, (_, findings)) in boards
        .iter()
        .zip(&outcomes)
        .filter_map(|(board, outcome)| Some((board, outcome.as_ref()?)))
    {
        say!("On the pins of {}:", terminal::printable(&board.name));
        terminal::say_findings(findings);
    }
    Ok(
        if outcomes
            .iter()
            .all(|outcome| outcome.as_ref().is_some_and(|(stopped, _)| !stopped))
        {
            Exit::Passed
        } else {
            Exit::Failed
        },
    )
}

const HEADING: &str = "# Written by hil-virtual, which removes it when it ends.";

/// Clears away an earlier rack file, since its appearing is the sign of being ready, but never a user's own.
fn take_folder(folder: &Path, rack_file: &Path) -> Result<std::fs::File, Problem> {
    let lock =
        std::fs::File::open(folder).map_err(|error| hil_files::unwritable(folder, &error))?;
    if matches!(lock.try_lock(), Err(std::fs::TryLockError::WouldBlock)) {
        return Err(Problem::rig(
            format!(
                "{} is busy: another hil-virtual is using it",
                folder.display()
            ),
            "choose another --dir",
        ));
    } else if std::fs::read(rack_file).is_ok_and(|bytes| !bytes.starts_with(HEADING.as_bytes())) {
        return Err(Problem::in_file(
            rack_file,
            "was not written by hil-virtual, and would be lost",
            "choose another --dir",
        ));
    }
    let _ = std::fs::remove_file(rack_file);
    Ok(lock)
}

impl Board {
    /// Runs until told to stop. Gives whether the firmware was ever stopped, and the rules that it broke.
    fn serve(&mut self, spec: Spec, power_pin: bool) -> (bool, Findings) {
        let wiring = Wiring::of(self.kind.board, self.kind.first_pad);
        let mut machine = Machine::new(
            self.kind,
            spec,
            Wiring {
                power: wiring.power.filter(|_| power_pin),
                ..wiring
            },
        );
        let (mut buffer, mut stopped) = ([0; 4096], false);
        while !stop::requested() {
            self.probe.serve(&mut machine);
            let world = &mut machine.bus.world;
            world
                .serial
                .put_on_wire(world.now, self.port.receive(&mut buffer));
            let until = world.now + SLICE;
            let pause = machine.run(until);
            let world = &mut machine.bus.world;
            self.port.send(&std::mem::take(&mut world.serial.outgoing));
            match pause {
                Pause::Done => {}
                Pause::WatchdogReset => warn!("{}: the watchdog reset the chip", self.name),
                Pause::Stopped(why) => {
                    warn!("{}: stopped until the next reset: {why}", self.name);
                    stopped = true;
                }
                Pause::Halted => {
                    world.serial.drop_incoming();
                    self.port.wait(&[self.probe.fd()], LONGEST_NAP);
                }
                // Only while the firmware waits for the host does board time follow the clock on the wall.
                Pause::Listening(wake) => {
                    let (began, nap) = (
                        Instant::now(),
                        Duration::from_nanos((wake - world.now) / 1_000) + Duration::from_millis(1),
                    );
                    self.port.wait(&[self.probe.fd()], nap.min(LONGEST_NAP));
                    world.now = wake.min(
                        world.now + began.elapsed().min(LONGEST_NAP).as_nanos() as u64 * 1_000,
                    );
                }
            }
        }
        (
            stopped,
            machine
                .bus
                .world
                .header
                .bench
                .module(hd44780_model::Module::take_findings),
        )
    }
}
