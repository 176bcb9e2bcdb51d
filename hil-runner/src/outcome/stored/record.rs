//! The sentences in a qualification record.

use std::fmt;

use hd44780_model::Picture;
use hil_console::terminal::count;
use hil_vision::rig::LEAST_CONTRAST;
use serde::{Deserialize, Serialize};

use super::glass::list_faults;
use crate::outcome::{
    Answer, DriverSetting, DriverWaits, LimitSource, Look, Measurement, Obstacle, Pattern,
    Photograph, Reason, ScenarioGroup, rig_fault::LOOK_AT_E,
};

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ModuleFault(advice) => advice.fmt(f),
            Self::PastLimit(measurement) => write_measurement(f, measurement, "too slow"),
            Self::NearLimit(measurement) => write_measurement(f, measurement, "marginal"),
            Self::ScenariosFailed(group) | Self::ScenariosFailedOnGuessedWaits(group) => {
                write_group(f, group, "failed")
            }
            Self::ScenariosFailOnReference(group) => {
                write_group(f, group, "failed on the reference too")?;
                f.write_str(". Look at the profile first")
            }
            Self::GlassFaultOrWiring(pattern) => write!(
                f,
                "the operator saw a fault in the \"{pattern}\" pattern, and no pattern that was \
                 right, so the wiring may be the cause"
            ),
            Self::ScenariosFlaky(group) => {
                write_group(f, group, "failed only once")?;
                write!(f, ". The fault is intermittent: {LOOK_AT_E}")
            }
            Self::LimitNotChecked(measurement) => write_unchecked(f, measurement),
            Self::MayBeOtherController { measurement, other } => {
                write_measurement(f, measurement, "too slow")?;
                write!(
                    f,
                    ". It is within the limits of the {other}, which reads back alike: \
                     if that is the chip, set `controller = \"{other}\"` for this bench"
                )
            }
            Self::ScenariosNotRun(group) => write_group(f, group, "could not be run"),
            Self::EveryScenarioSkipped => f.write_str("every scenario was skipped"),
            Self::GlassFault(pattern) => {
                write!(f, "the operator saw a fault in the \"{pattern}\" pattern")
            }
            Self::BadDots(faults) => write!(f, "the glass has bad dots: {}", list_faults(faults)),
            Self::WrongPattern(pattern, fault) => {
                write!(f, "the camera saw a fault in the \"{pattern}\" pattern")?;
                fault.iter().try_for_each(|fault| write!(f, ": {fault}"))
            }
            Self::WeakContrast(contrast) => write!(
                f,
                "the contrast is {contrast:.2}, and the limit is {LEAST_CONTRAST} (low-contrast). \
                 If the bench sets the contrast, turn it up and try again"
            ),
            Self::OtherGeometry { seen, declared } => write!(
                f,
                "the glass lights up as {seen}, and its geometry was given as {declared}"
            ),
            Self::OtherRom(other) => other.fmt(f),
            Self::UnknownRom => f.write_str(
                "the character ROM is like none that is known: hold the record's read-out \
                 against the vendor's chart",
            ),
            Self::GlassNotChecked => f.write_str(
                "the glass was not checked, and the limits have require-glass: \
                 give the bench a `camera`, or answer every question at a terminal",
            ),
            Self::WriteOnly => {
                f.write_str("the bus is write-only, so only the glass can be looked at")
            }
            Self::BenchFault(causes) => write!(f, "the bench has a fault {causes}"),
            Self::Rig(fault) => fault.fmt(f),
            Self::SpeedUnknown => {
                let obstacle = Obstacle::BenchTooSlow;
                write!(f, "the module's speed is unknown: {obstacle}")
            }
        }
    }
}

fn write_measurement(
    f: &mut fmt::Formatter<'_>,
    measurement: &Measurement,
    judgement: &str,
) -> fmt::Result {
    let label = measurement.quantity.label();
    let value = measurement.value_text();
    let limit = measurement.limit_text();
    write!(
        f,
        "{label} is {judgement}: {value}, and the limit is {limit}"
    )?;
    if measurement.limit.source == LimitSource::User {
        write!(f, " ({})", measurement.quantity.limit_key())?;
    }
    Ok(())
}

