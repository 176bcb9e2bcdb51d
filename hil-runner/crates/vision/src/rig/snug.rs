//! Fitting a quad to a patch by area, which stray pixels cannot spoil as they do a hull.

use crate::{Point, Quad, numeric::climb, plane::Plane};

/// The corners move in steps of this share of the height, which is about a dot.
const STEP: f32 = 1.0 / 16.0;
const ROUNDS: usize = 2;

/// The sums of a plane's rows from the left, which give the sum inside any quad quickly.
pub struct Sums(Plane);

impl Sums {
    pub fn of(plane: &Plane) -> Self {
        let mut sums = plane.clone();
        for row in sums.values.chunks_exact_mut(plane.width) {
            let mut sum = 0.0;
            for value in row {
                sum += *value;
                *value = sum;
            }
        }
        Self(sums)
    }

    /// The plane's mean inside a clockwise quad. Outside the plane counts as 0.
    pub fn level_in(&self, quad: &Quad) -> f32 {
        let pixel = self.0.reduction as f32;
        let mut sum = 0.0;
        for row in 0..self.0.height {
            let y = (row as f32 + 0.5) * pixel;
            if let Some((left, right)) = quad.span_at(y) {
                // Each sum reaches to the far edge of its own pixel.
                let up_to = |x: f32| self.0.at(Point::new(x - pixel / 2.0, y));
                sum += up_to(right) - up_to(left);
            }
        }
        sum * pixel * pixel / quad.area()
    }

    /// The quad, near this one, that holds most of what is above half its level.
    pub fn snug_quad(&self, rough: Quad) -> Quad {
        let mut quad = rough;
        for _ in 0..ROUNDS {
            let half_level = self.level_in(&quad) / 2.0;
            let step = quad.least_height() * STEP;
            let moved = |moves: &[f32; 8]| {
                let corner =
                    |at: usize| quad.0[at] + Point::new(moves[2 * at], moves[2 * at + 1]) * step;
                Quad([0, 1, 2, 3].map(corner))
            };
            quad = moved(&climb([0.0; 8], 2.0, 0.1, |moves| {
                let quad = moved(moves);
                if !quad.is_clockwise() {
                    return f32::NEG_INFINITY;
                }
                (self.level_in(&quad) - half_level) * quad.area()
            }));
        }
        quad
    }
}
