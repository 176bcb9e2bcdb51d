//! Controller variants, as data.

use std::{str::FromStr, sync::LazyLock};

use serde::Deserialize;

use crate::{
    Kilohertz, Nanos, ParseError,
    parse::{lookup, named_enum},
};

named_enum! {
    /// The module's supply voltage, which selects the bus timing and the power-on wait.
    #[derive(Default)]
    Supply as "supply" {
        #[default]
        Five = "5",
        Three = "3.3",
    }
}

named_enum! {
    /// A way in which a clone departs from the HD44780U on the bus.
    Quirk as "quirk" {
        /// Five zero nibbles regain the nibble phase, and a function set cannot leave 4-bit mode.
        ZeroResync = "zero-resync",
        /// `0001 G P 11` sets graphic mode and panel power, where Hitachi shifts.
        ModeInstruction = "mode-instruction",
        /// The address counts down after power-on.
        StartsDecrementing = "starts-decrementing",
        /// The first read after an address set returns nothing useful.
        DummyRead = "dummy-read",
        /// Pins set the bus width, and the DL bit is ignored.
        StrappedWidth = "strapped-width",
    }
}

named_enum! {
    /// A part of a profile that may be a guess. A guess never fails a module.
    Topic as "topic" {
        PowerOnWait = "power-on-wait",
        BusTiming = "bus-timing",
        Oscillator = "oscillator",
        InstructionTime = "instruction-time",
        DataTime = "data-time",
        HomeTime = "home-time",
        ClearTime = "clear-time",
        /// Whether clear sets the address to 0.
        ClearGoesHome = "clear-goes-home",
        /// Whether address 0x27 is followed by 0x40.
        LineWrap = "line-wrap",
    }
}

/// The least times that the bus must keep to at one supply.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub struct BusTiming {
    /// From one rise of E to the next.
    pub e_cycle: Nanos,
    /// E high.
    pub e_pulse_width: Nanos,
    /// RS and RW steady before E rises.
    pub address_setup: Nanos,
    /// RS and RW steady after E falls.
    pub address_hold: Nanos,
    /// Written data steady before E falls.
    pub data_setup: Nanos,
    /// Written data steady after E falls.
    pub data_hold: Nanos,
    /// From the rise of E until read data is valid.
    pub read_delay: Nanos,
}

