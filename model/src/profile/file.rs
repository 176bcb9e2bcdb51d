//! Turns a user's profile file into a profile, or says what is wrong with it.

use std::ops::RangeInclusive;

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
        validate(&profile)?;
        Ok(profile)
    }
}

fn validate(profile: &Profile) -> Result<(), ParseError> {
    let cycle_counts = [
        profile.instruction_cycles,
        profile.data_cycles,
        profile.home_cycles,
        profile.clear_cycles,
    ];
    if !cycle_counts
        .iter()
        .all(|count| ALLOWED_CYCLES.contains(count))
    {
        let problem = "a `-cycles` key is out of range";
        return Err(ParseError::new(
            problem,
            "give clock cycles from 1 to 10000",
        ));
    }

    let power_on_times = [
        profile.power_on_wait_5v,
        profile.power_on_wait_3v,
        profile.power_on_busy,
    ];
    if power_on_times
        .iter()
        .any(|time| *time > LONGEST_POWER_ON_TIME)
    {
        let problem = "a `power-on-` key is out of range";
        return Err(ParseError::new(problem, "give 2s or less"));
    }

    if profile.slowest_khz > profile.fastest_khz {
        let problem = "`slowest-khz` is above `fastest-khz`";
        return Err(ParseError::new(problem, "exchange them"));
    }

    if let Some(bit) = profile.extension_bit
        && bit > HIGHEST_EXTENSION_BIT
    {
        let problem = "`extension-bit` is out of range";
        return Err(ParseError::new(problem, "give 0, 1 or 2"));
    }
    Ok(())
}
