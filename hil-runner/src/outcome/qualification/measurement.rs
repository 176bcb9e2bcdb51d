//! A measurement, its limit, and how the one stands against the other.

use serde::{Deserialize, Serialize};

use crate::outcome::{Measured, Sentence};

/// Everything that `qualify` measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Quantity {
    #[serde(rename = "fosc_khz")]
    Oscillator,
    #[serde(rename = "clear_us")]
    Clear,
    #[serde(rename = "home_us")]
    Home,
    #[serde(rename = "entry_mode_us")]
    EntryMode,
    #[serde(rename = "display_control_us")]
    DisplayControl,
    #[serde(rename = "shift_us")]
    Shift,
    #[serde(rename = "function_set_us")]
    FunctionSet,
    #[serde(rename = "cgram_address_us")]
    CgramAddress,
    #[serde(rename = "ddram_address_us")]
    DdramAddress,
    #[serde(rename = "data_us")]
    DataWrite,
    #[serde(rename = "shortest_delay_us")]
    ShortestDelay,
    #[serde(rename = "enable_pulse_ns")]
    EnablePulse,
    #[serde(rename = "power_on_ms")]
    PowerOn,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum LimitKey {
    MinFosc,
    MaxClear,
    MaxHome,
    MaxInstruction,
    MaxData,
    MaxEnablePulse,
    MaxPowerOn,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Unit {
    #[serde(rename = "kHz")]
    Kilohertz,
    #[serde(rename = "ns")]
    Nanoseconds,
    #[serde(rename = "µs")]
    Microseconds,
    #[serde(rename = "ms")]
    Milliseconds,
}

impl Quantity {
    pub const ALL: [Self; 13] = [
        Self::Oscillator,
        Self::Clear,
        Self::Home,
        Self::EntryMode,
        Self::DisplayControl,
        Self::Shift,
        Self::FunctionSet,
        Self::CgramAddress,
        Self::DdramAddress,
        Self::DataWrite,
        Self::ShortestDelay,
        Self::EnablePulse,
        Self::PowerOn,
    ];

    /// Whether it is a number of the oscillator's cycles.
    pub fn is_busy_time(self) -> bool {
        self.unit() == Unit::Microseconds
    }

    /// The shortest delay is the time of a data write, less what the bench itself takes. So nothing
    /// is unknown if it alone was not measured.
    pub fn repeats_another(self) -> bool {
        self == Self::ShortestDelay
    }

    /// The key of a limits file that sets its limit.
    pub fn limit_key(self) -> LimitKey {
        match self {
            Self::Oscillator => LimitKey::MinFosc,
            Self::Clear => LimitKey::MaxClear,
            Self::Home => LimitKey::MaxHome,
            Self::EntryMode
            | Self::DisplayControl
            | Self::Shift
            | Self::FunctionSet
            | Self::CgramAddress
            | Self::DdramAddress => LimitKey::MaxInstruction,
            Self::DataWrite | Self::ShortestDelay => LimitKey::MaxData,
            Self::EnablePulse => LimitKey::MaxEnablePulse,
            Self::PowerOn => LimitKey::MaxPowerOn,
        }
    }

    pub fn unit(self) -> Unit {
        match self {
            Self::Oscillator => Unit::Kilohertz,
            Self::EnablePulse => Unit::Nanoseconds,
            Self::PowerOn => Unit::Milliseconds,
            Self::Clear
            | Self::Home
            | Self::EntryMode
            | Self::DisplayControl
            | Self::Shift
            | Self::FunctionSet
            | Self::CgramAddress
            | Self::DdramAddress
            | Self::DataWrite
            | Self::ShortestDelay => Unit::Microseconds,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Measurement {
    pub quantity: Quantity,
    pub limit: Limit,
    pub kind: ReadingKind,
    /// What the bench found, or why it found nothing.
    pub reading: Result<Reading, Sentence<Obstacle>>,
    pub status: Status,
}

/// In the unit of its quantity.
#[derive(Debug, Clone, Copy)]
pub struct Limit {
    pub side: LimitSide,
    pub value: f64,
    /// Where the marginal band begins.
    pub marginal_from: f64,
    pub source: LimitSource,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LimitSource {
    /// The controller's profile, from a datasheet.
    Profile,
    /// The profile, where no source confirms it. Such a limit cannot reject.
    Guess,
    /// The user's limits file. Such a limit must be checked.
    User,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LimitSide {
    Minimum,
    Maximum,
}

#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub measured: Measured,
    /// How far the value is inside its limit, as a fraction of the limit.
    pub margin: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReadingKind {
    /// It lies between two bounds.
    Bracketed,
    /// The bench found only that it is no more than the value plus its uncertainty.
    UpperBound,
}

/// Why a quantity was not measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    BenchTooSlow,
    NoPowerPin,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Ok,
    Marginal,
    Fail,
    NotMeasured,
}

impl Measurement {
    pub fn measured(&self) -> Option<Measured> {
        let reading = self.reading.as_ref().ok()?;
        Some(reading.measured)
    }

    /// Whether all of its bounds are, whoever set the limit.
    pub fn is_past_limit(&self) -> bool {
        let Some(bounds) = self.measured().map(Measured::bounds) else {
            return false;
        };
        let best_margin = self
            .limit
            .margin_of(bounds.low)
            .max(self.limit.margin_of(bounds.high));
        // Rounding has widened the bounds that the status was judged by.
        self.status == Status::Fail || best_margin < 0.0
    }
}

impl Limit {
    /// How far a value is inside the limit, as a fraction of the limit. Past it, that is negative.
    pub fn margin_of(self, value: f64) -> f64 {
        let above = value / self.value - 1.0;
        match self.side {
            LimitSide::Minimum => above,
            LimitSide::Maximum => -above,
        }
    }
}
