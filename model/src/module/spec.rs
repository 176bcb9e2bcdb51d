//! The description of one module.

use crate::{Bus, Fault, Geometry, Kilohertz, Line, Lines, Profile, Rom, Supply};

/// What a module is and how it is wired. The default is a healthy 16x2 HD44780U at 5 V and 270 kHz
/// on a 4-bit bus.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// The controller.
    pub profile: Profile,
    /// The glass.
    pub geometry: Geometry,
    /// The character ROM.
    pub rom: Rom,
    /// The supply voltage.
    pub supply: Supply,
    /// The oscillator.
    pub fosc: Kilohertz,
    /// How the host reaches it.
    pub bus: Bus,
    /// What is wrong with it.
    pub faults: Vec<Fault>,
    /// Fills what the datasheet leaves open with junk from this seed. Without it, such values are
    /// the best guess.
    pub junk_seed: Option<u64>,
}

impl Spec {
    /// The default module with some things changed, as in
    /// `Spec::with(|spec| spec.fosc = Kilohertz(190.0))`.
    pub fn with(change: impl FnOnce(&mut Self)) -> Self {
        Self::default().but(change)
    }

    /// A copy with some things changed.
    #[must_use]
    pub fn but(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut spec = self.clone();
        change(&mut spec);
        spec
    }

    /// The lines that run between host and module.
    pub fn lines(&self) -> Lines {
        let data = if self.bus.is_eight_bit() {
            Lines::DATA
        } else {
            Lines::HIGH_NIBBLE
        };
        let has_e2 = self.geometry.controllers() == 2;
        (data | Lines::CONTROL).with(Line::E2, has_e2)
    }
}

impl Default for Spec {
    fn default() -> Self {
        Self {
            profile: Profile::default(),
            geometry: Geometry::default(),
            rom: Rom::default(),
            supply: Supply::default(),
            fosc: Kilohertz::TYPICAL,
            bus: Bus::default(),
            faults: Vec::new(),
            junk_seed: None,
        }
    }
}
