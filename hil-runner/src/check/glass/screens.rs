//! Checking the glass at each `expect-screen` of a scenario.

use hil_vision::{DotMap, Shade, text::UNSURE};

use super::{
    Calibrated, Lookout, RomReadOut, Seen, Shutter, Sighting, Unfit, calibrate, expected::Expected,
    lookout::Route, test_dots,
};
use crate::{
    bench::{Target, link::Session},
    check::{compare::locate, plan::GlassPlan, scenario::Scenario},
    outcome::{
        Answer, GlassCheck, Hint, Look, Mismatch, MismatchKind, OtherRom, Photograph, RigFault,
        Unjudged, UnseenGlass, rig_fault::CameraFault,
    },
};

/// What a bench has to see its glass with.
pub enum Eyes {
    NoCamera,
    Camera(Box<Viewer>),
    Failed(CameraFault),
}

impl Eyes {
    /// A fault of the camera is kept, so that read-back can go on. Any other is given.
    ///
    /// `on_bad_dots` is told of dots that do not switch, whether or not any scenario lights them.
    pub fn open(
        session: &mut Session,
        target: &Target,
        shutter: Shutter,
        seed: u64,
        on_bad_dots: impl FnOnce(Mismatch),
    ) -> Result<Self, RigFault> {
        let viewer = lookout(session, target, shutter, seed).and_then(|mut lookout| {
            let mut looks = test_dots(&mut lookout, session, target)?.into_iter();
            let bad_look = looks.find(|look| look.answer == Answer::No);
            if let Some(mismatch) = bad_look.and_then(|look| bad_dots(&lookout, look)) {
                on_bad_dots(mismatch);
            }
            let rom = RomReadOut::twice(&mut lookout, session, target)?;
            Ok(Viewer { lookout, rom })
        });
        match viewer {
            Ok(viewer) => Ok(Self::Camera(Box::new(viewer))),
            Err(RigFault::Camera(fault)) => Ok(Self::Failed(fault)),
            Err(fault) => Err(fault),
        }
    }
}

fn lookout(
    session: &mut Session,
    target: &Target,
    shutter: Shutter,
    seed: u64,
) -> Result<Lookout, RigFault> {
    let fault = match calibrate(session, target, shutter, seed)? {
        Calibrated::Ready(lookout) => return Ok(*lookout),
        Calibrated::Unfit(Unfit::OtherGeometry(seen, _)) => {
            let declared = target.spec.geometry;
            CameraFault::OtherGeometry { seen, declared }
        }
        Calibrated::Unfit(Unfit::WeakContrast(contrast, _)) => CameraFault::WeakContrast(contrast),
    };
    Err(fault.into())
}

/// A camera that has tested every dot and read out the ROM.
pub struct Viewer {
    lookout: Lookout,
    rom: RomReadOut,
}

/// What came of a scenario's screens.
pub enum ScreenCheck {
    /// All that could be judged was right. There may have been nothing.
    Right {
        glass: GlassCheck,
        /// The last that was seen.
        screen: Vec<String>,
    },
    Wrong(Box<Mismatch>),
    Intermittent(Box<Mismatch>),
}

