//! What replaying a capture has shown.

use std::fmt::{self, Display};

use hd44780_model::{Module, Nanos, Register};
use serde::{Serialize, Serializer, ser::SerializeStruct};

use crate::{FoundBackpack, Start, Warning};

pub struct Replay {
    /// The model as the capture leaves it, with its screen and findings.
    pub module: Module,
    pub start: Start,
    /// The time between samples, if the capture was sampled.
    pub period: Option<Nanos>,
    /// Present for a capture of I2C.
    pub backpack: Option<FoundBackpack>,
    pub transfers: u64,
    pub reads: u64,
    pub wrong_answers: u64,
    /// The first few of the wrong answers.
    pub kept_answers: Vec<WrongAnswer>,
    pub warnings: Vec<Warning>,
}

/// A read in which the real chip's answer is not the one that the datasheet guarantees.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WrongAnswer {
    pub time: Nanos,
    pub register: Register,
    pub expected: u8,
    pub actual: u8,
}

impl Display for WrongAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.register {
            Register::Data => "data",
            Register::Instruction => "status",
        };
        write!(
            f,
            "the chip answered {:#04X} to a {kind} read, and the model says {:#04X}",
            self.actual, self.expected
        )
    }
}

impl Serialize for WrongAnswer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("WrongAnswer", 4)?;
        fields.serialize_field("time_ns", &self.time.0)?;
        fields.serialize_field("expected", &self.expected)?;
        fields.serialize_field("actual", &self.actual)?;
        fields.serialize_field("message", &self.to_string())?;
        fields.end()
    }
}
