//! `hil-virtual show`: a user's own firmware, and the screen that it makes.

mod live_view;
mod outcome;
mod pins;
mod run;

use std::{io::IsTerminal, path::PathBuf};

use clap::Args;
use hd44780_model::{Bench, Module, Nanos, Screen, Spec};
use hil_console::{Exit, Problem};
use hil_files::vcd;
use hil_flags::{ModuleFlags, SimulationFlags};
use hil_image::Image;

use live_view::LiveView;
use outcome::{Outcome, ScreenCheck};

use crate::{
    boards::{self, EmulatedBoard},
    cpu::Machine,
    world::{Stimuli, Wiring, to_nanos},
};

const DEFAULT_TIME: Nanos = Nanos::from_millis(3_000);

/// Run your own firmware with the LCD on the pins that you name, and see its screen
#[derive(Debug, Args)]
#[command(after_help = "Examples:
  hil-virtual show firmware.elf --pins RS=PA9,E=PC7,D4=PB5,D5=PB4,D6=PB14,D7=PA8
  hil-virtual show temperature.elf --temperature 31 --expect 'Die temperature' --expect '₀ 31 °C'")]
pub struct Flags {
    /// An ELF file
    firmware: PathBuf,
    #[arg(
        long,
        help = format!(
            "{}. Without it, the one whose flash the file fits",
            boards::names_in_words()
        ),
        value_name = "NAME"
    )]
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
    /// How much board time to run for.
    /// Without it, 3 s, or until Ctrl-C when only watching at a terminal
    #[arg(long, value_name = "TIME")]
    time: Option<Nanos>,
    /// A row that the screen must show at the end, from the top (repeatable).
    /// Other rows must be blank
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

/// An image, and the board that it runs on.
struct Firmware {
    emulated: &'static EmulatedBoard,
    image: Image,
}

pub fn show(flags: &Flags) -> Result<Exit, Problem> {
    let firmware = flags.read_firmware()?;
    let wiring = flags.wiring(firmware.emulated)?;
    let spec = flags.spec(&wiring)?;
    let mut machine = flags.start_machine(&firmware, spec.clone(), wiring);

    let live_view = flags.draws_live().then(LiveView::start);
    let ending = run::run(&mut machine, flags.time_limit(), live_view);

    let bench = &machine.bus.world.header.bench;
    let screen = bench.screen();
    let findings = bench.module(Module::take_findings);
    flags.save_files(&screen, &spec, bench)?;
    let outcome = Outcome {
        board_name: firmware.emulated.name(),
        board_time: to_nanos(machine.bus.world.now),
        screen_check: ScreenCheck::of(&screen, &flags.expect),
        screen,
        findings,
        early_end: ending.err(),
    };
    if flags.json {
        outcome.print_json();
    } else {
        outcome.print_text();
    }
    outcome.exit()
}

impl Flags {
    fn read_firmware(&self) -> Result<Firmware, Problem> {
        if let Some(name) = &self.board {
            let emulated = boards::find(name).map_err(|error| Problem::input(error, ""))?;
            return self.read_firmware_for(emulated);
        }
        for emulated in &boards::ALL {
            if let Ok(firmware) = self.read_firmware_for(emulated) {
                return Ok(firmware);
            }
        }
        // It fits no board, and the user is told why not for one of them.
        self.read_firmware_for(boards::DEFAULT)
    }

    fn read_firmware_for(&self, emulated: &'static EmulatedBoard) -> Result<Firmware, Problem> {
        let image = Image::read(&self.firmware, emulated.board)?;
        Ok(Firmware { emulated, image })
    }

    fn wiring(&self, emulated: &EmulatedBoard) -> Result<Wiring, Problem> {
        if self.pins.is_empty() {
            return Ok(super::usual_wiring(emulated, &self.simulation));
        }
        pins::parse(&self.pins, emulated)
    }

    fn spec(&self, wiring: &Wiring) -> Result<Spec, Problem> {
        let mut spec = self.simulation.spec(&self.module)?;
        if self.module.bus.is_none() && !self.pins.is_empty() {
            spec.bus = pins::implied_bus(wiring);
        }
        Ok(spec)
    }

    fn start_machine(&self, firmware: &Firmware, spec: Spec, wiring: Wiring) -> Machine {
        let mut machine = Machine::new(firmware.emulated, spec, wiring);
        for (address, bytes) in &firmware.image.segments {
            machine.bus.preload_flash(*address, bytes);
        }
        machine.bus.world.stimuli = Stimuli {
            celsius: self.temperature,
            hertz: self.frequency,
        };
        if self.vcd.is_some() {
            machine.bus.world.header.bench.record();
        }
        machine.reset();
        machine
    }

    fn draws_live(&self) -> bool {
        !self.json && std::io::stdout().is_terminal()
    }

    /// There is none for a user who only watches.
    fn time_limit(&self) -> Option<Nanos> {
        let wants_result = !self.expect.is_empty() || self.picture.is_some() || self.vcd.is_some();
        let only_watches = self.draws_live() && !wants_result;
        match self.time {
            Some(time) => Some(time),
            None if only_watches => None,
            None => Some(DEFAULT_TIME),
        }
    }

    fn save_files(&self, screen: &Screen, spec: &Spec, bench: &Bench) -> Result<(), Problem> {
        if let Some(path) = &self.picture {
            hil_files::write_picture(path, &screen.picture())?;
        }
        if let Some(path) = &self.vcd {
            hil_files::write(path, vcd::render(spec, &bench.take_waveform()))?;
        }
        Ok(())
    }
}
