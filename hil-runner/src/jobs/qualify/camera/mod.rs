//! The camera's part in a qualification.

#[cfg(test)]
mod tests;

use hd44780_model::Fault;
use hil_vision::{DotMap, Shade};

use crate::{
    bench::{Target, link::Session},
    check::{
        glass::{
            self, Calibrated, Lookout, RomReadOut, Seen, Shutter, Unfit,
            patterns::{self, Drawing},
        },
        script::opcode,
    },
    outcome::{
        Answer, CameraRecord, GlassChecker, Look, OtherRom, Pattern, Reason, Record, RigFault,
        rig_fault::CameraFault,
    },
};

/// What was found before a fault of the rig stays in the record.
pub fn examine(
    session: &mut Session,
    target: &Target,
    shutter: Shutter,
    seed: u64,
    record: &mut Record,
) -> Result<(), RigFault> {
    let pictures = shutter.counter();
    let mut examination = Examination {
        session,
        target,
        seed,
        record,
        camera: CameraRecord::default(),
    };
    let ended = examination.run(shutter);
    record.camera = Some(CameraRecord {
        pictures: pictures.get(),
        ..examination.camera
    });
    if ended.is_ok() || record.glass.iter().any(|look| look.answer == Answer::No) {
        record.glass_checked_by = Some(GlassChecker::Camera);
    }
    ended
}

struct Examination<'a> {
    session: &'a mut Session,
    target: &'a Target,
    seed: u64,
    record: &'a mut Record,
    camera: CameraRecord,
}

impl Examination<'_> {
    fn run(&mut self, shutter: Shutter) -> Result<(), RigFault> {
        let mut lookout = match glass::calibrate(self.session, self.target, shutter, self.seed)? {
            Calibrated::Ready(lookout) => lookout,
            Calibrated::Unfit(unfit) => {
                self.add_unfit(unfit);
                return Ok(());
            }
        };
        self.camera.geometry_seen = Some(self.target.spec.geometry);
        self.camera.pixels_per_dot = Some(lookout.pixels_per_dot());
        self.camera.contrast = Some(lookout.contrast());
        self.check_dots(&mut lookout)?;
        self.check_rom(&mut lookout)?;
        self.check_settings(&mut lookout)
    }

    fn add_unfit(&mut self, unfit: Unfit) {
        let declared = self.target.spec.geometry;
        let (pattern, drawing, photograph) = match unfit {
            Unfit::OtherGeometry(seen, photograph) => {
                self.camera.geometry_seen = Some(seen);
                self.record
                    .add_reason(Reason::OtherGeometry { seen, declared });
                (
                    Pattern::RowOrder,
                    patterns::irregular(self.target, self.seed),
                    photograph,
                )
            }
            Unfit::WeakContrast(contrast, photograph) => {
                self.camera.geometry_seen = Some(declared);
                self.camera.contrast = Some(contrast);
                self.record.causes.push(Fault::LowContrast.into());
                self.record.add_reason(Reason::WeakContrast(contrast));
                (
                    Pattern::AllDotsOn,
                    patterns::all_on(self.target),
                    photograph,
                )
            }
        };
        self.record.glass.push(Look {
            answer: Answer::No,
            ..glass::look(pattern, &drawing.dots, photograph)
        });
    }

    fn check_dots(&mut self, lookout: &mut Lookout) -> Result<(), RigFault> {
        let looks = glass::test_dots(lookout, self.session, self.target)?;
        let faults = lookout.defects().faults();
        if !faults.is_empty() {
            self.record
                .causes
                .extend(faults.iter().map(|fault| (*fault).into()));
            self.record.add_reason(Reason::BadDots(faults));
        } else if let Some(look) = looks.iter().find(|look| look.answer == Answer::No) {
            self.record
                .add_reason(Reason::WrongPattern(look.pattern, None));
        }
        self.record.glass.extend(looks);
        Ok(())
    }

    fn check_rom(&mut self, lookout: &mut Lookout) -> Result<(), RigFault> {
        let (rom, mut look) = RomReadOut::once(lookout, self.session, self.target)?;
        let declared = self.target.spec.rom;
        match rom.recognised {
            Some(seen) if seen == declared => {}
            Some(seen) => {
                look.answer = Answer::No;
                self.record
                    .add_reason(Reason::OtherRom(OtherRom { seen, declared }));
            }
            // Bad dots may hide too much of it, and have been blamed already.
            None if !lookout.defects().faults().is_empty() => look.answer = Answer::NotChecked,
            None => {
                look.answer = Answer::NotChecked;
                self.record.add_reason(Reason::UnknownRom);
            }
        }
        self.record.rom_seen = rom.recognised;
        self.record.glass.push(look);
        self.camera.rom = rom.whole_glyphs;
        Ok(())
    }

    /// The last is not blank, which proves that the camera still saw the glass when one was.
    fn check_settings(&mut self, lookout: &mut Lookout) -> Result<(), RigFault> {
        let (target, seed) = (self.target, self.seed.wrapping_add(1));
        let unchanged = lookout
            .defects()
            .spoil(&patterns::irregular(target, seed).dots);
        let switched_off = patterns::irregular_then(target, seed, &[opcode::DISPLAY_OFF]);
        let shifted = patterns::irregular_then(target, seed, &[opcode::SHIFT_DISPLAY_LEFT]);

        let ignored = Some((&unchanged, Fault::DisplayOffIgnored));
        self.check(lookout, Pattern::DisplayOff, &switched_off, ignored)?;
        self.check(lookout, Pattern::Cursor, &patterns::cursor(target), None)?;
        let ignored = Some((&unchanged, Fault::ShiftIgnored));
        self.check(lookout, Pattern::Shift, &shifted, ignored)
    }

    /// `ignored` is how the glass looks if it ignores the instruction, and the name of that fault.
    fn check(
        &mut self,
        lookout: &mut Lookout,
        pattern: Pattern,
        drawing: &Drawing,
        ignored: Option<(&DotMap<Shade>, Fault)>,
    ) -> Result<(), RigFault> {
        let sighting = match lookout.check_drawing(self.session, drawing)? {
            Seen::Right(sighting) => sighting,
            Seen::Intermittent(_) => return Err(CameraFault::Unsteady.into()),
            Seen::Wrong(sighting) => {
                let fits =
                    ignored.filter(|(dots, _)| sighting.shades.contradictions(dots).is_empty());
                let fault = fits.map(|(_, fault)| fault);
                self.record.causes.extend(fault.map(Into::into));
                self.record.add_reason(Reason::WrongPattern(pattern, fault));
                sighting
            }
        };
        // Bad dots have been blamed already.
        let photograph = lookout.photograph(&sighting, &lookout.defects().spoil(&drawing.dots));
        self.record
            .glass
            .push(glass::look(pattern, &drawing.dots, photograph));
        Ok(())
    }
}
