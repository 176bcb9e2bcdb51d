//! Points, which also serve as vectors.

use std::ops::{Add, Mul, Sub};

/// `y` runs down.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Point {
    pub x: f32,
    pub y: f32,
}

impl Point {
    pub const fn new(x: f32, y: f32) -> Self {
        Self { x, y }
    }

    /// Of length 1, and clockwise from the x axis.
    pub(crate) fn heading(radians: f32) -> Self {
        Self::new(radians.cos(), radians.sin())
    }

    pub(crate) fn length(self) -> f32 {
        self.dot(self).sqrt()
    }

    pub(crate) fn dot(self, other: Self) -> f32 {
        self.x * other.x + self.y * other.y
    }

    /// Positive if `other` is clockwise of this.
    pub(crate) fn cross(self, other: Self) -> f32 {
        self.x * other.y - self.y * other.x
    }

    /// A quarter turn clockwise.
    pub(crate) fn turned(self) -> Self {
        Self::new(-self.y, self.x)
    }

    /// A square of offsets round zero, `steps` to each side.
    pub(crate) fn offsets(steps: i32, step: f32) -> impl Iterator<Item = Self> {
        let row = move |y| (-steps..=steps).map(move |x| Self::new(x as f32, y as f32) * step);
        (-steps..=steps).flat_map(row)
    }

    /// The index and weight of each pixel that goes into a sample here.
    #[inline]
    pub(crate) fn nearest_pixels(self, width: usize, height: usize) -> [(usize, f32); 4] {
        let (left, right, across) = between(self.x, width);
        let (top, bottom, down) = between(self.y, height);
        [
            (top * width + left, (1.0 - across) * (1.0 - down)),
            (top * width + right, across * (1.0 - down)),
            (bottom * width + left, (1.0 - across) * down),
            (bottom * width + right, across * down),
        ]
    }
}

/// The pixels on either side of a place, and how far it is from the first to the second.
#[inline]
fn between(place: f32, count: usize) -> (usize, usize, f32) {
    let last = count as i32 - 1;
    // Unlike `clamp`, these also make a number of NaN.
    let place = (place - 0.5).max(0.0).min(last as f32);
    let first = place as i32;
    let second = (first + 1).min(last);
    (first as usize, second as usize, place - first as f32)
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f32> for Point {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}
