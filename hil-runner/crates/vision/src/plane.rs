//! One brightness for each pixel of a photograph, perhaps at a lower resolution.

use std::ops::Range;

use crate::{
    Photo, Point, Quad,
    dots::{CellValues, Dot},
    space::CellFrame,
};

/// A photograph is reduced until a dot has about this many pixels, which averages out its noise.
const REDUCED_PIXELS_PER_DOT: f32 = 3.0;
/// With this many left, there is room to smooth it as well.
const ROOM_TO_SMOOTH: f32 = 4.2;

/// Which way round a glass is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Polarity {
    DarkOnLight,
    LightOnDark,
}

impl Polarity {
    pub(crate) const BOTH: [Self; 2] = [Self::LightOnDark, Self::DarkOnLight];

    /// The sign of the change in brightness when a dot is switched on.
    pub(crate) fn sign(self) -> f32 {
        match self {
            Self::DarkOnLight => -1.0,
            Self::LightOnDark => 1.0,
        }
    }
}

/// How much of red, green and blue goes into a brightness.
#[derive(Debug, Clone, Copy)]
pub struct Channel([f32; 3]);

impl Channel {
    /// JPEG keeps it sharper than any colour.
    pub const LUMA: Self = Self([0.299, 0.587, 0.114]);
    pub const COLOURS: [Self; 3] = [
        Self([1.0, 0.0, 0.0]),
        Self([0.0, 1.0, 0.0]),
        Self([0.0, 0.0, 1.0]),
    ];

    /// The one in which dots that are switched on have the higher values.
    pub fn for_polarity(self, polarity: Polarity) -> Self {
        Self(self.0.map(|weight| weight * polarity.sign()))
    }

    fn of(self, [red, green, blue]: [u32; 3]) -> f32 {
        self.0[0] * red as f32 + self.0[1] * green as f32 + self.0[2] * blue as f32
    }
}

/// The part of a photograph that is worth the work. It is never empty.
#[derive(Debug, Clone)]
pub struct Crop {
    columns: Range<usize>,
    rows: Range<usize>,
}

impl Crop {
    pub fn whole(photo: &Photo) -> Self {
        Self {
            columns: 0..photo.width(),
            rows: 0..photo.height(),
        }
    }

