//! The rack file: read as written, then checked into benches.

use std::{
    collections::{BTreeMap, HashMap},
    path::{Path, PathBuf},
};

use hd44780_model::{Bus, Geometry, ParseError, Rom, Spec};
use hil_console::Problem;
use schemars::JsonSchema;
use serde::Deserialize;
use toml::Spanned;

use super::{Attached, Bench, Label, Site};
use crate::bench::{Target, link::Address, simulator};

pub const FORMAT_VERSION: u32 = 1;
const MAX_BENCHES: usize = 256;

/// The benches of one host.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[schemars(title = "hil-runner rack")]
pub struct RackFile {
    /// 1, if given.
    format_version: Option<u32>,
    #[serde(default)]
    bench: Vec<BenchEntry>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
struct BenchEntry {
    /// Unique in the rack.
    #[schemars(with = "String")]
    name: Spanned<String>,
    /// nucleo-g071rb, rp-pico, microbit, linux, or sim for a served bench.
    #[schemars(with = "String")]
    board: Spanned<String>,
    /// A probe-rs selector, VID:PID:SERIAL. Without it the board is not flashed.
    #[schemars(with = "Option<String>")]
    probe: Option<Spanned<String>>,
    /// A device path, usb:VID:PID:SERIAL, tcp://host:port, rfc2217://host:port, exec:COMMAND or labgrid.
    #[schemars(with = "String")]
    serial: Spanned<String>,
    /// 115200 unless given.
    baud: Option<std::num::NonZeroU32>,
    /// 4bit unless given.
    #[serde(default)]
    #[schemars(with = "String")]
    bus: Bus,
    /// The backpack's I2C address.
    #[schemars(with = "Option<Scalar>")]
    address: Option<Spanned<Scalar>>,
    /// RW is grounded.
    #[serde(default)]
    write_only: bool,
    /// An image to use in place of the usual one.
    firmware: Option<PathBuf>,
    /// A command and its arguments that power-cycle the board.
    #[schemars(with = "Option<Vec<String>>")]
    power: Option<Spanned<Vec<String>>>,
    /// A labgrid place to hold during the run.
    place: Option<String>,
    /// Marks the bench as simulated in reports.
    #[serde(default)]
    emulated: bool,
    /// Scenario names, each with the reason why its mismatches do not fail the run.
    #[serde(default)]
    #[schemars(with = "BTreeMap<String, String>")]
    quarantine: BTreeMap<String, Spanned<String>>,
    module: ModuleEntry,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct ModuleEntry {
    #[schemars(with = "String")]
    geometry: Geometry,
    /// A built-in profile, or a .toml file.
    #[schemars(with = "Option<String>")]
    controller: Option<Spanned<String>>,
    #[serde(default)]
    #[schemars(with = "String")]
    rom: Rom,
    /// 5 or 3.3.
    #[schemars(with = "Option<Scalar>")]
    supply: Option<Spanned<Scalar>>,
    vendor: Option<Scalar>,
    part: Option<Scalar>,
    lot: Option<Scalar>,
}

/// Text that people may leave the quotes off.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(
    untagged,
    expecting = "expected text or a number; put the value in quotes"
)]
enum Scalar {
    Text(String),
    Whole(i64),
    Number(f64),
}

impl Scalar {
    fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Whole(number) => number.to_string(),
            Self::Number(number) => number.to_string(),
        }
    }
}

pub fn load(path: &Path) -> Result<Vec<Bench>, Problem> {
    let (file, text): (RackFile, _) = hil_files::read_toml(path)?;
    hil_files::check_version(path, file.format_version, FORMAT_VERSION)?;
    if !(1..=MAX_BENCHES).contains(&file.bench.len()) {
        let message = format!(
            "has {} benches, and the limit is 1 to {MAX_BENCHES}",
            file.bench.len()
        );
        return Err(Problem::in_file(
            path,
            message,
            "give each bench a [[bench]] table",
        ));
    }
    let absolute =
        std::path::absolute(path).map_err(|error| hil_files::unreadable(path, &error))?;
    let mut reader = Reader {
        path,
        text: &text,
        folder: absolute.parent().unwrap_or(path),
        taken: HashMap::new(),
    };
    file.bench
        .into_iter()
        .map(|entry| reader.bench(entry))
        .collect()
}

struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
    folder: &'a Path,
    /// The bench that has each name, port, probe and place.
    taken: HashMap<(&'static str, String), String>,
}

