//! Turns a user's profile file into a profile, or says what is wrong with it.

use std::ops::RangeInclusive;

use serde::{Deserialize, Deserializer, de::Error};

use super::{Profile, ProfileFile};
use crate::{Nanos, ParseError};

const FORMAT_VERSION: u32 = 1;

const ALLOWED_CYCLES: RangeInclusive<f64> = 1.0..=10_000.0;
const LONGEST_POWER_ON_TIME: Nanos = Nanos::from_millis(2_000);
/// The bits of function set above this one are N, DL and the opcode.
const HIGHEST_EXTENSION_BIT: u8 = 2;

impl TryFrom<ProfileFile> for Profile {
    type Error = ParseError;

    fn try_from(file: ProfileFile) -> Result<Self, ParseError> {
        if let Some(version) = file.format_version
            && version != FORMAT_VERSION
        {
            let problem = format!("profile format {version} is not known");
            return Err(ParseError::new(problem, "use a newer release"));
        }
        let base = match &file.based_on {
            Some(name) => name.parse()?,
            None => Self::default(),
        };
        let profile = file.inherit(&base, base.name.clone());
        if profile.slowest_khz > profile.fastest_khz {
            let problem = "`slowest-khz` is above `fastest-khz`";
            return Err(ParseError::new(problem, "exchange them"));
        }
        Ok(profile)
    }
}

pub fn cycles<'de, D: Deserializer<'de>>(value: D) -> Result<Option<f64>, D::Error> {
    let count = Option::deserialize(value)?;
    if count.is_some_and(|count| !ALLOWED_CYCLES.contains(&count)) {
        let cure = "give clock cycles from 1 to 10000";
        return Err(out_of_range("this `-cycles` key", cure));
    }
    Ok(count)
}

pub fn power_on_time<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Nanos>, D::Error> {
    let time = Option::deserialize(value)?;
    if time > Some(LONGEST_POWER_ON_TIME) {
        return Err(out_of_range("this `power-on-` key", "give 2s or less"));
    }
    Ok(time)
}

/// The outer `None` inherits the bit, and the inner one is a controller that has none.
pub fn extension_bit<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Option<u8>>, D::Error> {
    let bit = Option::deserialize(value)?;
    if bit > Some(HIGHEST_EXTENSION_BIT) {
        return Err(out_of_range("`extension-bit`", "give 0, 1 or 2"));
    }
    Ok(bit.map(Some))
}

fn out_of_range<E: Error>(key: &str, cure: &str) -> E {
    E::custom(ParseError::new(format!("{key} is out of range"), cure))
}
