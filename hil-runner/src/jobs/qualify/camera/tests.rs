//! Cameras with troubles that the drawn ones do not have.

use std::time::Duration;

use hd44780_model::{Geometry, Rom, Spec};
use hil_vision::{Point, simulated::Setup};
use rstest::rstest;

use super::*;
use crate::{
    bench::{
        Access, Bench, PowerPin, Recording, Simulation, Site,
        camera::{Camera, SimulatedCamera},
        simulated::SimulatedLink,
    },
    jobs::connect::record_of,
    outcome::{Decision, Label},
};

/// By then, calibration is over.
const MIDWAY: usize = 18;

/// Makes another camera once so many pictures have been taken.
struct Changing {
    simulation: Simulation,
    camera: SimulatedCamera,
    pictures_before: usize,
    later: Later,
    last_file: Vec<u8>,
}

#[derive(Clone, Copy)]
enum Later {
    Same,
    Changed(fn(&mut Setup)),
    Frozen,
}

impl Camera for Changing {
    fn take(&mut self) -> Result<Vec<u8>, RigFault> {
        match (self.pictures_before, self.later) {
            (0, Later::Frozen) => return Ok(self.last_file.clone()),
            (0, Later::Changed(change)) => {
                self.camera = SimulatedCamera::new(&self.simulation, steady(change), 1);
                self.later = Later::Same;
            }
            _ => self.pictures_before = self.pictures_before.saturating_sub(1),
        }
        self.last_file = self.camera.take()?;
        Ok(self.last_file.clone())
    }

    fn wait(&mut self, time: Duration) {
        self.camera.wait(time);
    }
}

/// A yellow-green module in a picture of a fixed size, nearly level and with no delay.
fn steady(change: fn(&mut Setup)) -> Setup {
    let mut setup = Setup {
        frame: Some((560, 200)),
        pixels_per_dot: 4.4,
        rotation: 0.03,
        glass_colour: [166.0, 200.0, 60.0],
        dot_colour: [22.0, 42.0, 18.0],
        glare: 0.0,
        buffered_frames: 0,
        response_time: Duration::from_millis(1),
        ..Setup::drawn(1)
    };
    change(&mut setup);
    setup
}

fn examined(module: Spec, declared: &Spec, change: fn(&mut Setup), later: Later) -> Record {
    let target = Target::new(declared, None, Access::ReadWrite);
    let link = SimulatedLink::new(module.clone(), PowerPin::Absent, Recording::Off);
    link.simulation().wait(target.power_on_wait());
    let camera = Changing {
        simulation: link.simulation().clone(),
        camera: SimulatedCamera::new(link.simulation(), steady(change), 1),
        pictures_before: MIDWAY,
        later,
        last_file: Vec::new(),
    };
    let mut record = Record::new(record_of(&Bench {
        name: "test".into(),
        target: target.clone(),
        label: Label::default(),
        site: Site::InProcess {
            module,
            power_pin: PowerPin::Absent,
        },
        camera: None,
        quarantine: Default::default(),
        flags: Vec::new(),
    }));
    let mut session = Session::open(Box::new(link), hil_boards::BAUD).unwrap();
    let shutter = Shutter::new(Box::new(camera));
    if let Err(fault) = examine(&mut session, &target, shutter, 1, &mut record) {
        record.add_reason(Reason::Rig(fault));
    }
    record
}

fn with_faults(faults: &str) -> Spec {
    let faults = faults
        .split_whitespace()
        .map(|fault| fault.parse().unwrap());
    Spec::with(|spec| spec.faults = faults.collect())
}

fn causes(record: &Record) -> String {
    let causes: Vec<_> = record.causes.iter().map(ToString::to_string).collect();
    causes.join(" ")
}

#[track_caller]
fn assert_says(record: &Record, verdict: Decision, words: &str) {
    let reasons: Vec<_> = record.reasons().iter().map(ToString::to_string).collect();
    assert_eq!(record.verdict(), verdict, "{reasons:?}");
    assert!(reasons.concat().contains(words), "{reasons:?}");
}

#[rstest]
#[case::three_pixels_a_dot(|setup: &mut Setup| {
    setup.pixels_per_dot = 3.1;
    setup.tilt = Point::default();
    setup.barrel = 0.0;
})]
#[case::a_buffer_of_five(|setup: &mut Setup| setup.buffered_frames = 5)]
#[case::cold_liquid_crystal(|setup: &mut Setup| setup.response_time = Duration::from_millis(900))]
#[case::steep_perspective(|setup: &mut Setup| setup.tilt = Point::new(0.15, 0.1))]
#[case::wide_lens(|setup: &mut Setup| setup.barrel = 0.05)]
#[case::out_of_focus(|setup: &mut Setup| setup.blur_passes = 13)]
#[case::hunting_exposure(|setup: &mut Setup| setup.exposure_change = 0.35)]
#[case::shake_of_half_a_dot(|setup: &mut Setup| setup.shake = 2.2)]
#[case::grainy(|setup: &mut Setup| setup.noise = 12.0)]
fn a_poor_camera_still_tells_a_good_glass_from_a_bad_one(#[case] change: fn(&mut Setup)) {
    let faults = "dead-dot:1:9:2:3 display-off-ignored";

    let good = examined(Spec::default(), &Spec::default(), change, Later::Same);
    let bad = examined(with_faults(faults), &Spec::default(), change, Later::Same);

    assert_says(&good, Decision::Accept, "");
    assert_says(&bad, Decision::Reject, "");
    assert_eq!(causes(&bad), faults);
}

