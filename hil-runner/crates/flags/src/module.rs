//! The flags that say what a module is.

use std::path::Path;

use clap::Args;
use hd44780_model::{Bus, Geometry, Kilohertz, Profile, Rom, Spec, Supply};
use hil_console::Problem;

use crate::{HEADING, ProfileError, load_profile, parse_supply};

/// What a module is.
#[derive(Debug, Clone, Args)]
#[group(id = "module", multiple = true)]
pub struct ModuleFlags {
    #[arg(long, help_heading = HEADING, default_value = "16x2", help = geometry_help())]
    pub geometry: Geometry,
    /// 4bit (the default), 8bit, pcf8574, pcf8574-mjkdz, pcf8574-lcm1602, pcf8574-lcdxio, or a
    /// write-only mcp23008
    #[arg(long, help_heading = HEADING)]
    pub bus: Option<Bus>,
    #[arg(long, help_heading = HEADING, default_value = "hd44780u", help = controller_help())]
    pub controller: String,
    #[arg(long, help_heading = HEADING, default_value = "a00", help = rom_help())]
    pub rom: Rom,
    /// Volts: 5 or 3.3
    #[arg(long, help_heading = HEADING, default_value = "5", value_parser = parse_supply)]
    pub supply: Supply,
    /// The module's oscillator
    #[arg(long, help_heading = HEADING, value_name = "KHZ", default_value = "270")]
    pub fosc: Kilohertz,
}

impl ModuleFlags {
    /// A healthy module.
    pub fn spec(&self) -> Result<Spec, Problem> {
        let mut spec = Spec::default();
        spec.profile = self.profile()?;
        spec.geometry = self.geometry;
        spec.bus = self.bus.unwrap_or_default();
        spec.rom = self.rom;
        spec.supply = self.supply;
        spec.fosc = self.fosc;
        Ok(spec)
    }

    fn profile(&self) -> Result<Profile, Problem> {
        match load_profile(&self.controller, Path::new("")) {
            Ok(profile) => Ok(profile),
            Err(ProfileError::BadFile(problem)) => Err(problem),
            Err(ProfileError::UnknownName(error)) => Err(Problem::input(
                format!("--controller: {error}"),
                "or give a .toml file",
            )),
        }
    }
}

fn geometry_help() -> String {
    let names: Vec<_> = Geometry::ALL.iter().copied().map(Geometry::name).collect();
    format!("The glass: {}", one_of(&names))
}

fn controller_help() -> String {
    let mut names = Vec::new();
    for profile in Profile::built_in() {
        names.push(profile.name.as_str());
    }
    format!("{}, or a profile's .toml file", names.join(", "))
}

fn rom_help() -> String {
    let names: Vec<_> = Rom::ALL.iter().copied().map(Rom::name).collect();
    format!("The character ROM: {}", one_of(&names))
}

/// `a, b or c`.
fn one_of(names: &[&str]) -> String {
    match names {
        [] | [_] => names.concat(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}
