//! For a failure that did not recur: which lost strobe would have given the same answers.

use hd44780_model::Fault;

use super::test_program::{TestProgram, Transcript};
use crate::{
    bench::Target,
    outcome::{Diagnosis, NAMED_CAUSES},
};

/// A lost write is noticed at most this many strobes later, one March element on a 4-bit bus.
const LONGEST_UNNOTICED: u64 = 700;

struct Candidate {
    /// Counted from the bench's first, which is 1.
    strobe: u64,
    /// In which a model that loses this strobe differs from the bench.
    differing_bytes: usize,
}

/// `failed` ran after all that is in `earlier`, and read `output`.
pub fn diagnose(
    target: &Target,
    earlier: &Transcript,
    failed: &TestProgram,
    output: &[u8],
) -> Diagnosis {
    let first_wrong_at = failed.first_wrong_byte(output).map_or(0, |byte| byte.at);
    let strobes_before_test = earlier.strobes(target);
    let latest = strobes_before_test + failed.program.strobes_before(target, first_wrong_at + 1);
    let earliest = latest
        .saturating_sub(LONGEST_UNNOTICED)
        .max(strobes_before_test)
        + 1;

    let mut candidates = Vec::new();
    for strobe in (earliest..=latest).rev() {
        let model = target.model(|spec| spec.faults.push(Fault::Slip(strobe)));
        earlier.replay(&model);
        let predicted = failed.program.simulate(&model);
        let differing_bytes = predicted.iter().zip(output).filter(|(a, b)| a != b).count();
        candidates.push(Candidate {
            strobe,
            differing_bytes,
        });
    }
    candidates.sort_by_key(|candidate| candidate.differing_bytes);

    let mut rivals = Vec::new();
    for candidate in candidates.iter().take(NAMED_CAUSES) {
        if candidate.differing_bytes <= candidates[0].differing_bytes + 1 {
            rivals.push(Fault::Slip(candidate.strobe));
        }
    }
    Diagnosis::bench_fault(rivals)
}
