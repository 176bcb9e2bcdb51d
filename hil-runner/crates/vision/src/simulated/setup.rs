//! How one simulated camera is placed, and what its troubles are.

use std::{f32::consts::TAU, time::Duration};

use crate::Point;

/// The colours of bare glass and of a dark dot.
const PALETTES: [([f32; 3], [f32; 3]); 5] = [
    // Yellow-green, and grey with no backlight.
    ([166.0, 200.0, 60.0], [22.0, 42.0, 18.0]),
    ([135.0, 145.0, 130.0], [40.0, 45.0, 60.0]),
    // White on blue, amber on brown, and an OLED.
    ([20.0, 60.0, 220.0], [205.0, 220.0, 250.0]),
    ([45.0, 25.0, 15.0], [250.0, 170.0, 40.0]),
    ([18.0, 18.0, 20.0], [225.0, 235.0, 240.0]),
];

/// Brightness is from 0 to 255, and places on the face are from -1 to 1.
#[derive(Debug, Clone)]
pub struct Setup {
    /// The picture's width and height. Without it, the picture is a little larger than the module.
    pub frame: Option<(usize, usize)>,
    /// In the middle of the glass.
    pub pixels_per_dot: f32,
    /// Clockwise, in radians.
    pub rotation: f32,
    /// How much further away the right end and the bottom are than the middle, as shares.
    pub tilt: Point,
    /// How far barrel distortion draws in the ends, as a share.
    pub barrel: f32,
    /// Of the module from the middle of the picture, in pixels.
    pub offset: Point,
    /// Passes of a box, half a dot wide.
    pub blur_passes: usize,
    pub glass_colour: [f32; 3],
    pub dot_colour: [f32; 3],
    /// How much brighter the right end and the bottom are than the middle, as shares.
    pub uneven_light: Point,
    pub glare_at: Point,
    pub glare: f32,
    /// The most that exposure differs from the usual, as a share.
    pub exposure_change: f32,
    /// The most that the picture moves, in pixels.
    pub shake: f32,
    /// The standard deviation of a pixel.
    pub noise: f32,
    /// JPEG's.
    pub quality: u8,
    /// How many old frames come before a new one.
    pub buffered_frames: usize,
    /// In this time, the liquid crystal goes 63% of the way.
    pub response_time: Duration,
}

impl Setup {
    /// Each seed gives another camera.
    pub fn drawn(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let (glass_colour, dot_colour) = PALETTES[random.usize(..PALETTES.len())];
        let blur_passes = random.usize(1..=7);
        let quality = random.u8(70..=95);
        let buffered_frames = random.usize(0..=2);
        let response_time = Duration::from_millis(random.u64(10..=150));
        let mut between = |low: f32, high: f32| low + (high - low) * random.f32();
        Self {
            frame: None,
            pixels_per_dot: between(3.9, 7.0),
            rotation: between(0.0, TAU),
            tilt: Point::new(between(-0.08, 0.08), between(-0.03, 0.03)),
            barrel: between(0.0, 0.015),
            offset: Point::new(between(-8.0, 8.0), between(-8.0, 8.0)),
            blur_passes,
            glass_colour,
            dot_colour,
            uneven_light: Point::new(between(-0.25, 0.25), between(-0.1, 0.1)),
            glare_at: Point::new(between(-1.0, 1.0), between(-1.0, 1.0)),
            glare: between(0.0, 70.0),
            exposure_change: between(0.0, 0.2),
            shake: between(0.0, 1.5),
            noise: between(1.0, 5.0),
            quality,
            buffered_frames,
            response_time,
        }
    }
}
