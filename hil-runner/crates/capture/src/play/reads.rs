//! Holding the answers on the wire against what a controller could give.

use std::fmt::{self, Display};

use hd44780_model::{Lines, Memory, Module, Nanos, Register, State, Transfer, Value};
use serde::{Serialize, Serializer, ser::SerializeStruct};

use crate::{
    finding::{Code, Findings, KEPT_PER_CODE},
    sample::Levels,
};

/// Bit 7 of a status read (datasheet p.24).
const BUSY_FLAG: u8 = 0x80;
const CGRAM_BYTES: u8 = 64;

/// What the reads of a capture came to.
#[derive(Debug, Clone, Default)]
pub struct Reads {
    pub count: u64,
    /// Those in which the capture shows no data line.
    pub unseen: u64,
    pub wrong: u64,
    /// The first few of the wrong ones.
    pub first_wrong: Vec<WrongAnswer>,
    pub status: Pattern,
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

/// One controller's transfers since the last status read in which it was ready.
#[derive(Clone, Copy, Default)]
struct SinceReady {
    /// The address in that read, unless an instruction has followed.
    address: Option<u8>,
    data_transfers: u64,
    last_was_data: bool,
}

pub struct ReadChecker {
    pub reads: Reads,
    /// The data lines that the capture has.
    wired: Lines,
    /// D7 to D0 in the last read strobe, and in the one before. `sure` marks the bits that show.
    last_strobe: Value,
    earlier_strobe: Value,
    last_written: u8,
    since_ready: [SinceReady; 2],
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
            since_ready: Default::default(),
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
        let since_ready = &mut self.since_ready[transfer.controller];
        match (transfer.register, transfer.read) {
            (Register::Data, _) => {
                since_ready.data_transfers += u64::from(!transfer.lost);
                since_ready.last_was_data = true;
            }
            (Register::Instruction, false) => *since_ready = SinceReady::default(),
            (Register::Instruction, true) => {}
        }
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
        let mut address_is_stuck = false;
        if read.register == Register::Instruction {
            self.reads.status = match self.reads.status {
                Pattern::NoneYet => Pattern::Always(wire),
                Pattern::Always(earlier) if earlier == wire => Pattern::Always(wire),
                Pattern::Always(_) | Pattern::Varied => Pattern::Varied,
            };
            let is_ready = wire.sure & !wire.bits & BUSY_FLAG != 0;
            // Such a controller may answer with its ID, in place of the address.
            let has_part_id = module.spec().profile.part_id.is_some();
            if is_ready && !has_part_id {
                let state = &module.states()[read.controller];
                let since_ready = &mut self.since_ready[read.controller];
                if since_ready.last_was_data && expected.sure == 0 {
                    expected = status_as_address_moves(state);
                }
                address_is_stuck = since_ready.note_ready(wire) && state.in_step;
            }
        }

        expected.sure &= wire.sure;
        if expected.contradicts(wire.bits) || address_is_stuck {
            self.note_wrong(read, expected, wire, findings);
        }
        wire
    }

    fn note_wrong(
        &mut self,
        read: &Transfer,
        expected: Value,
        wire: Value,
        findings: &mut Findings,
    ) {
        let answer = WrongAnswer {
            time: read.ended,
            register: read.register,
            expected: expected.bits,
            actual: wire.bits,
        };
        if expected.contradicts(wire.bits) {
            findings.raise(Code::ImpossibleAnswer, read.ended, answer);
        } else {
            let message = format_args!(
                "the address was still {:#04X} after data had been moved",
                wire.bits
            );
            findings.raise(Code::ImpossibleAnswer, read.ended, message);
        }
        self.reads.wrong += 1;
        if self.reads.wrong <= KEPT_PER_CODE {
            self.reads.first_wrong.push(answer);
        }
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

impl SinceReady {
    /// Returns whether the address is as it was, though it must have moved. One transfer is not
    /// enough to tell, since the address lags behind the busy flag.
    fn note_ready(&mut self, wire: Value) -> bool {
        if wire.sure != u8::MAX {
            return false;
        }
        if self.address != Some(wire.bits) {
            self.address = Some(wire.bits);
            self.data_transfers = 0;
            return false;
        }
        (3..u64::from(CGRAM_BYTES)).contains(&self.data_transfers)
    }
}

/// After data, the address moves a little later than the busy flag drops (tADD, datasheet p.25).
/// Even so, the bits that the old and the new address share are sure.
fn status_as_address_moves(state: &State) -> Value {
    let mut status = state.address.value();
    match address_before(state) {
        Some(before) if state.in_step => status.sure &= !(before ^ status.bits),
        Some(_) | None => status.sure = 0,
    }
    status
}

fn address_before(state: &State) -> Option<u8> {
    let mut addresses: Vec<u8> = match state.address.memory {
        Memory::Ddram => state.settings.layout().addresses().collect(),
        Memory::Cgram => (0..CGRAM_BYTES).collect(),
    };
    if state.settings.increment {
        addresses.reverse();
    }
    let place = addresses.iter().position(|at| *at == state.address.at)?;
    Some(addresses[(place + 1) % addresses.len()])
}
