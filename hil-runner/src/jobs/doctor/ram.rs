//! Finding bad RAM cells, and narrowing each down to its cause.

use std::collections::BTreeMap;

use hd44780_model::Fault;

use super::{
    Findings, lost_strobe,
    march::{self, Cell, March, ONES, ZEROS},
};
use crate::{
    bench::{Target, link::Session},
    check::{
        bus::{Misread, Transcript},
        recurrence::{self, Recurrence, Sighting},
    },
    outcome::{BadCell, Diagnosis, DoctorNote, Health, NAMED_CAUSES, RigFault},
};

/// The cells that read wrong in one March test, with the bits that did and must work.
struct WrongCells(BTreeMap<Cell, u8>);

impl WrongCells {
    fn of(march: &March, output: &[u8]) -> Self {
        let mut cells = BTreeMap::new();
        for (cell, wrong_bits) in march.wrong_bits(output) {
            let bits = wrong_bits & cell.bits_that_must_work();
            if bits != 0 {
                cells.insert(cell, bits);
            }
        }
        Self(cells)
    }
}

impl Sighting for WrongCells {
    fn is_like(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

/// `transcript` is what the bench has run so far.
pub fn examine(
    session: &mut Session,
    target: &Target,
    transcript: &mut Transcript,
) -> Result<Findings, RigFault> {
    let march = March::new(target);
    let earlier = transcript.clone();
    let mut output = transcript.run(session, &march.program)?;
    let Some(first_wrong_at) = march.first_wrong_at(&output) else {
        return Ok(Findings::of(Diagnosis {
            health: Health::Healthy,
            notes: Vec::from_iter(spare_bits_note(&march, &output)),
        }));
    };

    let first = WrongCells::of(&march, &output);
    let misread = Misread {
        earlier,
        program: march.program.clone(),
        output: output.clone(),
        first_wrong_at,
    };
    let recurrence = recurrence::confirm(session, target, &first, |session| {
        output = session.run(&march.program)?;
        let is_wrong = march.first_wrong_at(&output).is_some();
        Ok(is_wrong.then(|| WrongCells::of(&march, &output)))
    })?;
    let Recurrence::Recurs(lasting) = recurrence else {
        return Ok(lost_strobe::before(target, misread));
    };

    let mut notes = Vec::from_iter(spare_bits_note(&march, &output));
    if !first.is_like(&lasting) {
        notes.push(DoctorNote::AlsoIntermittent);
    }
    let health = blame(session, target, lasting)?;
    Ok(Findings::of(Diagnosis { health, notes }))
}

fn blame(session: &mut Session, target: &Target, wrong: WrongCells) -> Result<Health, RigFault> {
    let mut bad_cells = Vec::new();
    let mut faults = Vec::new();
    for (cell, bits) in wrong.0 {
        bad_cells.push(BadCell {
            memory: cell.memory,
            controller: cell.controller,
            address: cell.address,
            bits,
        });
        if faults.len() < NAMED_CAUSES {
            let mut causes = find_causes(session, target, cell, bits)?;
            causes.retain(|cause| !faults.contains(cause));
            faults.extend(causes);
        }
    }
    Ok(Health::ModuleFault { faults, bad_cells })
}

fn spare_bits_note(march: &March, output: &[u8]) -> Option<DoctorNote> {
    let mut addresses = Vec::new();
    for (cell, wrong_bits) in march.wrong_bits(output) {
        // A cell whose dots are wrong is named as bad.
        if wrong_bits & cell.bits_that_must_work() == 0 {
            addresses.push(cell.fault_address());
        }
    }
    (!addresses.is_empty()).then_some(DoctorNote::SpareBitsLost(addresses))
}

/// Sees whether the cell holds a byte by itself, and then whether writing any other cell changes
/// it. There is always at least one cause.
fn find_causes(
    session: &mut Session,
    target: &Target,
    victim: Cell,
    wrong_bits: u8,
) -> Result<Vec<Fault>, RigFault> {
    let mut script = march::started(target);
    victim.write(&mut script, ZEROS);
    let zeros_at = victim.read(&mut script);
    victim.write(&mut script, ONES);
    let ones_at = victim.read(&mut script);

    let mut disturbed = Vec::new();
    for other in Cell::all_in(target, victim.controller, victim.memory) {
        if other != victim {
            other.write(&mut script, ZEROS);
            victim.write(&mut script, ZEROS);
            other.write(&mut script, ONES);
            disturbed.push((other, victim.read(&mut script)));
        }
    }
    let output = session.run(&script.finish())?;

    let mut causes = stuck_bits(victim, output[zeros_at], Level::High);
    causes.extend(stuck_bits(victim, !output[ones_at], Level::Low));
    for (other, at) in disturbed {
        let changed_bits = output[at] ^ output[zeros_at];
        causes.extend(disturbances(victim, other, changed_bits));
    }
    if causes.is_empty() {
        // It failed every March test, so it is bad even if it behaves now.
        return Ok(stuck_bits(victim, wrong_bits, Level::Low));
    }
    Ok(causes)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Low,
    High,
}

fn stuck_bits(cell: Cell, mask: u8, level: Level) -> Vec<Fault> {
    let address = cell.fault_address();
    bits_in(mask & cell.bits_that_must_work())
        .map(|bit| Fault::StuckBit(cell.memory, address, bit, level == Level::High))
        .collect()
}

/// What it means that writing `other` changed these bits of `victim`.
fn disturbances(victim: Cell, other: Cell, changed_bits: u8) -> Vec<Fault> {
    let changed_bits = changed_bits & victim.bits_that_must_work();
    let from = other.fault_address();
    let to = victim.fault_address();
    if changed_bits == victim.bits_that_must_work() {
        return vec![Fault::Alias(victim.memory, from.min(to), from.max(to))];
    }
    bits_in(changed_bits)
        .map(|bit| Fault::Coupling(victim.memory, from, to, bit))
        .collect()
}

/// The number of each bit that is set.
fn bits_in(mask: u8) -> impl Iterator<Item = u8> {
    (0..8).filter(move |bit| mask & (1 << bit) != 0)
}
