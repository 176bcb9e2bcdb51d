//! Random programs on the module and the reference, and shrinking a disagreement to a few steps.

use hd44780_model::Spec;

use crate::{
    check::{
        Mismatch, Station,
        scenario::{Bytes, Step},
    },
    outcome::RigFault,
};

const STEPS: usize = 14;

pub struct Disagreement {
    /// Which program showed it, from 1.
    pub program: u32,
    pub steps: Vec<Step>,
    pub mismatch: Mismatch,
    /// Whether the steps showed it again. If not, they could not be shrunk.
    pub recurs: bool,
}

pub fn explore(
    station: &mut Station,
    seed: u64,
    programs: u32,
    mut tick: impl FnMut(),
) -> Result<Option<Disagreement>, RigFault> {
    let mut random = fastrand::Rng::with_seed(seed);
    for program in 1..=programs {
        let steps: Vec<_> = [Step::Init]
            .into_iter()
            .chain((0..STEPS).flat_map(|_| random_steps(&mut random, &station.target.spec)))
            .collect();
        if let Some(mismatch) = station.try_steps(&steps)? {
            let mut found = Disagreement {
                program,
                recurs: station.try_steps(&steps)?.is_some(),
                steps,
                mismatch,
            };
            while found.recurs && shrink(station, &mut found)? {}
            return Ok(Some(found));
        }
        tick();
    }
    Ok(None)
}

/// Only what the datasheet defines, since a guess could never disagree.
fn random_steps(random: &mut fastrand::Rng, spec: &Spec) -> Vec<Step> {
    let addresses: Vec<u8> = spec.geometry.layout(&spec.profile).addresses().collect();
    let command = |byte: u8| Step::Command(Bytes(vec![byte]));
    let address = command(0x80 | addresses[random.usize(..addresses.len())]);
    let data = Step::Data(Bytes(
        (0..random.usize(1..8)).map(|_| random.u8(..)).collect(),
    ));
    match random.u8(..14) {
        0 => vec![command(random.u8(0x01..=0x02))],
        1 => vec![command(random.u8(0x04..=0x07))],
        2 => vec![command(random.u8(0x08..=0x0F))],
        3 | 4 => vec![command(0x10 | random.u8(..4) << 2)],
        5 => vec![command(0x40 | random.u8(..0x40)), data],
        6 => vec![address, Step::Read(random.u8(2..5))],
        7 if spec.geometry.controllers() == 2 => vec![Step::Select(random.u8(..2))],
        7..10 => vec![address],
        _ => vec![data],
    }
}

/// Tries each smaller program in turn, and keeps the first that still disagrees.
fn shrink(station: &mut Station, found: &mut Disagreement) -> Result<bool, RigFault> {
    let steps = &found.steps;
    let without = |from: usize, count: usize| {
        [&steps[..from], &steps[(from + count).min(steps.len())..]].concat()
    };
    let removals = [8, 4, 2, 1].into_iter().flat_map(|count| {
        (1..steps.len())
            .step_by(count)
            .map(move |from| without(from, count))
    });
    let shorter = steps.iter().enumerate().flat_map(|(index, step)| {
        let bytes = if let Step::Data(Bytes(bytes)) = step {
            &bytes[..]
        } else {
            &[]
        };
        let halves = (bytes.len() > 1)
            .then(|| [&bytes[..bytes.len() - 1], &bytes[1..]])
            .into_iter()
            .flatten();
        halves.map(move |bytes| {
            [
                &steps[..index],
                &[Step::Data(Bytes(bytes.to_vec()))],
                &steps[index + 1..],
            ]
            .concat()
        })
    });
    for smaller in removals.chain(shorter).collect::<Vec<_>>() {
        if let Some(mismatch) = station.try_steps(&smaller)? {
            (found.steps, found.mismatch) = (smaller, mismatch);
            return Ok(true);
        }
    }
    Ok(false)
}
