//! `show`.

use std::{
    io::IsTerminal,
    path::PathBuf,
    time::{Duration, Instant},
};

use clap::Args;
use hd44780_model::{Bus, Line, Nanos, Rom, Screen};
use hil_console::{
    Exit, Problem, say, stop,
    terminal::{self, BAD, paint},
    warn,
};
use hil_files::vcd;
use hil_flags::{ModuleFlags, SimulationFlags};
use hil_image::Image;

use crate::{
    chips::{KINDS, Kind},
    cpu::{Machine, Pause},
    world::{Stimuli, Wiring},
};

/// Board time between two looks at the screen.
const FRAME: Nanos = Nanos::from_millis(40);
const UNATTENDED_TIME: Nanos = Nanos::from_millis(3_000);

/// Run your own firmware with the LCD on the pins that you name, and see its screen
#[derive(Debug, Args)]
#[command(after_help = "Examples:
  hil-virtual show firmware.elf --pins RS=PA9,E=PC7,D4=PB5,D5=PB4,D6=PB14,D7=PA8
  hil-virtual show temperature.elf --temperature 31 --expect 'Die temperature' --expect '₀ 31 °C'")]
pub struct Flags {
    /// An ELF file
    firmware: PathBuf,
    /// nucleo-g071rb, rp-pico or microbit. Without it, the one whose flash the file fits
    #[arg(long, value_name = "NAME")]
    board: Option<String>,
    /// Pins for RS, RW, E, E2, D0 to D7, SDA, SCL and POWER. RW is grounded if it is left out.
    /// Without this, the test firmware's pins
    #[arg(
        long,
        value_name = "LINE=PIN",
        value_delimiter = ',',
        alias = "pin",
        alias = "map"
    )]
    pins: Vec<String>,
    /// How much board time to run for. Without it, 3 s, or until Ctrl-C when only watching at a terminal
    #[arg(long, value_name = "TIME")]
    time: Option<Nanos>,
    /// A row that the screen must show at the end, from the top (repeatable). Other rows must be blank
    #[arg(
        long,
        value_name = "ROW",
        allow_hyphen_values = true,
        alias = "expect-screen"
    )]
    expect: Vec<String>,
    /// Save the final screen as .svg or .png
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
    /// Save the waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// The chip's die temperature
    #[arg(
        long,
        value_name = "CELSIUS",
        default_value = "25",
        allow_negative_numbers = true
    )]
    temperature: f64,
    /// A square wave on the Pico's edge counters
    #[arg(long, value_name = "HZ", default_value = "0")]
    frequency: u32,
    /// Print one JSON document, and nothing else, on standard output
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    module: ModuleFlags,
    #[command(flatten)]
    simulation: SimulationFlags,
}

impl Flags {
    fn image(&self) -> Result<(&'static Kind, Image), Problem> {
        let read = |kind: &'static Kind| {
            Image::read(&self.firmware, kind.board).map(|image| (kind, image))
        };
        match &self.board {
            Some(name) => read(Kind::find(name).map_err(|error| Problem::input(error, ""))?),
            None => KINDS
                .into_iter()
                .find_map(|kind| read(kind).ok())
                .map_or_else(|| read(KINDS[0]), Ok),
        }
    }

    fn wiring(&self, kind: &Kind) -> Result<Wiring, Problem> {
        let board = kind.board;
        if self.pins.is_empty() {
            let usual = Wiring::of(board, kind.first_pad);
            return Ok(Wiring {
                power: usual.power.filter(|_| !self.simulation.no_power_pin),
                ..usual
            });
        }
        let (mut wiring, mut used) = (Wiring::default(), Vec::new());
        for pair in &self.pins {
            let cure = format!(
                "write LINE=PIN, as in RS={}, with each line and pin once",
                board.lines[Line::Rs as usize].map_or("", |pin| pin.label)
            );
            let bad = || {
                Problem::input(
                    format!(
                        "--pins {pair} does not name a line and a free pin of {}",
                        board.name
                    ),
                    &cure,
                )
            };
            let upper = pair.to_uppercase();
            let (line, pin) = upper
                .split_once('=')
                .map(|(line, pin)| (line.trim(), pin.trim()))
                .ok_or_else(bad)?;
            let labelled = board
                .lines
                .into_iter()
                .flatten()
                .chain([board.power, board.sda, board.scl])
                .find(|it| it.label == pin);
            let pad = labelled
                .map(|it| kind.first_pad + it.number)
                .or_else(|| (kind.pad)(pin))
                .filter(|pad| !used.contains(pad))
                .ok_or_else(bad)?;
            used.push(pad);
            match line {
                "POWER" => wiring.power = Some(pad),
                "SDA" => wiring.sda = Some(pad),
                "SCL" => wiring.scl = Some(pad),
                "EN" => wiring.lines.push((Line::E, pad)),
                line => wiring.lines.push((line.parse().map_err(|_| bad())?, pad)),
            }
        }
        Ok(wiring)
    }
}