/// Declares the keys that a profile file may set, and that it otherwise inherits.
macro_rules! profile {
    ($($(#[$doc:meta])* $key:ident: $type:ty,)*) => {
        /// One kind of controller. Parse a built-in name, or deserialise a file that says what differs from the
        /// profile that it is `based-on`.
        #[derive(Debug, Clone, PartialEq, Deserialize)]
        #[serde(try_from = "ProfileFile")]
        #[non_exhaustive]
        pub struct Profile {
            /// The name shown in reports.
            pub name: String,
            /// The name of the built-in profile that this one is, or is based on.
            pub family: String,
            $($(#[$doc])* pub $key: $type,)*
        }

        #[derive(Deserialize)]
        #[serde(rename_all = "kebab-case", deny_unknown_fields)]
        struct ProfileFile {
            format_version: Option<u32>,
            name: String,
            based_on: Option<String>,
            $($key: Option<$type>,)*
        }

        impl ProfileFile {
            fn over(self, base: &Profile, family: String) -> Profile {
                Profile { name: self.name, family, $($key: self.$key.unwrap_or_else(|| base.$key.clone()),)* }
            }
        }
    };
}

profile! {
    /// The wait before the first write, at 5 V.
    power_on_wait_5v: Nanos,
    /// The wait before the first write, at 3.3 V.
    power_on_wait_3v: Nanos,
    /// How long the internal reset keeps the controller busy.
    power_on_busy: Nanos,
    /// The slowest oscillator in specification.
    slowest_khz: Kilohertz,
    /// The fastest oscillator in specification.
    fastest_khz: Kilohertz,
    /// Clock cycles for an ordinary instruction.
    instruction_cycles: f64,
    /// Clock cycles for a data write or read.
    data_cycles: f64,
    /// Clock cycles for return home.
    home_cycles: f64,
    /// Clock cycles for clear.
    clear_cycles: f64,
    /// Bus timing at 5 V.
    bus_5v: BusTiming,
    /// Bus timing at 3.3 V.
    bus_3v: BusTiming,
    /// The bit of function set that opens the extended instructions, on a controller with a four-line mode.
    extension_bit: Option<u8>,
    /// What a second status read in a row returns in place of the address.
    part_id: Option<u8>,
    /// Departures from the HD44780U.
    quirks: Vec<Quirk>,
    /// The parts that no source confirms.
    guessed: Vec<Topic>,
}

const FORMAT_VERSION: u32 = 1;

static BUILT_IN: LazyLock<Vec<Profile>> = LazyLock::new(|| {
    let files = [
        include_str!("../profiles/hd44780u.toml"),
        include_str!("../profiles/st7066u.toml"),
        include_str!("../profiles/ks0066u.toml"),
        include_str!("../profiles/splc780d.toml"),
        include_str!("../profiles/ws0010.toml"),
        include_str!("../profiles/ks0073.toml"),
        include_str!("../profiles/us2066.toml"),
    ];
    let mut profiles = Vec::new();
    for text in files {
        let file: ProfileFile = toml::from_str(text).expect("the built-in profiles are valid");
        let family = file.name.clone();
        profiles.push(file.over(profiles.first().unwrap_or(&Profile::blank()), family));
    }
    profiles
});

impl Profile {
    /// The profiles that are compiled in, the HD44780U first.
    pub fn built_in() -> &'static [Self] {
        &BUILT_IN
    }

    /// The bus timing at a supply.
    pub fn bus_timing(&self, supply: Supply) -> BusTiming {
        if supply == Supply::Five {
            self.bus_5v
        } else {
            self.bus_3v
        }
    }

    /// The wait before the first write, at a supply.
    pub fn power_on_wait(&self, supply: Supply) -> Nanos {
        if supply == Supply::Five {
            self.power_on_wait_5v
        } else {
            self.power_on_wait_3v
        }
    }

    /// Whether the controller has a quirk.
    pub fn has(&self, quirk: Quirk) -> bool {
        self.quirks.contains(&quirk)
    }

    /// Whether a part of the profile is a guess.
    pub fn guesses(&self, topic: Topic) -> bool {
        self.guessed.contains(&topic)
    }

    fn blank() -> Self {
        Self {
            name: String::new(),
            family: String::new(),
            power_on_wait_5v: Nanos::ZERO,
            power_on_wait_3v: Nanos::ZERO,
            power_on_busy: Nanos::ZERO,
            slowest_khz: Kilohertz::TYPICAL,
            fastest_khz: Kilohertz::TYPICAL,
            instruction_cycles: 0.0,
            data_cycles: 0.0,
            home_cycles: 0.0,
            clear_cycles: 0.0,
            bus_5v: BusTiming::default(),
            bus_3v: BusTiming::default(),
            extension_bit: None,
            part_id: None,
            quirks: Vec::new(),
            guessed: Vec::new(),
        }
    }

    fn validate(self) -> Result<Self, ParseError> {
        let cycles = [
            self.instruction_cycles,
            self.data_cycles,
            self.home_cycles,
            self.clear_cycles,
        ];
        let waits = [
            self.power_on_wait_5v,
            self.power_on_wait_3v,
            self.power_on_busy,
        ];
        let (problem, cure) = if !cycles.iter().all(|count| (1.0..=10_000.0).contains(count)) {
            (
                "a `-cycles` key is out of range",
                "give clock cycles from 1 to 10000",
            )
        } else if waits.iter().any(|wait| *wait > Nanos::from_millis(2_000)) {
            ("a `power-on-` key is out of range", "give 2s or less")
        } else if self.slowest_khz > self.fastest_khz {
            ("`slowest-khz` is above `fastest-khz`", "exchange them")
        } else if self.extension_bit.is_some_and(|bit| bit > 2) {
            ("`extension-bit` is out of range", "give 0, 1 or 2")
        } else {
            return Ok(self);
        };
        Err(ParseError::new(problem, cure))
    }
}

impl Default for Profile {
    fn default() -> Self {
        BUILT_IN[0].clone()
    }
}

impl FromStr for Profile {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let table: Vec<_> = BUILT_IN
            .iter()
            .map(|profile| (profile, profile.name.as_str()))
            .collect();
        lookup("controller", text, &table).cloned()
    }
}

impl TryFrom<ProfileFile> for Profile {
    type Error = ParseError;

    fn try_from(file: ProfileFile) -> Result<Self, ParseError> {
        if let Some(version) = file
            .format_version
            .filter(|version| *version != FORMAT_VERSION)
        {
            return Err(ParseError::new(
                format!("profile format {version} is not known"),
                "use a newer release",
            ));
        }
        let base = file
            .based_on
            .as_deref()
            .map_or_else(|| Ok(Self::default()), str::parse)?;
        file.over(&base, base.name.clone()).validate()
    }
}
