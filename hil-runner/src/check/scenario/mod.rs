//! Scenarios: reading them, and deciding which modules they suit.

mod step;

use std::{
    fs,
    path::{Path, PathBuf},
};

use hd44780_model::{Bus, Geometry, Kilohertz, Profile, Spec};
use hil_console::Problem;
use schemars::JsonSchema;
use serde::Deserialize;
pub use step::{Bytes, Pacing, Screens, Span, Step};
use toml::Spanned;

pub const FORMAT_VERSION: u32 = 1;
pub const MAX_STEPS: usize = 100_000;
/// The most transfers that one scenario may make, read-backs included.
const MAX_TRANSFERS: usize = 5_000_000;

static BUILT_IN: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/scenarios");

/// A script for a module, and what it should show.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[schemars(title = "hil-runner scenario")]
pub struct ScenarioFile {
    /// 1, if given.
    format_version: Option<u32>,
    /// One line for people.
    #[serde(default)]
    description: String,
    /// Words for `--tag`.
    #[serde(default)]
    tags: Vec<String>,
    /// Other glass skips the scenario.
    #[schemars(with = "Option<Vec<String>>")]
    geometries: Option<Vec<Geometry>>,
    /// Other buses skip the scenario.
    #[schemars(with = "Option<Vec<String>>")]
    buses: Option<Vec<Bus>>,
    /// Other controllers skip the scenario. A profile of your own counts as the one that it is based on.
    #[schemars(with = "Option<Vec<String>>")]
    controllers: Option<Vec<Family>>,
    /// Other ROMs skip the scenario.
    #[schemars(with = "Option<Vec<String>>")]
    roms: Option<Vec<hd44780_model::Rom>>,
    /// The line mode that the glass must use: 1, 2 or 4.
    #[schemars(with = "Option<u8>")]
    lines: Option<Spanned<u8>>,
    /// kHz. A module that is measured slower skips the scenario.
    #[schemars(with = "Option<f64>")]
    min_fosc: Option<Kilohertz>,
    #[schemars(with = "Vec<Step>")]
    steps: Spanned<Vec<Spanned<Step>>>,
}

/// The name of a built-in profile.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
struct Family(String);

impl TryFrom<String> for Family {
    type Error = hd44780_model::ParseError;