fn write_unchecked(f: &mut fmt::Formatter<'_>, measurement: &Measurement) -> fmt::Result {
    let label = measurement.quantity.label();
    let key = measurement.quantity.limit_key();
    let limit = measurement.limit_text();
    write!(f, "{label} could not be checked against {key}, {limit}")?;
    if let Err(obstacle) = &measurement.reading {
        write!(f, ": {obstacle}")?;
    }
    Ok(())
}

fn write_group(f: &mut fmt::Formatter<'_>, group: &ScenarioGroup, verb: &str) -> fmt::Result {
    let scenarios = count(group.count, "scenario");
    let first = &group.first.scenario;
    let reason = group.first.outcome.reason().unwrap_or_default();
    write!(f, "{scenarios} {verb}; the first is {first}: {reason}")
}

impl fmt::Display for DriverSetting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ours {
                geometry,
                rom,
                family,
                waits,
            } => {
                let geometry = constant_name(geometry.name());
                let rom = constant_name(rom.name());
                let controller = constant_name(family);
                let DriverWaits {
                    power_on_us,
                    instruction_us,
                    clear_us,
                } = waits;
                write!(
                    f,
                    "Config::new(Geometry::G{geometry}).rom(Rom::{rom})\
                     .controller(Controller::{controller}\
                     .with_waits_us({power_on_us}, {instruction_us}, {clear_us}))"
                )
            }
            Self::Others {
                waits,
                needs_home_after_clear,
            } => {
                let power_on_ms = (waits.power_on_us / 1e3).ceil();
                write!(
                    f,
                    "Other drivers: poll the busy flag, or wait {power_on_ms} ms after power-on, \
                     {} µs after each byte, and {} µs after clear or home.",
                    waits.instruction_us, waits.clear_us
                )?;
                if *needs_home_after_clear {
                    f.write_str(" Send home after clear.")?;
                }
                Ok(())
            }
        }
    }
}

/// The driver's constants are named as the model's values are, in capitals.
fn constant_name(name: &str) -> String {
    name.to_uppercase().replace('-', "_")
}

#[derive(Serialize, Deserialize)]
pub struct StoredLook {
    name: Pattern,
    question: String,
    answer: Answer,
    picture: Picture,
    #[serde(default)]
    photograph: Option<Photograph>,
}

impl From<Look> for StoredLook {
    fn from(look: Look) -> Self {
        Self {
            name: look.pattern,
            question: look.pattern.question().into(),
            answer: look.answer,
            picture: look.picture,
            photograph: look.photograph,
        }
    }
}

impl From<StoredLook> for Look {
    fn from(stored: StoredLook) -> Self {
        Self {
            pattern: stored.name,
            answer: stored.answer,
            picture: stored.picture,
            photograph: stored.photograph,
        }
    }
}

impl Pattern {
    /// What the operator is asked, or the camera answers. "Yes" is the good answer to each.
    pub fn question(self) -> &'static str {
        match self {
            Self::AllDotsOn => "Is every dot dark, in every cell?",
            Self::AllDotsOff => "Is every dot clear, with no stray line?",
            Self::RowOrder => "Does each row read as in the picture, from end to end?",
            Self::CharacterRom => {
                "Are these the same characters? The shapes in the picture are only look-alikes."
            }
            Self::Checkerboard | Self::InverseCheckerboard => "Is every other dot dark?",
            Self::Irregular => "Is every dot as in the picture?",
            Self::DisplayOff => "Is the glass blank?",
            Self::Cursor => "Is there a line under the second cell, and nothing else?",
            Self::Shift => "Has every row moved one cell to the left?",
        }
    }
}

/// An address in a fingerprint, as in `goes to 0x40`.
pub mod goes_to {
    use serde::{Deserialize, Deserializer, Serializer, de};

    const PREFIX: &str = "goes to 0x";

    pub fn serialize<S: Serializer>(address: &u8, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&format!("{PREFIX}{address:02X}"))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u8, D::Error> {
        let text = String::deserialize(deserializer)?;
        let Some(digits) = text.strip_prefix(PREFIX) else {
            return Err(de::Error::custom("this is not an address"));
        };
        u8::from_str_radix(digits, 16).map_err(de::Error::custom)
    }
}