#[rstest]
#[case::too_far(|setup: &mut Setup| setup.pixels_per_dot = 2.5, "move the camera closer")]
#[case::looking_away(|setup: &mut Setup| setup.offset.y = 500.0, "uncover the lens")]
#[case::half_in_view(|setup: &mut Setup| setup.offset.x = 280.0, "no bezel is seen")]
#[case::end_out_of_view(|setup: &mut Setup| setup.offset.x = 120.0, "runs off the edge")]
#[case::dazzled(|setup: &mut Setup| {
    setup.glare_at = Point::new(0.3, 0.0);
    setup.glare = 330.0;
}, "")]
#[case::shadowed(|setup: &mut Setup| {
    setup.glare_at = Point::new(-0.5, 0.0);
    setup.glare = -260.0;
}, "")]
fn a_camera_that_cannot_see_blames_nothing(#[case] change: fn(&mut Setup), #[case] cure: &str) {
    let record = examined(Spec::default(), &Spec::default(), change, Later::Same);

    assert_says(&record, Decision::Untested, cure);
    assert_eq!(record.glass_checked_by, None);
}

#[rstest]
#[case::knocked(Later::Changed(|setup| setup.offset.y += 14.0), "has moved")]
#[case::moved_by_one_cell(Later::Changed(|setup| setup.offset.x += 26.4), "has moved")]
#[case::turned_away(Later::Changed(|setup| setup.offset.y = 500.0), "has moved")]
#[case::covered(Later::Changed(|setup| setup.glare = -1e9), "lens is covered")]
#[case::frozen(Later::Frozen, "does not follow the display")]
fn a_camera_that_fails_midway_blames_nothing(#[case] later: Later, #[case] cure: &str) {
    let record = examined(Spec::default(), &Spec::default(), |_| {}, later);

    assert_says(&record, Decision::Untested, cure);
    assert_eq!(record.glass_checked_by, None);
}

#[test]
fn three_stuck_dots_in_a_line_may_be_a_wire() {
    let faults = with_faults("stuck-dot:0:3:2:1 stuck-dot:0:3:2:2 stuck-dot:0:3:2:3");

    let record = examined(faults, &Spec::default(), |_| {}, Later::Same);

    assert_says(&record, Decision::Untested, "row 0, column 3");
}

#[test]
fn several_bad_dots_and_lines_are_each_placed() {
    let faults = "dead-row:0 dead-column:40 dead-column:41 \
                  stuck-dot:0:2:0:0 dead-dot:1:15:3:7 dead-dot:1:15:4:7";

    let record = examined(with_faults(faults), &Spec::default(), |_| {}, Later::Same);

    assert_eq!(causes(&record), faults);
    assert_eq!(record.rom_seen, Some(Rom::A00));
}

#[rstest]
#[case("16x2", "20x2", "20x2")]
#[case("20x4", "16x2", "16x2")]
#[case("16x2", "16x4", "16x4")]
#[case("16x1", "16x2", "16x2")]
#[case("16x1-split", "16x1", "16x1")]
#[case("8x1", "16x1-split", "16x1-split")]
#[case("8x1", "8x2", "8x2")]
fn another_geometry_is_named(
    #[case] declared: Geometry,
    #[case] fitted: Geometry,
    #[case] seen: &str,
) {
    let spec = |geometry| Spec::with(|spec| spec.geometry = geometry);
    let wide = |setup: &mut Setup| setup.frame = None;

    let record = examined(spec(fitted), &spec(declared), wide, Later::Same);

    assert_says(&record, Decision::Reject, &format!("lights up as {seen},"));
}

#[test]
fn a_larger_glass_with_its_end_out_of_view_is_not_accepted() {
    let fitted = Spec::with(|spec| spec.geometry = Geometry::G20x2);
    let aimed_to_one_side = |setup: &mut Setup| {
        setup.rotation = 0.0;
        setup.tilt = Point::default();
        setup.barrel = 0.0;
        setup.shake = 0.0;
        // The picture ends 0.9 dots past the sixteenth cell.
        setup.offset = Point::new(280.0 - 4.4 * (95.9 - 59.5), 0.0);
    };

    let record = examined(fitted, &Spec::default(), aimed_to_one_side, Later::Same);

    assert_says(&record, Decision::Untested, "no bare glass is seen");
}

#[test]
fn a_glass_that_lights_up_only_in_part_is_not_accepted() {
    let spec = |geometry| Spec::with(|spec| spec.geometry = geometry);

    let record = examined(
        spec(Geometry::G16x1Split),
        &spec(Geometry::G16x1),
        |_| {},
        Later::Same,
    );

    assert_says(
        &record,
        Decision::Untested,
        "only 8x1 of the 16x1 glass lights up",
    );
}

#[test]
fn every_rom_is_read_out_and_only_the_declared_one_accepted() {
    for rom in Rom::ALL {
        let module = Spec::with(|spec| spec.rom = *rom);
        let declared = Spec::with(|spec| spec.rom = Rom::A02);

        let record = examined(module, &declared, |_| {}, Later::Same);

        let read_out = &record.camera.as_ref().unwrap().rom;
        assert_eq!(record.rom_seen, Some(*rom));
        assert_eq!(record.verdict() == Decision::Accept, *rom == Rom::A02);
        assert_eq!(
            read_out[&b'H'],
            [0x11, 0x11, 0x11, 0x1F, 0x11, 0x11, 0x11, 0]
        );
        assert!((0x10..=0xFF).all(|code| read_out[&code] == rom.dots(code)));
    }
}
