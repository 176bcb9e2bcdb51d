//! For a failure that did not recur: which lost strobe would have given the same answers.

use hd44780_model::Fault;

use super::Findings;
use crate::{
    bench::Target,
    check::bus::{Misread, Transcript},
    outcome::{Diagnosis, Health, NAMED_CAUSES},
};

/// A lost write is noticed at most this many strobes later, one March element on a 4-bit bus.
const LONGEST_UNNOTICED: u64 = 700;

struct Candidate {
    /// Counted from the bench's first, which is 1.
    strobe: u64,
    /// In which a model that loses this strobe differs from the bench.
    differing_bytes: usize,
}

pub fn diagnose(target: &Target, misread: &Misread) -> Diagnosis {
    let Misread {
        earlier,
        program,
        output,
        ..
    } = misread;
    let strobes_before_test = earlier.strobes(target);
    let latest = latest_strobe(target, misread);
    let earliest = latest
        .saturating_sub(LONGEST_UNNOTICED)
        .max(strobes_before_test)
        + 1;

    let mut candidates = Vec::new();
    for strobe in (earliest..=latest).rev() {
        let model = target.model(|spec| spec.faults.push(Fault::Slip(strobe)));
        earlier.replay(&model);
        let predicted = program.simulate(&model);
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
    Diagnosis::new(Health::Intermittent { rivals })
}

/// Names the last strobe that could have been lost, without the hundreds of simulations that
/// [`diagnose`] takes.
pub fn before(target: &Target, misread: Misread) -> Findings {
    let mut findings = at(latest_strobe(target, &misread));
    findings.misread = Some(misread);
    findings
}

/// For a try whose answers are too few to tell one lost strobe from another.
pub fn near_end_of(target: &Target, transcript: &Transcript) -> Findings {
    at(transcript.strobes(target))
}

fn at(strobe: u64) -> Findings {
    let rivals = vec![Fault::Slip(strobe)];
    Findings::of(Diagnosis::new(Health::Intermittent { rivals }))
}

fn latest_strobe(target: &Target, misread: &Misread) -> u64 {
    let program = &misread.program;
    misread.earlier.strobes(target) + program.strobes_before(target, misread.first_wrong_at + 1)
}
