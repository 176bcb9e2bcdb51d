//! How a capture begins: with the module's start-up, or in the middle of its traffic.

use hd44780_model::{Bus, Line, Lines, Nanos};

use super::Sample;

/// Rates that analysers offer, in kHz, from the slowest.
const USUAL_RATES: [u64; 27] = [
    20, 25, 50, 100, 200, 250, 400, 500, 1_000, 2_000, 2_500, 3_000, 4_000, 5_000, 6_000, 6_250,
    8_000, 10_000, 12_000, 12_500, 16_000, 20_000, 24_000, 25_000, 40_000, 50_000, 100_000,
];

#[derive(Debug, Clone, Copy)]
pub struct Start {
    /// It begins with an initialisation.
    pub cold: bool,
    /// When the power came on, if that is known.
    pub power_on: Option<Nanos>,
    /// Samples to leave out, because they end a byte whose first half was not captured.
    pub skip: usize,
}

struct Strobe {
    /// Of the sample in which E has fallen.
    index: usize,
    time: Nanos,
    lines: Lines,
}

impl Start {
    /// `power_on` counts only for a capture that begins with an initialisation, unless it is `certain`.
    pub fn of(samples: &[Sample], bus: Bus, power_on: Option<Nanos>, certain: bool) -> Self {
        let enabled = |sample: &Sample| sample.lines().has(Line::E) || sample.lines().has(Line::E2);
        // A fall with no rise before it is no strobe.
        let idle = samples
            .iter()
            .position(|sample| !enabled(sample))
            .unwrap_or(0);
        let falls = samples
            .windows(2)
            .enumerate()
            .skip(idle)
            .filter(|(_, pair)| enabled(&pair[0]) && !enabled(&pair[1]));
        let strobes: Vec<_> = falls
            .map(|(index, pair)| Strobe {
                index: index + 1,
                time: pair[1].time,
                lines: pair[0].lines(),
            })
            .collect();
        let writes = strobes
            .iter()
            .map(|strobe| strobe.lines)
            .filter(|lines| !lines.has(Line::Rw));
        let nibbles: Vec<u8> = writes
            .take(5)
            .take_while(|lines| !lines.has(Line::Rs))
            .map(|lines| lines.data() >> 4)
            .collect();
        let cold = certain
            || match nibbles[..] {
                [0, 0, 0, 0, 0] => true,
                [3, ..] if bus.is_eight_bit() => true,
                [3] | [3 | 2, 2, ..] | [3, 3, ..] | [0, 2, 2, ..] => !bus.is_eight_bit(),
                _ => false,
            };
        // The halves of a byte share RS and RW, and are closer together than bytes are.
        let unlikeliness = |from: usize| {
            let pairs = || {
                strobes
                    .get(from..)
                    .unwrap_or_default()
                    .chunks_exact(2)
                    .take(strobes.len().saturating_sub(1) / 2)
            };
            let split = pairs()
                .filter(|pair| {
                    (pair[0].lines ^ pair[1].lines)
                        .meets(Lines::from(Line::Rs).with(Line::Rw, true))
                })
                .count();
            (
                split,
                pairs()
                    .map(|pair| ((pair[1].time - pair[0].time).0.max(1) as f64).ln())
                    .sum::<f64>(),
            )
        };
        let odd = !cold && !bus.is_eight_bit() && unlikeliness(1) < unlikeliness(0);
        Self {
            cold,
            power_on: power_on.filter(|_| cold),
            skip: if odd { strobes[0].index } else { 0 },
        }
    }
}

/// The period of the slowest usual rate whose grid every change falls on. Too slow a guess only hides findings.
pub fn guess_period(samples: &[Sample]) -> Option<Nanos> {
    let origin = samples.get(1)?.time;
    let fits = |khz: &&u64| {
        let period = 1e6 / **khz as f64;
        samples[1..].iter().all(|sample| {
            let steps = (sample.time - origin).0 as f64 / period;
            (steps - steps.round()).abs() * period <= 1.5
        })
    };
    USUAL_RATES
        .iter()
        .find(fits)
        .map(|khz| Nanos(1_000_000_u64.div_ceil(*khz)))
}