    /// A quad, and `margin` pixels more on each side.
    pub fn round(quad: &Quad, margin: f32, photo: &Photo) -> Self {
        let span = |places: [f32; 4], length: usize| {
            let least = places.into_iter().fold(f32::INFINITY, f32::min);
            let most = places.into_iter().fold(0.0, f32::max);
            let start = ((least - margin) as usize).min(length - 1);
            start..((most + margin) as usize).clamp(start + 1, length)
        };
        Self {
            columns: span(quad.0.map(|corner| corner.x), photo.width()),
            rows: span(quad.0.map(|corner| corner.y), photo.height()),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Plane {
    pub width: usize,
    pub height: usize,
    /// Row by row.
    pub values: Vec<f32>,
    /// How many of the photograph's pixels go to one of these, each way.
    pub reduction: usize,
    /// Where in the photograph it begins.
    origin: Point,
}

impl Plane {
    pub fn new(photo: &Photo, channel: Channel, reduction: usize) -> Self {
        Self::of_crop(photo, &Crop::whole(photo), channel, reduction)
    }

    fn of_crop(photo: &Photo, crop: &Crop, channel: Channel, reduction: usize) -> Self {
        let reduction = reduction.clamp(1, crop.columns.len().min(crop.rows.len()));
        let (width, height) = (crop.columns.len() / reduction, crop.rows.len() / reduction);
        let share = 1.0 / (reduction * reduction) as f32;
        let mut values = Vec::with_capacity(width * height);
        // Whole rows are added up first, which the compiler can do many bytes at a time.
        let mut sums = vec![[0_u32; 3]; crop.columns.len()];
        for top in crop.rows.clone().step_by(reduction).take(height) {
            sums.fill([0; 3]);
            for y in top..top + reduction {
                let pixels = &photo.pixels()[y * photo.width()..][crop.columns.clone()];
                for (sum, level) in sums
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(pixels.as_flattened())
                {
                    *sum += u32::from(*level);
                }
            }
            let add = |a: [u32; 3], b: &[u32; 3]| [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
            let blocks = sums.chunks_exact(reduction);
            values.extend(blocks.map(|block| share * channel.of(block.iter().fold([0; 3], add))));
        }
        Self {
            width,
            height,
            values,
            reduction,
            origin: Point::new(crop.columns.start as f32, crop.rows.start as f32),
        }
    }

    /// One in which a sample is the mean of the middle of a dot.
    pub fn for_dots(photo: &Photo, crop: &Crop, channel: Channel, pixels_per_dot: f32) -> Self {
        let reduction = (pixels_per_dot / REDUCED_PIXELS_PER_DOT) as usize;
        let plane = Self::of_crop(photo, crop, channel, reduction);
        if pixels_per_dot / plane.reduction as f32 >= ROOM_TO_SMOOTH {
            return plane.mean_within(1);
        }
        plane
    }

    /// The point is in the photograph's pixels. Outside, the edge is repeated.
    pub fn at(&self, point: Point) -> f32 {
        let point = (point - self.origin) * (1.0 / self.reduction as f32);
        let pixels = point.nearest_pixels(self.width, self.height);
        let parts = pixels.map(|(index, weight)| self.values[index] * weight);
        parts.iter().sum()
    }

    pub fn cell(&self, frame: &CellFrame) -> CellValues {
        Dot::all_in_cell(0, 0).map(|dot| self.at(frame.at(dot.x as f32, dot.y as f32)))
    }

    /// Where one of these pixels is in the photograph.
    pub fn centre_of(&self, index: usize) -> Point {
        let (x, y) = (index % self.width, index / self.width);
        self.origin + Point::new(x as f32 + 0.5, y as f32 + 0.5) * self.reduction as f32
    }

    /// Both must be of one size.
    pub fn combine(&self, other: &Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        let pairs = self.values.iter().zip(&other.values);
        Self {
            values: pairs.map(|(a, b)| combine(*a, *b)).collect(),
            ..*self
        }
    }

    /// At half the resolution.
    pub fn halved(&self) -> Self {
        let (width, height) = (self.width / 2, self.height / 2);
        let mut values = Vec::with_capacity(width * height);
        for rows in self.values.chunks_exact(self.width * 2) {
            let (upper, lower) = rows.split_at(self.width);
            for (above, below) in upper.chunks_exact(2).zip(lower.chunks_exact(2)) {
                values.push((above[0] + above[1] + below[0] + below[1]) / 4.0);
            }
        }
        Self {
            width,
            height,
            values,
            reduction: self.reduction * 2,
            origin: self.origin,
        }
    }

    /// The mean of the square round each pixel.
    pub fn mean_within(&self, radius: usize) -> Self {
        let mut sums = self.fold_within(radius, |a, b| a + b);
        let share = 1.0 / (2 * radius + 1).pow(2) as f32;
        for sum in &mut sums.values {
            *sum *= share;
        }
        sums
    }

    /// The most in the square round each pixel.
    pub fn most_within(&self, radius: usize) -> Self {
        self.fold_within(radius, |a, b| if a > b { a } else { b })
    }

    /// Goes along the rows, and then down the columns. Outside, the edge is repeated.
    fn fold_within(&self, radius: usize, fold: impl Fn(f32, f32) -> f32) -> Self {
        let fold_into = |totals: &mut [f32], values: &[f32]| {
            for (total, value) in totals.iter_mut().zip(values) {
                *total = fold(*total, *value);
            }
        };

        let mut along = self.values.clone();
        let mut padded = Vec::new();
        for row in along.chunks_exact_mut(self.width) {
            padded.clear();
            padded.resize(radius, row[0]);
            padded.extend_from_slice(row);
            padded.resize(self.width + 2 * radius, row[self.width - 1]);
            for step in 1..=radius {
                fold_into(row, &padded[radius - step..]);
                fold_into(row, &padded[radius + step..]);
            }
        }

        let mut values = along.clone();
        for (y, row) in values.chunks_exact_mut(self.width).enumerate() {
            for step in 1..=radius {
                let above = y.saturating_sub(step);
                let below = (y + step).min(self.height - 1);
                fold_into(row, &along[above * self.width..]);
                fold_into(row, &along[below * self.width..]);
            }
        }
        Self { values, ..*self }
    }
}
