//! What the doctor found.

use hd44780_model::{Backpack, Fault, Memory};
use hil_boards::Board;
use serde::{Deserialize, Serialize};

use super::stored::StoredMemory;

/// The most causes that are named.
pub const NAMED_CAUSES: usize = 3;

#[derive(Debug)]
pub struct Diagnosis {
    pub health: Health,
    pub notes: Vec<DoctorNote>,
}

#[derive(Debug)]
pub enum Health {
    Healthy,
    /// The bus does not work, so nothing is known of the module's RAM.
    BenchFault {
        /// Rival explanations of one symptom, the likeliest first.
        rivals: Vec<Fault>,
    },
    /// The bus works, so these are the module's own doing.
    ModuleFault {
        faults: Vec<Fault>,
        bad_cells: Vec<BadCell>,
    },
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct BadCell {
    #[serde(with = "StoredMemory")]
    pub memory: Memory,
    pub controller: u8,
    pub address: u8,
    /// The bits that read wrong.
    pub bits: u8,
}

#[derive(Debug, Clone)]
pub enum DoctorNote {
    NoSingleFaultFits,
    /// CGRAM's top three bits do not read back at these addresses.
    SpareBitsLost(Vec<u8>),
}

/// Where a module's lines go, so that advice can name the pin to check.
#[derive(Debug, Clone, Copy)]
pub struct Pinout {
    pub controllers: usize,
    pub backpack: Option<Backpack>,
    /// The I2C address that the backpack was expected at.
    pub address: u8,
    pub board: Option<&'static Board>,
}

/// What to do about a fault.
#[derive(Debug, Clone, Copy)]
pub struct Advice {
    pub fault: Fault,
    pub pinout: Pinout,
}

/// The rival causes of a bench's fault, the likeliest first.
#[derive(Debug, Clone)]
pub struct LikelyCauses {
    pub rivals: Vec<Fault>,
    pub pinout: Pinout,
}

impl Diagnosis {
    pub fn bench_fault(rivals: Vec<Fault>) -> Self {
        Self {
            health: Health::BenchFault { rivals },
            notes: Vec::new(),
        }
    }

    /// Every cause, the likeliest first.
    pub fn causes(&self) -> &[Fault] {
        match &self.health {
            Health::Healthy => &[],
            Health::BenchFault { rivals } => rivals,
            Health::ModuleFault { faults, .. } => faults,
        }
    }

    /// The first few causes.
    pub fn named_causes(&self) -> &[Fault] {
        let causes = self.causes();
        &causes[..causes.len().min(NAMED_CAUSES)]
    }

    pub fn other_causes(&self) -> &[Fault] {
        &self.causes()[self.named_causes().len()..]
    }

    pub fn bad_cells(&self) -> &[BadCell] {
        match &self.health {
            Health::ModuleFault { bad_cells, .. } => bad_cells,
            Health::Healthy | Health::BenchFault { .. } => &[],
        }
    }
}

impl Pinout {
    pub fn advice(self, fault: Fault) -> Advice {
        Advice {
            fault,
            pinout: self,
        }
    }
}
