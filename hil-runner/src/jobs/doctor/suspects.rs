//! Which single fault makes a model answer as the bench did.

use hd44780_model::{Fault, Kilohertz, Line, Spec};

use super::{Diagnosis, NAMED, Transcript, probe::Probe};
use crate::bench::Target;

/// A bit that a suspect gets wrong costs this many times as much as one that it cannot predict.
const WRONG_BIT: u32 = 8;
/// A lost write is noticed at most this many strobes later, one March element on a 4-bit bus.
const LONGEST_UNNOTICED: u64 = 700;

struct Suspect {
    fault: Fault,
    /// What the probe reads, and a mask of the bits that depend on junk or on the oscillator.
    prediction: Vec<(u8, u8)>,
}

pub struct Suspects {
    pub probe: Probe,
    all: Vec<Suspect>,
}

/// Every single fault of the wiring, the commonest first.
pub fn wiring_faults(spec: &Spec) -> Vec<Fault> {
    let lines: Vec<Line> = spec.lines().iter().collect();
    let pairs = || {
        lines
            .iter()
            .enumerate()
            .flat_map(|(index, a)| lines[index + 1..].iter().map(|b| (*a, *b)))
    };
    let mut faults = vec![Fault::Absent, Fault::RwGrounded, Fault::BusyStuck];
    faults.extend(
        [Fault::Open, Fault::StuckLow, Fault::StuckHigh]
            .iter()
            .flat_map(|kind| lines.iter().rev().copied().map(kind)),
    );
    // The control lines are named first, as people do.
    let named = |(a, b): (Line, Line)| {
        if a <= Line::D7 && b > Line::D7 {
            (b, a)
        } else {
            (a, b)
        }
    };
    faults.extend(
        pairs()
            .map(named)
            .map(|(a, b)| Fault::Short(a, b))
            .chain(pairs().map(named).map(|(a, b)| Fault::Swap(a, b))),
    );
    faults
}

impl Suspects {
    /// Each suspect is put through what the bench has been through, and then the thorough probe.
    pub fn new(target: &Target, transcript: &Transcript) -> Self {
        let probe = Probe::thorough(target);
        let suspect = |fault| {
            let [first, others @ ..] = [(1, 270.0), (2, 200.0), (3, 340.0)].map(|(seed, khz)| {
                let model = target.model(|spec| {
                    spec.faults.push(fault);
                    (spec.junk_seed, spec.fosc) = (
                        Some(seed),
                        Kilohertz(khz * spec.fosc.0 / Kilohertz::TYPICAL.0),
                    );
                });
                transcript
                    .iter()
                    .for_each(|(program, _)| drop(program.simulate(&model)));
                probe.program.simulate(&model)
            });
            let varies = |at: usize| {
                others.iter().fold(0, |mask, other| {
                    mask | other.get(at).map_or(0xFF, |byte| byte ^ first[at])
                })
            };
            Suspect {
                fault,
                prediction: (0..first.len()).map(|at| (first[at], varies(at))).collect(),
            }
        };
        Self {
            all: wiring_faults(&target.spec)
                .into_iter()
                .map(suspect)
                .collect(),
            probe,
        }
    }

    pub fn rank(&self, output: &[u8]) -> Diagnosis {
        let score = |suspect: &Suspect| {
            let bits = |(at, read): (usize, &u8)| {
                let (predicted, varies) = suspect.prediction.get(at).copied().unwrap_or((!read, 0));
                (
                    ((predicted ^ read) & !varies).count_ones(),
                    varies.count_ones(),
                )
            };
            let (wrong, unsure) = output
                .iter()
                .enumerate()
                .map(bits)
                .fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
            (wrong * WRONG_BIT + unsure, wrong, suspect.fault)
        };
        let mut scores: Vec<_> = self.all.iter().map(score).collect();
        scores.sort_by_key(|score| score.0);
        let (best, wrong, _) = scores[0];
        let close = scores.iter().enumerate().filter(|(index, score)| {
            score.0 == best || *index < NAMED && score.0 <= best + best / 2
        });
        let mut diagnosis = Diagnosis::of(close.map(|(_, score)| score.2).collect());
        if wrong > 0 {
            diagnosis.notes.push("No single fault explains every answer, so there may be more than one, or the controller may be of another kind.".into());
        }
        diagnosis
    }
}

/// For a failure that did not recur: which lost strobe would have given the same answers. `last` is the probe that failed.
pub fn lost_strobe(target: &Target, transcript: &Transcript, last: &Probe) -> Diagnosis {
    let observed = transcript.last().map_or(&[][..], |(_, output)| output);
    let replay = |strobe| {
        let model = target.model(|spec| spec.faults.push(Fault::Slip(strobe)));
        transcript
            .iter()
            .fold(Vec::new(), |_, (program, _)| program.simulate(&model))
    };
    let before: u64 = transcript
        .iter()
        .rev()
        .skip(1)
        .map(|(program, _)| program.strobes_before(target, usize::MAX))
        .sum();
    let first_wrong = last
        .expected
        .iter()
        .find(|(at, expected)| expected.contradicts(observed[*at]))
        .map_or(0, |it| it.0);
    let noticed = before + last.program.strobes_before(target, first_wrong + 1);
    let distance = |strobe| {
        replay(strobe)
            .iter()
            .zip(observed)
            .filter(|(a, b)| a != b)
            .count()
    };
    let mut scores: Vec<_> = (noticed.saturating_sub(LONGEST_UNNOTICED).max(before) + 1..=noticed)
        .rev()
        .map(|strobe| (distance(strobe), strobe))
        .collect();
    scores.sort_by_key(|score| score.0);
    let best = scores
        .iter()
        .take(NAMED)
        .filter(|score| score.0 <= scores[0].0 + 1);
    Diagnosis::of(best.map(|score| Fault::Slip(score.1)).collect())
}
