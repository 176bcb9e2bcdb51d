//! What this module does where the datasheet says nothing. None of it affects the verdict.

use std::collections::BTreeMap;

use hd44780_model::{
    Layout,
    Memory::{self, Cgram, Ddram},
};
use hil_protocol::{Register, Route};

use crate::{
    bench::{Target, link::Session},
    check::script::{
        GLYPH_DOTS, Script, Speed,
        opcode::{self, COUNT_DOWN, COUNT_UP},
    },
    outcome::{Behaviour, RigFault, Untestable},
};

const FIRST: u8 = 0;

/// Written in turn, each followed by a read.
const WRITTEN: [u8; 3] = *b"abc";
/// What the cell after them holds, so that the likely answers differ.
const NEXT_CELL: u8 = b'N';
const TOP_BITS: u8 = !GLYPH_DOTS;
const TOP_BIT_PATTERNS: [u8; 4] = [0xE0, 0x00, 0xA0, 0x40];

/// Sets an address, may write there, and sees where the address counter has gone.
struct AddressTrial {
    key: &'static str,
    entry_mode: u8,
    memory: Memory,
    address: u8,
    data: &'static [u8],
}

/// A write at the end of a line.
const fn wrap(key: &'static str, entry_mode: u8, memory: Memory, address: u8) -> AddressTrial {
    AddressTrial {
        key,
        entry_mode,
        memory,
        address,
        data: b" ",
    }
}

/// An address that two-line DDRAM does not have.
const fn invalid(key: &'static str, address: u8) -> AddressTrial {
    AddressTrial {
        key,
        entry_mode: COUNT_UP,
        memory: Ddram,
        address,
        data: b"",
    }
}

const ADDRESS_TRIALS: [AddressTrial; 9] = [
    wrap("wrap_up_from_0x27", COUNT_UP, Ddram, 0x27),
    wrap("wrap_up_from_0x67", COUNT_UP, Ddram, 0x67),
    wrap("wrap_down_from_0x00", COUNT_DOWN, Ddram, 0x00),
    wrap("wrap_down_from_0x40", COUNT_DOWN, Ddram, 0x40),
    wrap("wrap_up_from_cgram_0x3f", COUNT_UP, Cgram, 0x3F),
    invalid("invalid_address_0x28", 0x28),
    invalid("invalid_address_0x30", 0x30),
    invalid("invalid_address_0x68", 0x68),
    invalid("invalid_address_0x7f", 0x7F),
];

type Fingerprint = BTreeMap<String, Behaviour>;

/// It is taken twice, since nothing else would show that a strobe was lost in it.
pub fn take(session: &mut Session, target: &Target) -> Result<Fingerprint, RigFault> {
    let fingerprint = take_once(session, target)?;
    if take_once(session, target)? != fingerprint {
        return Err(Untestable::Unsteady.into());
    }
    Ok(fingerprint)
}

fn take_once(session: &mut Session, target: &Target) -> Result<Fingerprint, RigFault> {
    let mut script = Script::new(target);
    script.start(FIRST, Layout::TwoLines);
    let mut reads_at = Vec::new();
    for byte in WRITTEN {
        reads_at.push(add_read_after_write(&mut script, byte));
    }
    let top_bits_at = add_top_bits(&mut script);
    let mut addresses_at = Vec::new();
    for trial in &ADDRESS_TRIALS {
        addresses_at.push(trial.add_to(&mut script));
    }
    let cleared_at = add_clear(&mut script);
    let output = session.run(&script.finish())?;

    let reads: Vec<u8> = reads_at.iter().map(|at| output[*at]).collect();
    let glyph_rows = &output[top_bits_at..][..TOP_BIT_PATTERNS.len()];
    let mut fingerprint = BTreeMap::new();
    fingerprint.insert("read_after_write".into(), read_after_write(&reads));
    fingerprint.insert("cgram_top_bits".into(), top_bits(glyph_rows));
    fingerprint.insert("clear_goes_home".into(), clear(output[cleared_at]));
    for (trial, at) in ADDRESS_TRIALS.iter().zip(addresses_at) {
        fingerprint.insert(trial.key.into(), Behaviour::GoesTo(output[at]));
    }
    Ok(fingerprint)
}

// Each function that adds a trial returns where its answer will be in the output.

fn add_read_after_write(script: &mut Script<'_>, byte: u8) -> usize {
    script.set_address(FIRST, Ddram, 0x01);
    script.write_data(FIRST, &[NEXT_CELL], script.safe_pace());
    script.set_address(FIRST, Ddram, 0x00);
    script.write_data(FIRST, &[byte], script.safe_pace());
    let route = Route::Direct { controller: FIRST };
    let gap = script.safe_gap(Speed::Quick);
    script.read(route, Register::Data, gap).at
}

fn read_after_write(reads: &[u8]) -> Behaviour {
    if reads == WRITTEN {
        Behaviour::ReadsByteJustWritten
    } else if reads.iter().all(|byte| *byte == NEXT_CELL) {
        Behaviour::ReadsNextCell
    } else {
        Behaviour::SomethingElse
    }
}

fn add_top_bits(script: &mut Script<'_>) -> usize {
    let pace = script.safe_pace();
    script.set_address(FIRST, Cgram, 0);
    script.write_data(FIRST, &TOP_BIT_PATTERNS, pace);
    script.read_ram(FIRST, Cgram, 0, TOP_BIT_PATTERNS.len() as u8, pace)
}

fn top_bits(glyph_rows: &[u8]) -> Behaviour {
    let read: Vec<u8> = glyph_rows.iter().map(|row| row & TOP_BITS).collect();
    if read == TOP_BIT_PATTERNS {
        Behaviour::BitsStored
    } else if read.iter().all(|bits| *bits == 0) {
        Behaviour::BitsReadAsZero
    } else if read.iter().all(|bits| *bits == TOP_BITS) {
        Behaviour::BitsReadAsOne
    } else {
        Behaviour::SomethingElse
    }
}

impl AddressTrial {
    fn add_to(&self, script: &mut Script<'_>) -> usize {
        script.instruct(FIRST, self.entry_mode);
        script.set_address(FIRST, self.memory, self.address);
        script.write_data(FIRST, self.data, script.safe_pace());
        script.read_status(FIRST).at
    }
}

fn add_clear(script: &mut Script<'_>) -> usize {
    script.set_address(FIRST, Ddram, 0x05);
    script.instruct(FIRST, opcode::CLEAR);
    script.read_status(FIRST).at
}

fn clear(address_after: u8) -> Behaviour {
    if address_after == 0 {
        Behaviour::ClearGoesHome
    } else {
        Behaviour::ClearKeepsAddress
    }
}
