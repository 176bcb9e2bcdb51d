//! Which single fault makes a model answer as the bench did.

use hd44780_model::{Fault, Kilohertz, Line, Spec};

use crate::{
    bench::{Program, Target},
    check::bus::Transcript,
    outcome::{Diagnosis, DoctorNote, NAMED_CAUSES},
};

/// A bit that a suspect gets wrong costs this many times as much as one that it cannot predict.
const WRONG_BIT_COST: u32 = 8;

/// What a fault leaves open: the junk in the module, and its oscillator where 270 kHz is typical.
struct Sample {
    junk_seed: u64,
    khz: f64,
}

const TYPICAL_SAMPLE: Sample = Sample {
    junk_seed: 1,
    khz: 270.0,
};
const OTHER_SAMPLES: [Sample; 2] = [
    Sample {
        junk_seed: 2,
        khz: 200.0,
    },
    Sample {
        junk_seed: 3,
        khz: 340.0,
    },
];

pub struct Suspects(Vec<Suspect>);

struct Suspect {
    fault: Fault,
    prediction: Vec<PredictedByte>,
}

#[derive(Clone, Copy)]
struct PredictedByte {
    bits: u8,
    /// The bits that depend on junk or on the oscillator.
    unsure: u8,
}

struct Score {
    fault: Fault,
    wrong_bits: u32,
    /// The lowest fits best.
    cost: u32,
}

impl Suspects {
    /// Each suspect is put through what the bench had been through, and then the `test`.
    pub fn new(target: &Target, earlier: &Transcript, test: &Program) -> Self {
        let mut all = Vec::new();
        for fault in wiring_faults(&target.spec) {
            let prediction = predict(|sample| {
                let model = target.model(|spec| sample.plant(fault, spec));
                earlier.replay(&model);
                test.simulate(&model)
            });
            all.push(Suspect { fault, prediction });
        }
        Self(all)
    }

    /// Names every suspect that fits best, and a few that come close.
    pub fn rank(&self, output: &[u8]) -> Diagnosis {
        let mut scores: Vec<_> = self.0.iter().map(|suspect| suspect.score(output)).collect();
        scores.sort_by_key(|score| score.cost);
        let best = &scores[0];

        let mut rivals = Vec::new();
        for (place, score) in scores.iter().enumerate() {
            let comes_close = place < NAMED_CAUSES && score.cost <= best.cost + best.cost / 2;
            if score.cost == best.cost || comes_close {
                rivals.push(score.fault);
            }
        }
        let mut diagnosis = Diagnosis::bench_fault(rivals);
        if best.wrong_bits > 0 {
            diagnosis.notes.push(DoctorNote::NoSingleFaultFits);
        }
        diagnosis
    }
}

impl Sample {
    fn plant(&self, fault: Fault, spec: &mut Spec) {
        spec.faults.push(fault);
        spec.junk_seed = Some(self.junk_seed);
        spec.fosc = Kilohertz(self.khz * spec.fosc.0 / Kilohertz::TYPICAL.0);
    }
}

/// What the typical sample reads. A bit that another sample reads otherwise is unsure.
fn predict(output_of: impl Fn(&Sample) -> Vec<u8>) -> Vec<PredictedByte> {
    let mut prediction = Vec::new();
    for bits in output_of(&TYPICAL_SAMPLE) {
        prediction.push(PredictedByte { bits, unsure: 0 });
    }
    for sample in &OTHER_SAMPLES {
        let output = output_of(sample);
        for (at, predicted) in prediction.iter_mut().enumerate() {
            predicted.unsure |= match output.get(at) {
                Some(byte) => byte ^ predicted.bits,
                None => u8::MAX,
            };
        }
    }
    prediction
}

impl Suspect {
    fn score(&self, output: &[u8]) -> Score {
        let mut wrong_bits = 0;
        let mut unsure_bits = 0;
        for (at, read) in output.iter().enumerate() {
            let Some(predicted) = self.prediction.get(at) else {
                // The model broke off, and the bench did not.
                wrong_bits += u8::BITS;
                continue;
            };
            wrong_bits += ((predicted.bits ^ read) & !predicted.unsure).count_ones();
            unsure_bits += predicted.unsure.count_ones();
        }
        Score {
            fault: self.fault,
            wrong_bits,
            cost: wrong_bits * WRONG_BIT_COST + unsure_bits,
        }
    }
}

/// Every single fault of the wiring, the commonest first.
pub fn wiring_faults(spec: &Spec) -> Vec<Fault> {
    let lines: Vec<Line> = spec.lines().iter().collect();
    let mut faults = vec![Fault::Absent, Fault::RwGrounded, Fault::BusyStuck];
    for kind in [Fault::Open, Fault::StuckLow, Fault::StuckHigh] {
        for line in lines.iter().rev() {
            faults.push(kind(*line));
        }
    }
    for kind in [Fault::Short, Fault::Swap] {
        for (a, b) in pairs(&lines) {
            faults.push(kind(a, b));
        }
    }
    faults
}

/// A control line is named before a data line, as people do.
fn pairs(lines: &[Line]) -> Vec<(Line, Line)> {
    let is_data = |line| line <= Line::D7;
    let mut pairs = Vec::new();
    for (index, &a) in lines.iter().enumerate() {
        for &b in &lines[index + 1..] {
            if is_data(a) && !is_data(b) {
                pairs.push((b, a));
            } else {
                pairs.push((a, b));
            }
        }
    }
    pairs
}
