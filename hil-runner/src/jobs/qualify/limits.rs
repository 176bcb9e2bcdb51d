//! The limits that measurements are judged against.

use std::path::Path;

use hd44780_model::{Kilohertz, Nanos, Profile, Spec, Topic};
use hil_console::Problem;
use hil_files::TOML_FORMAT_VERSION;
use schemars::JsonSchema;
use serde::Deserialize;
use toml::Spanned;

use crate::outcome::{Limit, LimitSide, LimitSource, Quantity};

const USUAL_MARGINAL_PERCENT: f64 = 5.0;

const NANOSECOND: Nanos = Nanos(1);
const MICROSECOND: Nanos = Nanos::from_micros(1);
const MILLISECOND: Nanos = Nanos::from_millis(1);

/// Limits of your own. Each one that is left out comes from the controller's profile.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[schemars(title = "hil-runner limits")]
pub struct LimitsFile {
    /// 1, if given.
    format_version: Option<u32>,
    /// A value this many percent inside its limit, or less, is marginal. 5 unless given.
    #[schemars(with = "Option<f64>")]
    marginal_percent: Option<Spanned<f64>>,
    /// A module whose glass neither a camera nor a person has checked is untested.
    #[serde(default)]
    require_glass: bool,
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

#[derive(Debug)]
pub struct Limits {
    /// The width of the marginal band, as a fraction of the limit.
    pub band: f64,
    own: LimitsFile,
    spec: Spec,
}

impl Limits {
    pub fn of_profile(spec: &Spec) -> Self {
        Self::new(LimitsFile::default(), spec)
    }

    pub fn load(path: &Path, spec: &Spec) -> Result<Self, Problem> {
        let (file, text) = hil_files::read_toml::<LimitsFile>(path)?;
        hil_files::check_version(path, file.format_version, TOML_FORMAT_VERSION)?;
        if let Some(percent) = &file.marginal_percent
            && !(0.0..=50.0).contains(percent.get_ref())
        {
            let message = "the marginal band is out of range";
            let cure = "give 0 to 50";
            return Err(Problem::at(path, &text, percent.span(), message, cure));
        }
        Ok(Self::new(file, spec))
    }

    fn new(own: LimitsFile, spec: &Spec) -> Self {
        let percent = match &own.marginal_percent {
            Some(percent) => *percent.get_ref(),
            None => USUAL_MARGINAL_PERCENT,
        };
        Self {
            band: percent / 100.0,
            own,
            spec: spec.clone(),
        }
    }

    /// The same limits of the user's, with the rest from another profile.
    pub fn with_profile(&self, profile: &Profile) -> Self {
        let spec = self.spec.but(|spec| spec.profile = profile.clone());
        Self::new(self.own.clone(), &spec)
    }

    pub fn requires_glass(&self) -> bool {
        self.own.require_glass
    }

    pub fn profile(&self) -> &Profile {
        &self.spec.profile
    }

    pub fn of(&self, quantity: Quantity) -> Limit {
        let own = &self.own;
        let profile = &self.spec.profile;
        match quantity {
            Quantity::Oscillator => self.oscillator(),
            Quantity::Clear => {
                self.busy_time(own.max_clear, profile.clear_cycles, Topic::ClearTime)
            }
            Quantity::Home => self.busy_time(own.max_home, profile.home_cycles, Topic::HomeTime),
            Quantity::EntryMode
            | Quantity::DisplayControl
            | Quantity::Shift
            | Quantity::FunctionSet
            | Quantity::CgramAddress
            | Quantity::DdramAddress => {
                let cycles = profile.instruction_cycles;
                self.busy_time(own.max_instruction, cycles, Topic::InstructionTime)
            }
            Quantity::DataWrite | Quantity::ShortestDelay => {
                self.busy_time(own.max_data, profile.data_cycles, Topic::DataTime)
            }
            Quantity::EnablePulse => {
                let usual = profile.bus_timing(self.spec.supply).e_pulse_width;
                self.time(own.max_enable_pulse, usual, NANOSECOND, &[Topic::BusTiming])
            }
            Quantity::PowerOn => {
                let usual = profile.power_on_wait(self.spec.supply);
                self.time(own.max_power_on, usual, MILLISECOND, &[Topic::PowerOnWait])
            }
        }
    }

    /// It is the only minimum, since a module that finishes early is not faulty.
    fn oscillator(&self) -> Limit {
        let own = self.own.min_fosc;
        let value = own.unwrap_or(self.spec.profile.slowest_khz).0;
        Limit {
            side: LimitSide::Minimum,
            value,
            marginal_from: value * (1.0 + self.band),
            source: self.source(own, &[Topic::Oscillator, Topic::ClearTime]),
        }
    }

    fn busy_time(&self, own: Option<Nanos>, cycles: f64, topic: Topic) -> Limit {
        let usual = self.spec.profile.slowest_khz.time_of(cycles);
        self.time(own, usual, MICROSECOND, &[topic, Topic::Oscillator])
    }

    /// `topics` are the parts of the profile that `usual` rests on.
    fn time(&self, own: Option<Nanos>, usual: Nanos, unit: Nanos, topics: &[Topic]) -> Limit {
        // Margins are fractions of the limit, so it must not be zero.
        let longest = own.map_or(usual, |own| own.max(NANOSECOND));
        let value = longest.0 as f64 / unit.0 as f64;
        Limit {
            side: LimitSide::Maximum,
            value,
            marginal_from: value * (1.0 - self.band),
            source: self.source(own, topics),
        }
    }

    fn source<T>(&self, own: Option<T>, topics: &[Topic]) -> LimitSource {
        if own.is_some() {
            LimitSource::User
        } else if topics.iter().any(|topic| self.spec.profile.guesses(*topic)) {
            LimitSource::Guess
        } else {
            LimitSource::Profile
        }
    }
}
