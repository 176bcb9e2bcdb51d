//! Each dot's brightness when it is off and on, and the dots that do not switch.

use super::{Defects, Unseen};
use crate::{
    DOTS_ACROSS, DOTS_DOWN, Dot, DotMap, Polarity, Shade,
    blur::Blur,
    numeric::{Line, median, quantile},
};

/// A dot is held against those within so many of it.
const NEIGHBOURHOOD: usize = 3;
/// As shares of the change in its neighbours. Between the two, a dot is neither good nor bad.
const MOST_CHANGE_IF_BAD: f32 = 0.35;
const LEAST_CHANGE_IF_GOOD: f32 = 0.55;
/// As a share of the change that is usual in the whole glass.
const LEAST_LOCAL_CHANGE: f32 = 0.15;
/// The darkness of a dot that does not switch. One that is neither is under glare or a cover.
const DARKNESS_IF_DEAD: std::ops::Range<f32> = -0.3..0.35;
const DARKNESS_IF_STUCK: std::ops::Range<f32> = 0.55..1.5;

const WHITE: f32 = 255.0;
/// A coloured dot is clipped before it is white.
const NEARLY_WHITE: f32 = 225.0;
/// As shares of the change in a dot: how far a clipped one must be from its dimmer level, where it
/// is then taken to be, and how far past white is burnt out.
const LEAST_ROOM_BELOW_WHITE: f32 = 0.25;
const CLIPPED_DARKNESS: f32 = 0.85;
const BURNT_OUT: f32 = 0.45;

#[derive(Debug, Clone)]
pub struct Levels {
    /// With no dark dot near.
    off: DotMap<f32>,
    /// What is added to that amid dark dots.
    change: DotMap<f32>,
}

impl Levels {
    /// From the samples with all dots off and all dots on.
    pub fn learn(
        off: &DotMap<f32>,
        on: &DotMap<f32>,
        blur: Blur,
        polarity: Polarity,
    ) -> Result<(Self, Defects), Unseen> {
        let shape = off.shape();
        let change = DotMap::from_fn(shape, |dot| on[dot] - off[dot]);
        let usual = Self::usual(off, &change, blur, polarity)?;
        let switching = DotMap::from_fn(shape, |dot| change[dot] / usual.change[dot]);
        let defects = find_defects(&sharpened(&switching, blur), &usual.darkness(off), blur)?;

        let is_stuck = |dot| defects.shade_of(dot) == Some(Shade::Dark);
        let stuck = blurred(
            &DotMap::from_fn(shape, |dot| f32::from(is_stuck(dot))),
            blur,
        );
        let is_good = |dot| defects.shade_of(dot).is_none();
        let good = blurred(&DotMap::from_fn(shape, |dot| f32::from(is_good(dot))), blur);
        let levels = Self {
            off: DotMap::from_fn(shape, |dot| off[dot] - stuck[dot] * usual.change[dot]),
            change: DotMap::from_fn(shape, |dot| {
                if is_good(dot) {
                    change[dot] / good[dot]
                } else {
                    usual.change[dot]
                }
            }),
        };
        Ok((levels, defects))
    }

    /// From 0 for a dot amid clear ones to 1 amid dark ones.
    fn darkness(&self, samples: &DotMap<f32>) -> DotMap<f32> {
        DotMap::from_fn(samples.shape(), |dot| {
            (samples[dot] - self.off[dot]) / self.change[dot]
        })
    }

    /// The same for a photograph with another exposure, in which the brighter level may be clipped.
    pub fn darkness_at(&self, samples: &DotMap<f32>, exposure: Line) -> DotMap<f32> {
        DotMap::from_fn(samples.shape(), |dot| {
            let darkness_of =
                |level: f32| (exposure.undo(level) - self.off[dot]) / self.change[dot];
            let darkness = darkness_of(samples[dot]);
            let at_white = darkness_of(WHITE);
            let is_clipped = samples[dot] >= NEARLY_WHITE && (0.0..1.0).contains(&at_white);
            if !is_clipped {
                return darkness;
            }
            // It may be anywhere beyond white, unless the dimmer level is nearly as bright.
            match self.change[dot] > 0.0 {
                true if darkness >= LEAST_ROOM_BELOW_WHITE => darkness.max(CLIPPED_DARKNESS),
                false if darkness <= 1.0 - LEAST_ROOM_BELOW_WHITE => {
                    darkness.min(1.0 - CLIPPED_DARKNESS)
                }
                _ => 0.5,
            }
        })
    }