    fn try_from(name: String) -> Result<Self, Self::Error> {
        name.parse().map(|profile: Profile| Self(profile.name))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Scenario {
    pub name: String,
    /// Absent for a built-in one.
    pub path: Option<PathBuf>,
    pub description: String,
    pub tags: Vec<String>,
    pub min_fosc: Option<Kilohertz>,
    pub steps: Vec<Step>,
    /// The line of each step.
    lines: Vec<usize>,
    /// For each kind of restriction, the names that it allows.
    restrictions: Vec<(Restriction, Vec<String>)>,
}

#[derive(Debug, Clone, Copy)]
enum Restriction {
    Geometry,
    Bus,
    Controller,
    Rom,
    Lines,
}

impl Scenario {
    pub fn from_steps(steps: Vec<Step>) -> Self {
        Self {
            steps,
            ..Self::default()
        }
    }

    pub fn built_in() -> Result<Vec<Self>, Problem> {
        let parse = |file: &include_dir::File<'_>| {
            Self::parse(file.path(), file.contents_utf8().unwrap_or_default())
        };
        BUILT_IN.files().map(parse).collect()
    }

    /// Reads files, and the `.toml` files in folders. With no paths, gives the built-in scenarios.
    pub fn load_all(paths: &[PathBuf]) -> Result<Vec<Self>, Problem> {
        if paths.is_empty() {
            return Self::built_in();
        }
        let files = files_in(paths)?;
        let mut seen = std::collections::HashMap::new();
        let mut scenarios = Vec::new();
        for path in &files {
            let scenario = Self::load(path)?;
            match seen.insert(scenario.name.clone(), path) {
                None => scenarios.push(scenario),
                Some(other) if other.canonicalize().ok() == path.canonicalize().ok() => {}
                Some(other) => {
                    let message = format!(
                        "has the same name as {}, so reports could not tell them apart",
                        other.display()
                    );
                    return Err(Problem::in_file(path, message, "rename one of them"));
                }
            }
        }
        Ok(scenarios)
    }

    pub fn load(path: &Path) -> Result<Self, Problem> {
        Ok(Self {
            path: Some(path.into()),
            ..Self::parse(
                path,
                &hil_files::read_text(path, hil_files::MAX_TEXT_BYTES)?,
            )?
        })
    }

    pub fn parse(path: &Path, text: &str) -> Result<Self, Problem> {
        let file: ScenarioFile = hil_files::parse_toml(path, text)?;
        hil_files::check_version(path, file.format_version, FORMAT_VERSION)?;
        let at =
            |span, (message, cure): (String, &str)| Problem::at(path, text, span, message, cure);
        let steps = file.steps.get_ref();
        steps.iter().try_for_each(|step| {
            step.get_ref()
                .check()
                .map_err(|error| at(step.span(), error))
        })?;
        if steps.is_empty() {
            return Err(at(
                file.steps.span(),
                ("there are no steps".into(), "add some, such as \"init\""),
            ));
        } else if steps.len() > MAX_STEPS
            || steps
                .iter()
                .map(|step| step.get_ref().transfers())
                .sum::<usize>()
                > MAX_TRANSFERS
        {
            let message =
                format!("it is past the limit of {MAX_STEPS} steps or {MAX_TRANSFERS} transfers");
            return Err(Problem::in_file(
                path,
                message,
                "split it into several scenarios",
            ));
        } else if let Some(lines) = file
            .lines
            .as_ref()
            .filter(|lines| ![1, 2, 4].contains(lines.get_ref()))
        {
            return Err(at(
                lines.span(),
                ("there is no such line mode".into(), "give 1, 2 or 4"),
            ));
        }
        fn names<T>(list: Option<Vec<T>>, name: impl Fn(&T) -> String) -> Option<Vec<String>> {
            list.map(|list| list.iter().map(name).collect())
        }
        let restrictions = [
            (
                Restriction::Geometry,
                names(file.geometries, Geometry::to_string),
            ),
            (Restriction::Bus, names(file.buses, Bus::to_string)),
            (
                Restriction::Controller,
                names(file.controllers, |family| family.0.clone()),
            ),
            (Restriction::Rom, names(file.roms, ToString::to_string)),
            (
                Restriction::Lines,
                file.lines.map(|lines| vec![lines.get_ref().to_string()]),
            ),
        ];
        let per_geometry = steps.iter().filter_map(|step| match step.get_ref() {
            Step::ExpectScreen(Screens::ByGeometry(screens)) => Some((
                Restriction::Geometry,
                screens.keys().map(Geometry::to_string).collect(),
            )),
            _ => None,
        });
        let newlines: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
        Ok(Self {
            name: path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            path: None,
            description: file.description,
            tags: file.tags,
            min_fosc: file.min_fosc,
            restrictions: restrictions
                .into_iter()
                .filter_map(|(kind, list)| Some((kind, list?)))
                .chain(per_geometry)
                .collect(),
            lines: steps
                .iter()
                .map(|step| 1 + newlines.partition_point(|at| *at < step.span().start))
                .collect(),
            steps: file
                .steps
                .into_inner()
                .into_iter()
                .map(Spanned::into_inner)
                .collect(),
        })
    }

    /// The text of a scenario file for this module.
    pub fn write(description: &str, spec: &Spec, steps: &[Step]) -> String {
        let steps: String = steps.iter().map(|step| format!("  {step},\n")).collect();
        let (description, geometry) = (step::quoted(description), spec.geometry);
        format!(
            "format-version = {FORMAT_VERSION}\ndescription = {description}\ngeometries = [\"{geometry}\"]\nsteps = [\n{steps}]\n"
        )
    }

    pub fn file(&self) -> PathBuf {
        self.path
            .clone()
            .unwrap_or_else(|| format!("{}.toml", self.name).into())
    }

    pub fn line(&self, step: usize) -> usize {
        self.lines.get(step).copied().unwrap_or(0)
    }

    /// Why this module skips the scenario, if it does.
    pub fn unsuited(&self, spec: &Spec) -> Option<String> {
        self.restrictions.iter().find_map(|(kind, allowed)| {
            let (what, actual) = match kind {
                Restriction::Geometry => ("geometry", spec.geometry.to_string()),
                Restriction::Bus => ("bus", spec.bus.to_string()),
                Restriction::Controller => ("controller", spec.profile.family.clone()),
                Restriction::Rom => ("ROM", spec.rom.to_string()),
                Restriction::Lines => (
                    "line mode",
                    spec.geometry
                        .layout(&spec.profile)
                        .line_starts()
                        .len()
                        .to_string(),
                ),
            };
            (!allowed.contains(&actual))
                .then(|| format!("needs {what} {}, not {actual}", allowed.join(" or ")))
        })
    }

    /// Refuses steps that reach off the glass of a module that does not skip the scenario.
    pub fn check_fits(&self, spec: &Spec) -> Result<(), Problem> {
        let geometry = spec.geometry;
        let misfit = self.steps.iter().position(|step| match step {
            Step::Goto([row, column]) => {
                usize::from(*row) >= geometry.rows() || usize::from(*column) >= geometry.columns()
            }
            Step::Select(chip) => usize::from(*chip) >= geometry.controllers(),
            _ => false,
        });
        match misfit.filter(|_| self.unsuited(spec).is_none()) {
            Some(step) => Err(Problem::on_line(
                &self.file(),
                self.line(step),
                format!("{} is outside a {geometry} module", self.steps[step]),
                "count from 0, or add `geometries = [...]` so that other modules skip this scenario",
            )),
            None => Ok(()),
        }
    }
}

/// The files themselves, and the `.toml` files in the folders.
pub fn files_in(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Problem> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        collect(path, &mut files)?;
        if files.len() == before {
            return Err(Problem::in_file(
                path,
                "has no scenario in it",
                "scenario files end in .toml",
            ));
        }
    }
    Ok(files)
}

/// Hidden files are left out, and links to folders are not followed, since they may loop.
fn collect(path: &Path, files: &mut Vec<PathBuf>) -> Result<(), Problem> {
    if !path.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    let entries =
        fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(|error| hil_files::unreadable(path, &error))?;
    entries.sort();
    let wanted = |entry: &&PathBuf| {
        let toml = entry
            .extension()
            .is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
        !entry
            .file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
            && if entry.is_dir() {
                !entry.is_symlink()
            } else {
                toml
            }
    };
    entries
        .iter()
        .filter(wanted)
        .try_for_each(|entry| collect(entry, files))
}
