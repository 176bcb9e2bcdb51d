//! The flags that describe a module.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

use std::path::Path;

use clap::Args;
use hd44780_model::{
    Bus, Fault, Geometry, Kilohertz, Line, ParseError, Profile, Rom, Spec, Supply,
};

use hil_console::Problem;

const HEADING: &str = "Module";

/// What a module is.
#[derive(Debug, Clone, Args)]
#[group(id = "module", multiple = true)]
pub struct ModuleFlags {
    /// The glass: 16x2, 8x1, 8x2, 16x1, 16x1-split, 16x4, 20x2, 20x4, 24x2, 40x2 or 40x4
    #[arg(long, help_heading = HEADING, default_value = "16x2")]
    pub geometry: Geometry,
    /// 4bit (the default), 8bit, pcf8574, pcf8574-mjkdz, pcf8574-lcm1602, pcf8574-lcdxio, or a write-only mcp23008
    #[arg(long, help_heading = HEADING)]
    pub bus: Option<Bus>,
    /// hd44780u, st7066u, ks0066u, splc780d, ws0010, ks0073, us2066, or a profile's .toml file
    #[arg(long, help_heading = HEADING, default_value = "hd44780u")]
    pub controller: String,
    /// The character ROM: a00, a02, cyrillic or western
    #[arg(long, help_heading = HEADING, default_value = "a00")]
    pub rom: Rom,
    /// Volts: 5 or 3.3
    #[arg(long, help_heading = HEADING, default_value = "5", value_parser = parse_supply)]
    pub supply: Supply,
    /// The module's oscillator
    #[arg(long, help_heading = HEADING, value_name = "KHZ", default_value = "270")]
    pub fosc: Kilohertz,
}

/// What is wrong with a simulated module.
#[derive(Debug, Clone, Args)]
#[group(id = "simulation", multiple = true)]
pub struct SimulationFlags {
    /// Plant a fault, such as stuck-low:D5, swap:D5:D6, rw-grounded or ddram-bit:0x45:3:0 (repeatable)
    #[arg(long, help_heading = HEADING)]
    pub fault: Vec<Fault>,
    /// Seeds the junk in whatever the datasheet leaves unspecified
    #[arg(long, help_heading = HEADING, value_name = "N", default_value = "1")]
    pub junk_seed: u64,
    /// Leave the module's supply unswitched
    #[arg(long, help_heading = HEADING)]
    pub no_power_pin: bool,
}

impl ModuleFlags {
    /// A healthy module.
    pub fn spec(&self) -> Result<Spec, Problem> {
        let profile = load_profile(&self.controller, Path::new(""))?;
        let profile = profile.map_err(|error| {
            Problem::input(format!("--controller: {error}"), "or give a .toml file")
        })?;
        Ok(Spec::with(|spec| {
            (spec.profile, spec.geometry, spec.bus) =
                (profile, self.geometry, self.bus.unwrap_or_default());
            (spec.rom, spec.supply, spec.fosc) = (self.rom, self.supply, self.fosc);
        }))
    }
}

impl SimulationFlags {
    /// The module with its faults and junk. A fault that could have no effect is refused, since a pass would mislead.
    pub fn spec(&self, module: &ModuleFlags) -> Result<Spec, Problem> {
        let spec = module.spec()?;
        let one_chip = spec.geometry.controllers() == 1;
        let expander = |bus: Bus| bus.backpack().map(|backpack| backpack.expander());
        for fault in &self.fault {
            let cure = match *fault {
                Fault::StuckBit(_, 0x80.., ..) if one_chip => "only a 40x4 has addresses from 0x80",
                Fault::Alias(_, a, b) | Fault::Coupling(_, a, b, _)
                    if (a ^ b) >= 0x80 || a >= 0x80 && one_chip =>
                {
                    "both addresses must be in one controller that the module has"
                }
                Fault::StuckLow(Line::E2) | Fault::StuckHigh(Line::E2) | Fault::Open(Line::E2)
                    if one_chip =>
                {
                    "only a 40x4 has E2"
                }
                Fault::BackpackAddress(_) if expander(spec.bus).is_none() => "add --bus pcf8574",
                Fault::BackpackMap(bus) if expander(spec.bus).and(expander(bus)).is_none() => {
                    "both it and --bus must be backpacks"
                }
                _ => continue,
            };
            return Err(Problem::input(
                format!("--fault {fault} does not fit this module"),
                cure,
            ));
        }
        Ok(spec
            .but(|spec| (spec.faults, spec.junk_seed) = (self.fault.clone(), Some(self.junk_seed))))
    }
}

/// A built-in profile by name, or one from a `.toml` file under `folder`. The inner error is an unknown name.
pub fn load_profile(name: &str, folder: &Path) -> Result<Result<Profile, ParseError>, Problem> {
    if name.to_lowercase().ends_with(".toml") || name.contains('/') {
        return hil_files::read_toml(&folder.join(name)).map(|(profile, _)| Ok(profile));
    }
    Ok(name.parse())
}

/// Takes `5`, `5.0`, `3,3 V` and the like.
pub fn parse_supply(text: &str) -> Result<Supply, ParseError> {
    let volts = text
        .trim()
        .trim_end_matches(['v', 'V'])
        .trim()
        .replace([',', 'v', 'V'], ".");
    volts
        .parse::<f64>()
        .map_or(volts, |volts| volts.to_string())
        .parse()
}

/// Takes a 7-bit I2C address, in hex or decimal.
pub fn parse_address(text: &str) -> Result<u8, ParseError> {
    let lower = text.trim().to_lowercase();
    let address = lower
        .strip_prefix("0x")
        .map_or_else(|| lower.parse(), |hex| u8::from_str_radix(hex, 16));
    let bad = || {
        ParseError::new(
            format!("`{text}` is not an I2C address"),
            "give 0x08 to 0x77, such as 0x27",
        )
    };
    address
        .ok()
        .filter(|address| (0x08..=0x77).contains(address))
        .ok_or_else(bad)
}