pub fn show(flags: &Flags) -> Result<Exit, Problem> {
    let (kind, image) = flags.image()?;
    let (wiring, mut spec) = (flags.wiring(kind)?, flags.simulation.spec(&flags.module)?);
    if flags.module.bus.is_none() && !flags.pins.is_empty() {
        let has = |line| wiring.lines.iter().any(|wire| wire.0 == line);
        spec.bus = if wiring.sda.is_some() {
            Bus::Pcf8574
        } else if has(Line::D0) {
            Bus::EightBit
        } else {
            Bus::FourBit
        };
    }
    let mut machine = Machine::new(kind, spec.clone(), wiring);
    let world = &mut machine.bus.world;
    for (address, bytes) in &image.segments {
        world.flash[(address - kind.board.flash.start) as usize..][..bytes.len()]
            .copy_from_slice(bytes);
    }
    world.stimuli = Stimuli {
        celsius: flags.temperature,
        hertz: flags.frequency,
    };
    let bench = world.header.bench.clone();
    flags.vcd.iter().for_each(|_| bench.record());
    machine.reset();

    let watching = !flags.json && std::io::stdout().is_terminal();
    let only_watching =
        watching && flags.expect.is_empty() && flags.picture.is_none() && flags.vcd.is_none();
    let stopped = run(
        &mut machine,
        flags.time.or((!only_watching).then_some(UNATTENDED_TIME)),
        watching,
    );

    let (screen, findings) = (
        bench.screen(),
        bench.module(hd44780_model::Module::take_findings),
    );
    flags
        .picture
        .as_ref()
        .map(|path| hil_files::write_picture(path, &screen.picture()))
        .transpose()?;
    flags
        .vcd
        .as_ref()
        .map(|path| hil_files::write(path, vcd::render(&spec, &bench.take_waveform())))
        .transpose()?;
    let as_expected = (!flags.expect.is_empty()).then(|| shows(&screen, &flags.expect));
    if flags.json {
        let finding = |it: &hd44780_model::Finding| serde_json::json!({ "code": it.code, "time_ns": it.time.0, "message": it.message });
        let findings: Vec<_> = findings.kept().iter().map(finding).collect();
        say!(
            "{:#}",
            serde_json::json!({ "format_version": 1, "screen": screen.rows(), "findings": findings, "as_expected": as_expected, "stopped": stopped })
        );
    } else {
        say!(
            "After {} on an emulated {}:\n{screen}",
            Nanos(machine.bus.world.now / 1_000),
            kind.board.name
        );
        terminal::say_findings(&findings);
        if as_expected == Some(false) {
            say!(
                "{}\n{}",
                paint(BAD, "The screen should have been:"),
                screen.clone().with_text(
                    &flags
                        .expect
                        .iter()
                        .map(|row| terminal::printable(row))
                        .collect::<Vec<_>>()
                )
            );
        }
    }
    match stopped {
        Some(why) => Err(Problem::rig(
            format!("the board stopped: {why}"),
            "docs/targets.md lists what is modelled",
        )),
        None if as_expected == Some(false) || !findings.kept().is_empty() => Ok(Exit::Failed),
        None => Ok(Exit::Passed),
    }
}

fn shows(screen: &Screen, expected: &[String]) -> bool {
    let rows = screen.rows();
    (0..rows.len().max(expected.len())).all(|row| {
        let [shown, wanted] =
            [&rows[..], expected].map(|rows| rows.get(row).map_or("", |text| text.trim_end()));
        shown.chars().count() == wanted.chars().count()
            && shown
                .chars()
                .zip(wanted.chars())
                .all(|(a, b)| Rom::looks_alike(a, b))
    })
}

/// Runs for a time, and gives the reason if the board stops sooner. While `watching`, it keeps to real time.
fn run(machine: &mut Machine, time: Option<Nanos>, watching: bool) -> Option<String> {
    let (began, end, mut drawn) = (
        Instant::now(),
        time.map_or(u64::MAX, |time| time.0.saturating_mul(1_000)),
        String::new(),
    );
    while machine.bus.world.now < end {
        if stop::requested() {
            return time.map(|_| "it was interrupted".into());
        }
        let until = end.min(machine.bus.world.now + FRAME.0 * 1_000);
        match machine.run(until) {
            Pause::Done => {}
            Pause::Listening(wake) => machine.bus.world.now = wake.min(until),
            Pause::WatchdogReset => warn!("The watchdog reset the chip."),
            Pause::Halted => {
                return Some("the image has no vector table at the start of flash".into());
            }
            Pause::Stopped(why) => return Some(why),
        }
        machine.bus.world.serial.outgoing.clear();
        if watching {
            let picture = machine
                .bus
                .world
                .header
                .bench
                .screen()
                .picture()
                .terminal(terminal::has_colour());
            if picture != drawn {
                let up = if drawn.is_empty() {
                    String::new()
                } else {
                    format!("\x1b[{}A\x1b[J", drawn.lines().count())
                };
                // Not through `say`, which would drop the cursor movement along with the colour.
                let _ = std::io::Write::write_all(
                    &mut std::io::stdout(),
                    format!("\x1b[?7l{up}{picture}\x1b[?7h").as_bytes(),
                );
                drawn = picture;
            }
            std::thread::sleep(
                Duration::from_nanos(machine.bus.world.now / 1_000).saturating_sub(began.elapsed()),
            );
        }
    }
    None
}
