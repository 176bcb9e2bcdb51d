//! The values that flags and rack files both take.

use std::{ops::RangeInclusive, path::Path};

use hd44780_model::{ParseError, Profile, Supply};
use hil_console::Problem;

/// I2C reserves the other 7-bit addresses.
const I2C_ADDRESSES: RangeInclusive<u8> = 0x08..=0x77;

/// Why a profile could not be loaded.
#[derive(Debug, thiserror::Error)]
pub enum ProfileError {
    /// No built-in profile has the name. Only the caller knows where the name was given.
    #[error(transparent)]
    UnknownName(ParseError),
    /// The profile's file cannot be read, or is wrong.
    #[error(transparent)]
    BadFile(Problem),
}

/// A built-in profile by name, or one from a `.toml` file under `folder`.
pub fn load_profile(name: &str, folder: &Path) -> Result<Profile, ProfileError> {
    let is_file = name.to_lowercase().ends_with(".toml") || name.contains('/');
    if !is_file {
        return name.parse().map_err(ProfileError::UnknownName);
    }
    let path = folder.join(name);
    let (profile, _text) = hil_files::read_toml(&path).map_err(ProfileError::BadFile)?;
    Ok(profile)
}

/// Takes `5`, `5.0`, `3,3 V`, `3V3` and the like.
pub fn parse_supply(text: &str) -> Result<Supply, ParseError> {
    let without_unit = text.trim().trim_end_matches(['v', 'V']).trim();
    let with_point = without_unit.replace([',', 'v', 'V'], ".");
    // Printing the number drops its spare zeros.
    let name = match with_point.parse::<f64>() {
        Ok(volts) => volts.to_string(),
        Err(_) => with_point,
    };
    name.parse()
}

/// Takes a 7-bit I2C address, in hex or decimal.
pub fn parse_address(text: &str) -> Result<u8, ParseError> {
    let lower = text.trim().to_lowercase();
    let number = match lower.strip_prefix("0x") {
        Some(hex) => u8::from_str_radix(hex, 16),
        None => lower.parse(),
    };
    match number {
        Ok(address) if I2C_ADDRESSES.contains(&address) => Ok(address),
        _ => Err(ParseError::new(
            format!("`{text}` is not an I2C address"),
            "give 0x08 to 0x77, such as 0x27",
        )),
    }
}
