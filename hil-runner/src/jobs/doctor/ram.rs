//! March C- over DDRAM and CGRAM, and narrowing a failure down to its cause.

use std::collections::BTreeMap;

use hd44780_model::{Fault, Memory, Value};
use serde::{Deserialize, Serialize};

use super::{Diagnosis, NAMED, Transcript, probe::Probe, suspects};
use crate::{
    bench::{Target, link::Session},
    check::script::Script,
    outcome::RigFault,
};

/// Whether the addresses go up, what each cell should hold, and what is then written.
const MARCH: [(bool, Option<u8>, Option<u8>); 6] = [
    (true, None, Some(0x00)),
    (true, Some(0x00), Some(0xFF)),
    (true, Some(0xFF), Some(0x00)),
    (false, Some(0x00), Some(0xFF)),
    (false, Some(0xFF), Some(0x00)),
    (true, Some(0x00), None),
];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BadCell {
    /// `DDRAM` or `CGRAM`.
    pub memory: String,
    pub controller: u8,
    pub address: u8,
    /// The bits that read wrong.
    pub bits: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    chip: u8,
    memory: Memory,
    at: u8,
}

impl Cell {
    /// The bits that must work. No source confirms that CGRAM's top three read back.
    fn mask(self) -> u8 {
        if self.memory == Memory::Ddram {
            0xFF
        } else {
            0x1F
        }
    }

    /// Its address as a fault spells it.
    fn name(self) -> u8 {
        self.chip << 7 | self.at
    }

    fn write(self, script: &mut Script<'_>, byte: u8) {
        script.set_address(self.chip, self.memory, self.at);
        script.write(
            Some(self.chip),
            true,
            &[byte],
            Script::gap(script.lenient_gap()),
        );
    }

    fn read(self, script: &mut Script<'_>) -> usize {
        script.read_ram(
            self.chip,
            self.memory,
            self.at,
            1,
            Script::gap(script.lenient_gap()),
        )
    }
}

fn cells(target: &Target, chip: u8, memory: Memory) -> Vec<Cell> {
    let ddram = target
        .spec
        .geometry
        .layout(&target.spec.profile)
        .addresses();
    let addresses: Vec<u8> = if memory == Memory::Ddram {
        ddram.collect()
    } else {
        (0..64).collect()
    };
    addresses
        .into_iter()
        .map(|at| Cell { chip, memory, at })
        .collect()
}

fn begin(target: &Target) -> Script<'_> {
    let mut script = Script::new(target);
    target
        .controllers()
        .for_each(|chip| script.start(chip, target.spec.geometry.layout(&target.spec.profile)));
    script
}

/// The test, and the cell behind each of its reads.
fn march(target: &Target) -> (Probe, Vec<Cell>) {
    let (mut script, mut expected, mut read) = (begin(target), Vec::new(), Vec::new());
    for cells in target
        .controllers()
        .flat_map(|chip| [Memory::Ddram, Memory::Cgram].map(|memory| cells(target, chip, memory)))
    {
        for (up, holds, next) in MARCH {
            for cell in (0..cells.len())
                .map(|index| cells[if up { index } else { cells.len() - 1 - index }])
            {
                expected.extend(holds.map(|bits| {
                    (
                        cell.read(&mut script),
                        Value {
                            bits,
                            sure: cell.mask(),
                        },
                    )
                }));
                read.extend(holds.map(|_| cell));
                next.into_iter()
                    .for_each(|byte| cell.write(&mut script, byte));
            }
        }
    }
    (
        Probe {
            program: script.finish(),
            expected,
        },
        read,
    )
}

pub(super) fn examine(
    session: &mut Session,
    target: &Target,
    transcript: &mut Transcript,
) -> Result<Diagnosis, RigFault> {
    let (probe, read) = march(target);
    let wrong_bits = |output: &[u8]| {
        let mut wrong = BTreeMap::<Cell, u8>::new();
        for ((at, expected), cell) in probe
            .expected
            .iter()
            .zip(&read)
            .filter(|((at, expected), _)| expected.bits != output[*at])
        {
            *wrong.entry(*cell).or_default() |= expected.bits ^ output[*at];
        }
        wrong
    };
    let output = session.run(&probe.program)?;
    let mut diagnosis = Diagnosis::default();
    let spare: Vec<_> = wrong_bits(&output)
        .into_iter()
        .filter(|(cell, bits)| bits & !cell.mask() != 0)
        .map(|(cell, _)| format!("{:#04X}", cell.name()))
        .collect();
    if !spare.is_empty() {
        let place = if spare.len() > 8 {
            format!("{} addresses", spare.len())
        } else {
            spare.join(", ")
        };
        diagnosis.notes.push(format!(
            "CGRAM's top three bits do not read back at {place}. They are never displayed, so this is no fault."
        ));
    }
    if probe.is_healthy(&output) {
        return Ok(diagnosis);
    }
    let again = session.run(&probe.program)?;
    if probe.is_healthy(&again) {
        transcript.push((probe.program.clone(), output));
        return Ok(suspects::lost_strobe(target, transcript, &probe));
    }
    let bad: Vec<_> = wrong_bits(&again)
        .into_iter()
        .map(|(cell, bits)| (cell, bits & cell.mask()))
        .filter(|it| it.1 != 0)
        .collect();
    for (cell, bits) in &bad {
        diagnosis.bad_cells.push(BadCell {
            memory: cell.memory.to_string(),
            controller: cell.chip,
            address: cell.at,
            bits: *bits,
        });
        if diagnosis.causes.len() < NAMED {
            let new: Vec<_> = narrow(session, target, *cell, *bits)?
                .into_iter()
                .filter(|cause| !diagnosis.causes.contains(cause))
                .collect();
            diagnosis.causes.extend(new);
        }
    }
    Ok(diagnosis)
}

/// Sees whether the cell holds a byte by itself, and then whether writing any other cell changes it.
fn narrow(
    session: &mut Session,
    target: &Target,
    victim: Cell,
    wrong: u8,
) -> Result<Vec<Fault>, RigFault> {
    let mut script = begin(target);
    let own = [0x00, 0xFF].map(|byte| {
        victim.write(&mut script, byte);
        victim.read(&mut script)
    });
    let others = cells(target, victim.chip, victim.memory)
        .into_iter()
        .filter(|cell| *cell != victim);
    let disturb = |other: Cell| {
        [(other, 0x00), (victim, 0x00), (other, 0xFF)]
            .into_iter()
            .for_each(|(cell, byte)| cell.write(&mut script, byte));
        (other, victim.read(&mut script))
    };
    let disturbed: Vec<_> = others.map(disturb).collect();
    let output = session.run(&script.finish())?;
    let (memory, name, mask) = (victim.memory, victim.name(), victim.mask());
    let bits = |byte: u8| (0..8).filter(move |bit| (byte & mask) >> bit & 1 == 1);
    let stuck = |byte, high| bits(byte).map(move |bit| Fault::StuckBit(memory, name, bit, high));
    let mut causes: Vec<_> = stuck(output[own[0]], true)
        .chain(stuck(!output[own[1]], false))
        .collect();
    for (other, at) in disturbed {
        match (output[at] ^ output[own[0]]) & mask {
            changed if changed == mask => causes.push(Fault::Alias(
                memory,
                name.min(other.name()),
                name.max(other.name()),
            )),
            changed => causes
                .extend(bits(changed).map(|bit| Fault::Coupling(memory, other.name(), name, bit))),
        }
    }
    // It failed twice in the March test, so it is bad even if it behaves now.
    Ok(if causes.is_empty() {
        stuck(wrong, false).collect()
    } else {
        causes
    })
}
