//! The flags that choose benches.

use std::path::PathBuf;

use clap::Args;
use hd44780_model::{ParseError, Spec};
use hil_console::{Problem, terminal::printable};
use hil_flags::{ModuleFlags, SimulationFlags};

use crate::{
    bench::{Bench, Claim, Progress, Recording, Site, Target, link::Session, rack, simulated},
    outcome::{Label, RigFault},
    report::BenchRecord,
};

#[derive(Debug, Args)]
pub struct BenchFlags {
    /// The rack file. Without one there is a single simulated bench, as the module flags describe it
    #[arg(long, value_name = "FILE", conflicts_with_all = ["module", "simulation"])]
    rack: Option<PathBuf>,
    /// Use only this bench of the rack (repeatable)
    #[arg(long, value_name = "NAME")]
    bench: Vec<String>,
    #[command(flatten)]
    module: ModuleFlags,
    #[command(flatten)]
    simulation: SimulationFlags,
}

impl BenchFlags {
    pub fn all(&self) -> Result<Vec<Bench>, Problem> {
        narrow(
            self.rack
                .as_deref()
                .map_or_else(|| self.simulated().map(|bench| vec![bench]), rack::load)?,
            &self.bench,
        )
    }

    pub fn one(&self) -> Result<Bench, Problem> {
        <[Bench; 1]>::try_from(self.all()?)
            .map(|[bench]| bench)
            .map_err(|benches| {
                let names: Vec<_> = benches.iter().map(|bench| bench.name.as_str()).collect();
                Problem::input(
                    "this command works on one bench",
                    format!("give --bench with one of {}", names.join(", ")),
                )
            })
    }

    fn simulated(&self) -> Result<Bench, Problem> {
        let (module, usual) = (self.simulation.spec(&self.module)?, Spec::default());
        let described = [
            (
                "--geometry",
                module.geometry.to_string(),
                usual.geometry.to_string(),
            ),
            ("--bus", module.bus.to_string(), usual.bus.to_string()),
            (
                "--controller",
                self.module.controller.clone(),
                usual.profile.name,
            ),
            ("--rom", module.rom.to_string(), usual.rom.to_string()),
            (
                "--supply",
                module.supply.to_string(),
                usual.supply.to_string(),
            ),
            (
                "--fosc",
                module.fosc.0.to_string(),
                usual.fosc.0.to_string(),
            ),
            (
                "--junk-seed",
                self.simulation.junk_seed.to_string(),
                "1".into(),
            ),
        ];
        let changed = described
            .into_iter()
            .filter(|(_, value, usual)| value != usual)
            .map(|(flag, value, _)| (flag, value));
        let pairs = changed.chain(
            module
                .faults
                .iter()
                .map(|fault| ("--fault", fault.to_string())),
        );
        let flags = pairs
            .flat_map(|(flag, value)| [flag.into(), value])
            .chain(
                self.simulation
                    .no_power_pin
                    .then(|| "--no-power-pin".into()),
            )
            .collect();
        Ok(Bench {
            name: simulated::BOARD_NAME.into(),
            target: Target::new(&module, None, crate::bench::Access::ReadWrite),
            label: Label::default(),
            site: Site::InProcess {
                module,
                power_pin: power_pin(&self.simulation),
            },
            quarantine: Default::default(),
            flags,
        })
    }
}

pub fn power_pin(flags: &SimulationFlags) -> crate::bench::PowerPin {
    if flags.no_power_pin {
        crate::bench::PowerPin::Absent
    } else {
        crate::bench::PowerPin::Present
    }
}

/// Keeps the benches that are named, or all if none is, and checks their firmware.
pub fn narrow(mut benches: Vec<Bench>, names: &[String]) -> Result<Vec<Bench>, Problem> {
    let known: Vec<_> = benches.iter().map(|bench| bench.name.as_str()).collect();
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        return Err(Problem::input(
            ParseError::unknown("bench", name, &known),
            "",
        ));
    }
    benches.retain(|bench| names.is_empty() || names.contains(&bench.name));
    benches
        .iter()
        .try_for_each(Bench::check_firmware)
        .map(|()| benches)
}

/// Connects to one bench, with the ladder of cures, and notes in `record` what that took.
pub fn connect<'a>(
    bench: &'a Bench,
    record: &mut BenchRecord,
) -> Result<(Claim<'a>, Session), RigFault> {
    hil_console::stop::catch_signals();
    let (mut claim, flashed) = (
        Claim::new(bench, Recording::Off)?,
        std::cell::Cell::new(false),
    );
    let tell = |progress: Progress<'_>| match progress {
        Progress::Flashed => flashed.set(true),
        Progress::Climbing(rung, fault) => {
            hil_console::warn!(
                "{}: {rung}, after: {}",
                printable(&bench.name),
                printable(&fault.to_string())
            )
        }
    };
    let session = claim.connect(&tell, Ok)?;
    (record.flashed, record.build) = (
        flashed.get(),
        bench
            .board()
            .and_then(|board| board.chip)
            .map(|_| session.identity.build_id()),
    );
    Ok((claim, session))
}
