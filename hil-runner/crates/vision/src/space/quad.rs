//! A rectangle seen in perspective.

use super::Point;

/// Its corners: top left, top right, bottom right and bottom left, as the text reads.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quad(pub [Point; 4]);

/// Takes the unit square to a quad.
#[derive(Debug, Clone, Copy)]
pub struct Projection {
    origin: Point,
    across: Point,
    down: Point,
    /// How the distance from the camera grows, across and down.
    depth: Point,
}

impl Quad {
    pub(crate) fn projection(&self) -> Projection {
        let [top_left, top_right, bottom_right, bottom_left] = self.0;
        let right_side = top_right - bottom_right;
        let bottom_side = bottom_left - bottom_right;
        // It is zero in a parallelogram.
        let skew = top_left - top_right + bottom_right - bottom_left;
        let depth = Point::new(skew.cross(bottom_side), right_side.cross(skew))
            * (1.0 / right_side.cross(bottom_side));
        Projection {
            origin: top_left,
            across: top_right * (1.0 + depth.x) - top_left,
            down: bottom_left * (1.0 + depth.y) - top_left,
            depth,
        }
    }

    /// Whether it is convex, with its corners clockwise.
    pub fn is_clockwise(&self) -> bool {
        (0..4).all(|corner| self.side(corner).cross(self.side((corner + 1) % 4)) > 0.0)
    }

    pub(crate) fn centre(&self) -> Point {
        self.projection().at(Point::new(0.5, 0.5))
    }

    pub(crate) fn area(&self) -> f32 {
        let [a, b, c, d] = self.0;
        (c - a).cross(d - b).abs() / 2.0
    }

    /// Where a level line enters it and leaves it, if that does.
    pub(crate) fn span_at(&self, y: f32) -> Option<(f32, f32)> {
        let mut crossings = (0..4).filter_map(|corner| {
            let (start, side) = (self.0[corner], self.side(corner));
            let crosses = (start.y <= y) != (self.0[(corner + 1) % 4].y <= y);
            crosses.then(|| start.x + side.x * (y - start.y) / side.y)
        });
        let (one, other) = (crossings.next()?, crossings.next()?);
        Some((one.min(other), one.max(other)))
    }

    /// The shorter of the top and the bottom.
    pub(crate) fn least_width(&self) -> f32 {
        self.side(0).length().min(self.side(2).length())
    }

    /// The shorter of the two ends.
    pub(crate) fn least_height(&self) -> f32 {
        self.side(1).length().min(self.side(3).length())
    }

    /// The same corners, beginning with a longer side.
    pub(crate) fn lying_down(mut self) -> Self {
        if self.least_height() > self.least_width() {
            self.0.rotate_left(1);
        }
        self
    }

    /// As it is, upside down, and both of those in a mirror.
    pub(crate) fn orientations(&self) -> [Self; 4] {
        let [a, b, c, d] = self.0;
        [[a, b, c, d], [c, d, a, b], [b, a, d, c], [d, c, b, a]].map(Self)
    }

    /// From a corner to the next.
    fn side(&self, corner: usize) -> Point {
        self.0[(corner + 1) % 4] - self.0[corner]
    }
}

impl Projection {
    pub fn at(&self, place: Point) -> Point {
        let flat = self.origin + self.across * place.x + self.down * place.y;
        flat * (1.0 / (1.0 + self.depth.dot(place)))
    }

    /// The place that is seen at a point.
    pub fn undo(&self, point: Point) -> Point {
        let across = self.across - point * self.depth.x;
        let down = self.down - point * self.depth.y;
        let wanted = point - self.origin;
        Point::new(wanted.cross(down), across.cross(wanted)) * (1.0 / across.cross(down))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trapezium() -> Quad {
        let corners = [(2.0, 0.0), (4.0, 0.0), (6.0, 3.0), (0.0, 3.0)];
        Quad(corners.map(|(x, y)| Point::new(x, y)))
    }

    #[test]
    fn the_centre_is_where_the_diagonals_cross() {
        let centre = trapezium().centre();

        assert!((centre - Point::new(3.0, 0.75)).length() < 1e-5);
        assert!((trapezium().projection().undo(centre) - Point::new(0.5, 0.5)).length() < 1e-5);
    }

    #[test]
    fn a_mirror_image_is_not_clockwise() {
        let clockwise = trapezium().orientations().map(|quad| quad.is_clockwise());

        assert_eq!(clockwise, [true, true, false, false]);
    }
}
