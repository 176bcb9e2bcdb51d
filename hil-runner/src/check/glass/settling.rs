//! Taking pictures until they show the new screen, and not the old one or a mixture.

use std::time::Duration;

use hil_vision::{
    Dot, DotMap, Photo, Shade,
    rig::{Unseen, View},
};

use super::{Shutter, calibration::Learnt};
use crate::outcome::{RigFault, rig_fault::CameraFault};

/// Two pictures in which more than one dot in so many differ do not show one settled screen.
const UNSETTLED_ONE_IN: usize = 100;
/// The most pictures that are averaged against noise.
const MOST_AVERAGED: usize = 4;
/// A screen that was wrong gets this much longer, in case it was only slow.
const PATIENCE_IF_WRONG: Duration = Duration::from_millis(700);

/// The glass, once it had settled.
pub struct Sighting {
    pub shades: DotMap<Shade>,
    pub(super) photo: Photo,
    /// It is too bright for a wrong dot in it to be trusted.
    pub(super) is_burnt_out: bool,
}

#[derive(Clone, Copy)]
pub enum Awaited<'a> {
    /// Its unknown dots may be anything, and may change.
    Screen(&'a DotMap<Shade>),
    /// The same, for one that was wrong before.
    ScreenAgain(&'a DotMap<Shade>),
    AnythingNew,
}

impl Awaited<'_> {
    fn expected(&self) -> Option<&DotMap<Shade>> {
        match self {
            Self::Screen(expected) | Self::ScreenAgain(expected) => Some(expected),
            Self::AnythingNew => None,
        }
    }

    fn depends_on(&self, dot: Dot) -> bool {
        self.expected()
            .is_none_or(|expected| expected[dot] != Shade::Unknown)
    }

    /// Whether one clear picture could be nothing but the new screen. A blank one could be the
    /// moment between two others.
    fn is_proved_by(&self, shades: &DotMap<Shade>, before: &DotMap<Shade>) -> bool {
        match self.expected() {
            Some(expected) => looks_like(shades, expected) && shades.count(Shade::Dark) > 0,
            None => has_wholly_replaced(shades, before),
        }
    }
}

/// `before` is what was last seen. If the pictures never change from that, it is given again.
pub fn settle(
    shutter: &mut Shutter,
    learnt: &Learnt,
    before: &DotMap<Shade>,
    awaited: Awaited<'_>,
) -> Result<Sighting, RigFault> {
    let mut delay = learnt.delay;
    if let Awaited::ScreenAgain(_) = awaited {
        delay.time += PATIENCE_IF_WRONG;
    }
    shutter.wait_out(delay)?;

    let mut alike: Vec<View> = Vec::new();
    let mut fault = CameraFault::Unsteady;
    for number in 0..Shutter::TRIES {
        let photo = shutter.photograph(number)?;
        let view = learnt.calibration.read(&photo).map_err(CameraFault::from)?;
        let is_burnt_out = view.is_burnt_out();
        alike.retain(|earlier| agree(earlier, &view, awaited));
        alike.push(view);
        let shades = View::mean(&alike[alike.len().saturating_sub(MOST_AVERAGED)..]).shades();

        let is_unclear = |dot: &Dot| awaited.depends_on(*dot) && shades[*dot] == Shade::Unknown;
        if let Some(Dot { row, column, .. }) = shades.shape().dots().find(is_unclear) {
            fault = if is_burnt_out {
                Unseen::BurntOut.into()
            } else {
                CameraFault::Unclear { row, column }
            };
            continue;
        }
        fault = CameraFault::Unsteady;
        let may_be_old = looks_like(&shades, before) && number + 1 < Shutter::TRIES;
        let is_steady = alike.len() >= 2;
        if awaited.is_proved_by(&shades, before) || (is_steady && !may_be_old) {
            return Ok(Sighting {
                shades,
                photo,
                is_burnt_out,
            });
        }
    }
    Err(fault.into())
}

pub fn looks_like(one: &DotMap<Shade>, other: &DotMap<Shade>) -> bool {
    one.contradictions(other).is_empty()
}

/// No character of the old screen is left, as in a torn frame, and the new ones are not just a few
/// dots, as while they are still coming.
fn has_wholly_replaced(shades: &DotMap<Shade>, before: &DotMap<Shade>) -> bool {
    let is_left = |(row, column)| {
        let cell = shades.cell(row, column);
        cell.contains(&Shade::Dark) && cell == before.cell(row, column)
    };
    let has_come = shades.count(Shade::Dark) * 3 >= before.count(Shade::Dark) * 2;
    has_come && !shades.shape().cells().any(is_left)
}

/// Whether two pictures show one settled screen.
fn agree(earlier: &View, later: &View, awaited: Awaited<'_>) -> bool {
    let (earlier, later) = (earlier.shades(), later.shades());
    let dots = earlier
        .shape()
        .dots()
        .filter(|dot| awaited.depends_on(*dot));
    let differing: Vec<Dot> = dots.filter(|dot| earlier[*dot] != later[*dot]).collect();
    differing.len() * UNSETTLED_ONE_IN <= earlier.values().len()
        && !differing
            .iter()
            .any(|dot| earlier[*dot].contradicts(later[*dot]))
}
