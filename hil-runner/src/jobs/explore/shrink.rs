//! Smaller programs that may show the same disagreement.

use super::lasting;
use crate::{
    check::{
        Station,
        scenario::{Bytes, Step},
    },
    outcome::{Mismatch, RigFault},
};

/// How many steps in a row are left out, in the order in which that is tried.
const CUT_LENGTHS: [usize; 4] = [8, 4, 2, 1];

/// Tries each smaller program in turn, and gives the first that still disagrees.
pub fn smaller_disagreement(
    station: &mut Station,
    steps: &[Step],
) -> Result<Option<(Vec<Step>, Mismatch)>, RigFault> {
    let mut candidates = with_steps_left_out(steps);
    candidates.extend(with_less_data(steps));
    lasting::first_among(station, candidates)
}

/// The first step, which initialises the module, always stays.
fn with_steps_left_out(steps: &[Step]) -> Vec<Vec<Step>> {
    let mut programs = Vec::new();
    for length in CUT_LENGTHS {
        for start in (1..steps.len()).step_by(length) {
            let end = steps.len().min(start + length);
            let mut smaller = steps.to_vec();
            smaller.drain(start..end);
            programs.push(smaller);
        }
    }
    programs
}

/// Each with the last or the first byte of one `data` step left out.
fn with_less_data(steps: &[Step]) -> Vec<Vec<Step>> {
    let mut programs = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let Step::Data(Bytes(bytes)) = step else {
            continue;
        };
        if bytes.len() < 2 {
            continue;
        }
        let without_last = &bytes[..bytes.len() - 1];
        let without_first = &bytes[1..];
        for fewer in [without_last, without_first] {
            let mut smaller = steps.to_vec();
            smaller[index] = Step::Data(Bytes(fewer.to_vec()));
            programs.push(smaller);
        }
    }
    programs
}