impl Viewer {
    pub fn check(
        &mut self,
        session: &mut Session,
        target: &Target,
        scenario: &Scenario,
        plan: &GlassPlan,
    ) -> Result<ScreenCheck, RigFault> {
        let programs: Vec<_> = plan.stops.iter().map(|stop| &stop.program).collect();
        let mut gaps: Vec<(Unjudged, usize)> = Vec::new();
        let mut screens_seen = 0;
        let mut screen = Vec::new();
        let mut programs_run = 0;
        for (index, stop) in plan.stops.iter().enumerate() {
            let expected = Expected::at(stop, &target.spec, &self.rom);
            gaps.extend(expected.gap.map(|gap| (gap, stop.step)));
            if expected.is_all_unknown() {
                continue;
            }
            let route = Route {
                whole: &programs[..=index],
                rest: &programs[programs_run..=index],
            };
            programs_run = index + 1;

            let seen = self.lookout.check(session, route, &expected.dots)?;
            let (Seen::Right(sighting) | Seen::Wrong(sighting) | Seen::Intermittent(sighting)) =
                &seen;
            // One that the lookout calls right may still light a dot that is known to be bad.
            if !sighting.shades.contradictions(&expected.dots).is_empty() {
                let mut mismatch = Box::new(self.describe(&expected, sighting, target));
                mismatch.seen_at = Some(locate(scenario, stop.step));
                return Ok(match seen {
                    Seen::Right(_) | Seen::Wrong(_) => ScreenCheck::Wrong(mismatch),
                    Seen::Intermittent(_) => ScreenCheck::Intermittent(mismatch),
                });
            }
            // A dot that was bad has switched.
            if !matches!(seen, Seen::Right(_)) {
                return Err(CameraFault::Unsteady.into());
            }
            screens_seen += 1;
            screen = expected.screen.rows();
        }
        if screens_seen > 0 {
            self.lookout.prove_blank(session)?;
        }

        let gravest = gaps.into_iter().rev().max_by_key(|(gap, _)| *gap);
        let unseen =
            gravest.map(|(gap, step)| UnseenGlass::Step(locate(scenario, step), gap).into());
        let glass = GlassCheck {
            screens_seen,
            unseen,
        };
        Ok(ScreenCheck::Right { glass, screen })
    }

    fn describe(&self, expected: &Expected, sighting: &Sighting, target: &Target) -> Mismatch {
        let declared = target.spec.rom;
        let seen = self.rom.recognised.unwrap_or(declared);
        let name_of = |row, column| {
            let mut glyphs = self.rom.whole_glyphs.iter();
            let glyph = glyphs.find(|(_, rows)| **rows == sighting.shades.glyph(row, column));
            glyph.map_or(UNSURE, |(code, _)| seen.character(*code))
        };
        let photograph = self.lookout.photograph(sighting, &expected.dots);
        let mut mismatch = mismatch(
            &self.lookout,
            expected.screen.rows(),
            &expected.dots,
            photograph,
            name_of,
        );
        mismatch.actual_picture = sighting.shades.picture();
        if seen != declared {
            mismatch
                .hints
                .push(Hint::OtherRom(OtherRom { seen, declared }).into());
        }
        mismatch
    }
}

/// For one of the runner's own patterns.
fn bad_dots(lookout: &Lookout, look: Look) -> Option<Mismatch> {
    let shape = lookout.slate.dots.shape();
    let expected = DotMap::of_picture(&look.picture, shape);
    let cell = if expected.count(Shade::Dark) > 0 {
        "█"
    } else {
        " "
    };
    let rows = vec![cell.repeat(shape.columns); shape.rows];
    Some(mismatch(
        lookout,
        rows,
        &expected,
        look.photograph?,
        |_, _| UNSURE,
    ))
}

/// `name_of` gives the character that was seen in a wrong cell.
fn mismatch(
    lookout: &Lookout,
    expected_rows: Vec<String>,
    expected: &DotMap<Shade>,
    photograph: Photograph,
    name_of: impl Fn(usize, usize) -> char,
) -> Mismatch {
    let cells = photograph.wrong_cells();
    let mut actual: Vec<Vec<char>> = expected_rows
        .iter()
        .map(|row| row.chars().collect())
        .collect();
    for &(row, column) in &cells {
        actual[row][column] = name_of(row, column);
    }
    let faults = lookout.defects().faults();
    let hint = (!faults.is_empty()).then(|| Hint::BadDots(faults).into());
    Mismatch {
        kind: MismatchKind::ModuleDiffers,
        seen_at: None,
        first_differed: None,
        expected: expected_rows,
        actual: actual.iter().map(String::from_iter).collect(),
        expected_picture: expected.picture(),
        actual_picture: lookout.defects().spoil(expected).picture(),
        cells,
        differences: Vec::new(),
        hints: Vec::from_iter(hint),
        photograph: Some(photograph),
    }
}