impl Reader<'_> {
    fn bad<T>(&self, value: &Spanned<T>, error: impl ToString) -> Problem {
        let error = error.to_string();
        let (message, cure) = error.split_once("; ").unwrap_or((&error, ""));
        Problem::at(self.path, self.text, value.span(), message, cure)
    }

    fn take(
        &mut self,
        bench: &str,
        what: &'static str,
        key: String,
        at: &Spanned<String>,
    ) -> Result<(), Problem> {
        match self.taken.insert((what, key), bench.into()) {
            Some(other) => Err(self.bad(
                at,
                format!("bench `{other}` already has this {what}; give each bench its own"),
            )),
            None => Ok(()),
        }
    }

    fn bench(&mut self, entry: BenchEntry) -> Result<Bench, Problem> {
        let name = entry.name.get_ref().trim().to_owned();
        if name.is_empty() {
            return Err(self.bad(&entry.name, "the name is empty; give one, such as \"a1\""));
        }
        self.take(&name, "name", name.clone(), &entry.name)?;
        if let Some(reason) = entry
            .quarantine
            .values()
            .find(|reason| reason.get_ref().trim().is_empty())
        {
            return Err(self.bad(
                reason,
                "a quarantine needs a reason; say why this case may fail",
            ));
        }
        let address = entry.address.as_ref().map(|it| {
            hil_flags::parse_address(&it.get_ref().text()).map_err(|error| self.bad(it, error))
        });
        let [vendor, part, lot] = [&entry.module.vendor, &entry.module.part, &entry.module.lot]
            .map(|it| it.as_ref().map(Scalar::text));
        Ok(Bench {
            target: Target::new(
                &self.module(&entry)?,
                address.transpose()?,
                entry.write_only,
            ),
            label: Label { vendor, part, lot },
            site: Site::Attached(self.attached(&name, &entry)?),
            quarantine: entry
                .quarantine
                .into_iter()
                .map(|(scenario, reason)| (scenario, reason.into_inner()))
                .collect(),
            flags: vec![
                "--rack".into(),
                self.path.display().to_string(),
                "--bench".into(),
                name.clone(),
            ],
            name,
        })
    }

    fn module(&self, entry: &BenchEntry) -> Result<Spec, Problem> {
        let module = &entry.module;
        let mut spec = Spec::with(|spec| {
            (spec.geometry, spec.rom, spec.bus) = (module.geometry, module.rom, entry.bus)
        });
        if let Some(name) = &module.controller {
            spec.profile = hil_flags::load_profile(name.get_ref(), self.folder).map_err(
                |error| match error {
                    hil_flags::ProfileError::UnknownName(error) => self.bad(name, error),
                    hil_flags::ProfileError::BadFile(problem) => problem,
                },
            )?;
        }
        if let Some(volts) = &module.supply {
            spec.supply = hil_flags::parse_supply(&volts.get_ref().text())
                .map_err(|error| self.bad(volts, error))?;
        }
        Ok(spec)
    }

    fn attached(&mut self, name: &str, entry: &BenchEntry) -> Result<Attached, Problem> {
        let board_name = entry.board.get_ref().trim();
        let board = hil_boards::find(board_name);
        if board.is_none() && !board_name.eq_ignore_ascii_case(simulator::BOARD_NAME) {
            let known: Vec<_> = hil_boards::ALL
                .iter()
                .map(|board| board.name)
                .chain([simulator::BOARD_NAME])
                .collect();
            return Err(self.bad(
                &entry.board,
                ParseError::unknown("board", board_name, &known),
            ));
        }
        let serial = match entry
            .serial
            .get_ref()
            .parse()
            .map_err(|error| self.bad(&entry.serial, error))?
        {
            Address::Device(path) => Address::Device(self.folder.join(path)),
            Address::Exec(command, _) => Address::Exec(command, self.folder.into()),
            Address::Labgrid if entry.place.is_none() => {
                return Err(self.bad(&entry.serial, "no place is named; add `place = \"NAME\"`"));
            }
            other => other,
        };
        if serial != Address::Labgrid {
            self.take(name, "serial port", serial.identity(), &entry.serial)?;
        }
        if let Some(place) = &entry.place {
            self.take(name, "labgrid place", place.clone(), &entry.name)?;
        }
        let probe = entry
            .probe
            .as_ref()
            .map(|probe| self.probe(name, probe, board.and_then(|it| it.chip).is_some()))
            .transpose()?;
        if let Some(power) = entry
            .power
            .as_ref()
            .filter(|power| power.get_ref().is_empty())
        {
            return Err(self.bad(
                power,
                "the power command is empty; list the program and its arguments",
            ));
        }
        Ok(Attached {
            board,
            serial,
            baud: entry.baud.map_or(hil_boards::BAUD, u32::from),
            probe,
            firmware: entry.firmware.as_ref().map(|path| self.folder.join(path)),
            power: entry.power.clone().map(Spanned::into_inner),
            place: entry.place.clone(),
            emulated: entry.emulated,
            folder: self.folder.into(),
        })
    }

    fn probe(
        &mut self,
        name: &str,
        probe: &Spanned<String>,
        flashable: bool,
    ) -> Result<String, Problem> {
        let text = probe.get_ref().trim();
        if !flashable {
            return Err(self.bad(probe, "this kind of board is not flashed; remove `probe`"));
        }
        let selector: probe_rs::probe::DebugProbeSelector = text.parse().map_err(|_| {
            self.bad(probe, "this is not a probe selector; write VID:PID:SERIAL in hex, as `hil-runner discover` shows")
        })?;
        self.take(name, "probe", selector.to_string(), probe)?;
        Ok(text.into())
    }
}