    /// Whether this exposure takes any dot far past white.
    pub fn burn_out_at(&self, exposure: Line) -> bool {
        self.off.shape().dots().any(|dot| {
            let brighter = self.off[dot] + self.change[dot].max(0.0);
            exposure.at(brighter) - WHITE > exposure.slope * self.change[dot].abs() * BURNT_OUT
        })
    }

    /// The levels that each dot's neighbours have.
    fn usual(
        off: &DotMap<f32>,
        change: &DotMap<f32>,
        blur: Blur,
        polarity: Polarity,
    ) -> Result<Self, Unseen> {
        let shape = off.shape();
        let full = blurred(&change.map(|_| 1.0), blur);
        let size = DotMap::from_fn(shape, |dot| change[dot] / full[dot] * polarity.sign());
        // Bad dots only ever lower it.
        let local_size = DotMap::from_fn(shape, |dot| quantile(near(&size, dot), 0.65));
        let least = (median(size.values().iter().copied()) * LEAST_LOCAL_CHANGE).max(1.0);
        if let Some(dot) = shape.dots().find(|dot| local_size[*dot] < least) {
            return Err(obscured(dot));
        }
        Ok(Self {
            off: DotMap::from_fn(shape, |dot| median(near(off, dot))),
            change: local_size.map(|size| size * polarity.sign()),
        })
    }
}

/// `switching` is 1 for a good dot. `when_off` is the darkness with all dots off, still blurred.
fn find_defects(
    switching: &DotMap<f32>,
    when_off: &DotMap<f32>,
    blur: Blur,
) -> Result<Defects, Unseen> {
    let when_off = sharpened(when_off, blur);
    let mut fixed = switching.map(|_| None);
    for dot in switching.shape().dots() {
        if switching[dot] >= LEAST_CHANGE_IF_GOOD {
            continue;
        }
        if switching[dot] > MOST_CHANGE_IF_BAD {
            return Err(obscured(dot));
        }
        fixed[dot] = if DARKNESS_IF_DEAD.contains(&when_off[dot]) {
            Some(Shade::Clear)
        } else if DARKNESS_IF_STUCK.contains(&when_off[dot]) {
            Some(Shade::Dark)
        } else {
            return Err(obscured(dot));
        };
    }
    let defects = Defects::new(fixed);
    match defects.blot().or_else(|| defects.stuck_line()) {
        Some(dot) => Err(obscured(dot)),
        None => Ok(defects),
    }
}

pub fn sharpened(values: &DotMap<f32>, blur: Blur) -> DotMap<f32> {
    DotMap::from_cells(values.shape(), |row, column| {
        blur.undo(values.cell(row, column))
    })
}

fn blurred(values: &DotMap<f32>, blur: Blur) -> DotMap<f32> {
    DotMap::from_cells(values.shape(), |row, column| {
        blur.apply(values.cell(row, column))
    })
}

fn near(values: &DotMap<f32>, dot: Dot) -> impl Iterator<Item = f32> {
    let within = |middle: usize, count: usize| {
        middle.saturating_sub(NEIGHBOURHOOD)..(middle + NEIGHBOURHOOD + 1).min(count)
    };
    let columns = within(dot.across(), values.shape().columns * DOTS_ACROSS);
    let rows = within(dot.down(), values.shape().rows * DOTS_DOWN);
    rows.flat_map(move |down| {
        columns
            .clone()
            .map(move |across| values[Dot::at(across, down)])
    })
}

fn obscured(dot: Dot) -> Unseen {
    Unseen::Obscured {
        row: dot.row,
        column: dot.column,
    }
}
