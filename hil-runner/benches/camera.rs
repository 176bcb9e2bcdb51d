//! What each kind of picture costs a qualification at 1080p, from its JPEG file on.

#![allow(
    clippy::unwrap_used,
    reason = "a benchmark that cannot set itself up should fail"
)]

use std::time::{Duration, Instant};

use hd44780_model::Geometry;
use hil_vision::{
    DotMap, Photo, Shade,
    rig::{Calibration, Outline, Placement},
    simulated::{Camera, Setup},
};

const ROUNDS: u32 = 5;

/// Prints the mean time of some work, and gives its result.
fn time<T>(what: &str, work: impl Fn() -> T) -> T {
    let began = Instant::now();
    for _ in 1..ROUNDS {
        work();
    }
    let result = work();
    let millis = (began.elapsed() / ROUNDS).as_secs_f64() * 1e3;
    println!("  {what}: {millis:.0} ms");
    result
}

fn measure(pixels_per_dot: f32) {
    println!("a 16x2 at {pixels_per_dot} pixels a dot:");
    let setup = Setup {
        frame: Some((1920, 1080)),
        pixels_per_dot,
        rotation: 0.1,
        buffered_frames: 0,
        response_time: Duration::from_millis(1),
        ..Setup::drawn(1)
    };
    let mut camera = Camera::new(setup, 1);
    let shape = Geometry::G16x2.into();
    let mut random = fastrand::Rng::with_seed(1);
    let pattern = DotMap::from_fn(shape, |_| {
        random.choice([Shade::Clear, Shade::Dark]).unwrap()
    });
    let screens = [
        &pattern.map(|_| Shade::Clear),
        &pattern.map(|_| Shade::Dark),
        &pattern,
    ];
    let [off, on, irregular] =
        screens.map(|dots| camera.take(&Photo::decode(&dots.picture().png()).unwrap()));
    let decode = |file: &[u8]| Photo::decode(file).unwrap();
    let blank = [decode(&off), decode(&off)];
    let lit = [decode(&on), decode(&on)];

    time("decoding alone", || decode(&on));
    let old_frame = camera.take(&decode(&pattern.map(|_| Shade::Clear).picture().png()));
    time("finding no change", || {
        Outline::find(&blank[0], &decode(&old_frame)).unwrap_err()
    });
    let outline = time("finding the glass", || {
        Outline::find(&blank[0], &decode(&on)).unwrap()
    });
    let placement = time("placing the cells", || {
        Placement::fit(&outline, &decode(&irregular), &pattern).unwrap()
    });
    time("seeing a pattern fade", || {
        placement.strength(&decode(&off), &pattern).unwrap()
    });
    let calibration = time("learning the levels", || {
        placement.strength(&decode(&on), &pattern).unwrap();
        placement.contrast(&blank[0], &lit[0]).unwrap();
        Calibration::new(placement.clone(), &blank, &lit).unwrap()
    });
    let view = time("reading and flattening a screen", || {
        let photo = decode(&irregular);
        placement.flatten(&photo);
        calibration.read(&photo).unwrap()
    });
    assert_eq!(view.shades(), pattern);
}

fn main() {
    for pixels_per_dot in [4.5, 15.0] {
        measure(pixels_per_dot);
    }
}
