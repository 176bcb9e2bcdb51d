//! The limits that measurements are judged against.

use std::path::Path;

use hd44780_model::{Kilohertz, Nanos, Spec, Topic};
use hil_console::Problem;
use schemars::JsonSchema;
use serde::Deserialize;

/// Limits of your own. Each one that is left out comes from the controller's profile.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[schemars(title = "hil-runner limits")]
pub struct LimitsFile {
    /// 1, if given.
    format_version: Option<u32>,
    /// A value this many percent inside its limit, or less, is marginal. 5 unless given.
    #[schemars(with = "Option<f64>")]
    marginal_percent: Option<toml::Spanned<f64>>,
    /// kHz.
    #[schemars(with = "Option<f64>")]
    min_fosc: Option<Kilohertz>,
    #[schemars(with = "Option<String>")]
    max_instruction: Option<Nanos>,
    #[schemars(with = "Option<String>")]
    max_data: Option<Nanos>,
    #[schemars(with = "Option<String>")]
    max_home: Option<Nanos>,
    #[schemars(with = "Option<String>")]
    max_clear: Option<Nanos>,
    #[schemars(with = "Option<String>")]
    max_enable_pulse: Option<Nanos>,
    #[schemars(with = "Option<String>")]
    max_power_on: Option<Nanos>,
}

/// In the unit of its measurement.
#[derive(Debug, Clone, Copy)]
pub struct Limit {
    pub value: f64,
    pub unconfirmed: bool,
}

#[derive(Debug)]
pub struct Limits {
    /// The width of the marginal band, as a fraction of the limit.
    pub band: f64,
    pub fosc_khz: Limit,
    pub instruction_us: Limit,
    pub data_us: Limit,
    pub home_us: Limit,
    pub clear_us: Limit,
    pub enable_pulse_ns: Limit,
    pub power_on_ms: Limit,
}

impl Limits {
    pub fn load(path: Option<&Path>, spec: &Spec) -> Result<Self, Problem> {
        let mut file = LimitsFile::default();
        if let Some(path) = path {
            let text;
            (file, text) = hil_files::read_toml(path)?;
            hil_files::check_version(path, file.format_version, 1)?;
            if let Some(percent) = file
                .marginal_percent
                .as_ref()
                .filter(|percent| !(0.0..=50.0).contains(percent.get_ref()))
            {
                return Err(Problem::at(
                    path,
                    &text,
                    percent.span(),
                    "the marginal band is out of range",
                    "give 0 to 50",
                ));
            }
        }
        let profile = &spec.profile;
        let limit = |own: Option<f64>, usual: f64, topics: &[Topic]| Limit {
            value: own.unwrap_or(usual),
            unconfirmed: own.is_none() && topics.iter().any(|topic| profile.guesses(*topic)),
        };
        let time = |own: Option<Nanos>, usual: Nanos, unit_ns: f64, topics: &[Topic]| {
            limit(
                own.map(|own| own.0.max(1) as f64 / unit_ns),
                usual.0 as f64 / unit_ns,
                topics,
            )
        };
        let busy = |own, cycles, topic| {
            time(
                own,
                profile.slowest_khz.time_of(cycles),
                1e3,
                &[topic, Topic::Oscillator],
            )
        };
        Ok(Self {
            band: file.marginal_percent.map_or(5.0, toml::Spanned::into_inner) / 100.0,
            fosc_khz: limit(
                file.min_fosc.map(|it| it.0),
                profile.slowest_khz.0,
                &[Topic::Oscillator, Topic::ClearTime],
            ),
            instruction_us: busy(
                file.max_instruction,
                profile.instruction_cycles,
                Topic::InstructionTime,
            ),
            data_us: busy(file.max_data, profile.data_cycles, Topic::DataTime),
            home_us: busy(file.max_home, profile.home_cycles, Topic::HomeTime),
            clear_us: busy(file.max_clear, profile.clear_cycles, Topic::ClearTime),
            enable_pulse_ns: time(
                file.max_enable_pulse,
                profile.bus_timing(spec.supply).e_pulse_width,
                1.0,
                &[Topic::BusTiming],
            ),
            power_on_ms: time(
                file.max_power_on,
                profile.power_on_wait(spec.supply),
                1e6,
                &[Topic::PowerOnWait],
            ),
        })
    }
}
