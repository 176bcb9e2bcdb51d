//! Holding the answers on the wire against what a controller could give.

use std::fmt::{self, Display};

use hd44780_model::{Lines, Module, Nanos, Register, Transfer, Value};
use serde::{Serialize, Serializer, ser::SerializeStruct};

use super::status::{self, StatusWatch};
use crate::{
    finding::{Code, Findings, KEPT_PER_CODE},
    sample::Levels,
};

/// Bit 7 of a status read (datasheet p.24).
const BUSY_FLAG: u8 = 0x80;

/// What the reads of a capture came to.
#[derive(Debug, Clone, Default)]
pub struct Reads {
    pub count: u64,
    /// Those in which the capture shows no data line.
    pub unseen: u64,
    /// Those in which the datasheet is sure of some bit that the capture shows.
    pub compared: u64,
    pub wrong: u64,
    /// The first few of the wrong ones.
    pub first_wrong: Vec<WrongAnswer>,
    pub status: Pattern,
    pub was_ever_ready: bool,
    /// In every read, the data lines stayed as the last write had left them.
    pub all_echo_writes: bool,
}

/// What some answers have in common.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Pattern {
    #[default]
    NoneYet,
    Always(Value),
    Varied,
}

/// A read whose answer no healthy controller could give.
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

pub struct ReadChecker {
    pub reads: Reads,
    /// The data lines that the capture has.
    wired: Lines,
    /// D7 to D0 in the last read strobe, and in the one before. `sure` marks the bits that show.
    last_strobe: Value,
    earlier_strobe: Value,
    last_written: u8,
    status_watches: [StatusWatch; 2],
}

impl ReadChecker {
    pub fn new(wired: Lines) -> Self {
        Self {
            reads: Reads {
                all_echo_writes: true,
                ..Reads::default()
            },
            wired,
            last_strobe: Value::default(),
            earlier_strobe: Value::default(),
            last_written: 0,
            status_watches: Default::default(),
        }
    }

    #[inline]
    pub fn note_write_strobe(&mut self, lines: Lines) {
        self.last_written = lines.data();
    }

    /// Takes the levels just before E falls, and lets the model believe a clear busy flag.
    #[inline]
    pub fn note_read_strobe(&mut self, now: Nanos, levels: Levels, module: &mut Module) {
        let seen = self.wired & !levels.undriven_or_unknown().lines();
        let wire = Value {
            bits: levels.high.lines().data(),
            sure: seen.data(),
        };
        module.observe_answer(now, wire.bits | !wire.sure);
        self.earlier_strobe = self.last_strobe;
        self.last_strobe = wire;
        if wire.contradicts(self.last_written) {
            self.reads.all_echo_writes = false;
        }
    }

    /// Takes every transfer. For a read, it gives the byte on the wire.
    #[inline]
    pub fn check(
        &mut self,
        transfer: &Transfer,
        module: &Module,
        findings: &mut Findings,
    ) -> Option<Value> {
        self.status_watches[transfer.controller].note_transfer(transfer);
        transfer
            .read
            .then(|| self.check_read(transfer, module, findings))
    }

    fn check_read(&mut self, read: &Transfer, module: &Module, findings: &mut Findings) -> Value {
        let wire = self.byte_on_wire(read);
        self.reads.count += 1;
        if wire.sure == 0 {
            self.reads.unseen += 1;
            return wire;
        }

        let mut expected = read.value;
        let mut impossibility = None;
        if read.register == Register::Instruction {
            let is_ready = wire.sure & !wire.bits & BUSY_FLAG != 0;
            self.note_status(wire, is_ready);
            // Such a controller may answer with its ID, in place of the address.
            let has_part_id = module.spec().profile.part_id.is_some();
            if is_ready && !has_part_id {
                let state = &module.states()[read.controller];
                let watch = &mut self.status_watches[read.controller];
                if watch.has_moved_data && expected.sure == 0 {
                    expected = status::expected_after_data(state, wire.bits);
                }
                impossibility = watch.check_ready(read, wire).filter(|_| state.in_step);
            }
        }

        expected.sure &= wire.sure;
        self.reads.compared += u64::from(expected.sure != 0);
        let answer = WrongAnswer {
            time: read.ended,
            register: read.register,
            expected: expected.bits,
            actual: wire.bits,
        };
        match (expected.contradicts(wire.bits), impossibility) {
            (true, _) => findings.raise(Code::ImpossibleAnswer, read.ended, answer),
            (false, Some(why)) => findings.raise(Code::ImpossibleAnswer, read.ended, why),
            (false, None) => return wire,
        }
        self.reads.wrong += 1;
        if self.reads.wrong <= KEPT_PER_CODE {
            self.reads.first_wrong.push(answer);
        }
        wire
    }

    fn note_status(&mut self, wire: Value, is_ready: bool) {
        self.reads.was_ever_ready |= is_ready;
        self.reads.status = match self.reads.status {
            Pattern::NoneYet => Pattern::Always(wire),
            Pattern::Always(earlier) if earlier == wire => Pattern::Always(wire),
            Pattern::Always(_) | Pattern::Varied => Pattern::Varied,
        };
    }

    fn byte_on_wire(&self, read: &Transfer) -> Value {
        if read.strobes == 1 {
            return self.last_strobe;
        }
        let join = |first: u8, second: u8| (first & Lines::HIGH_NIBBLE.data()) | (second >> 4);
        Value {
            bits: join(self.earlier_strobe.bits, self.last_strobe.bits),
            sure: join(self.earlier_strobe.sure, self.last_strobe.sure),
        }
    }
}
