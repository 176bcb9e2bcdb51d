//! The quad round a cloud of points.

use super::{Point, Quad};
use crate::numeric::best_by;

/// Begins with the convex hull, and drops the side that adds least area until four are left.
pub fn enclosing_quad(points: Vec<Point>) -> Option<Quad> {
    let mut corners = convex_hull(points);
    while corners.len() > 4 {
        let drops = (0..corners.len()).filter_map(|side| Removal::of(side, &corners));
        let (removal, _) = best_by(drops, |removal| -removal.added_area)?;
        let next = (removal.side + 1) % corners.len();
        corners[removal.side] = removal.new_corner;
        corners.remove(next);
    }
    corners.try_into().ok().map(Quad)
}

/// A side is removed by making its two neighbours longer, until they meet.
struct Removal {
    side: usize,
    new_corner: Point,
    added_area: f32,
}

impl Removal {
    /// Absent if they would never meet.
    fn of(side: usize, corners: &[Point]) -> Option<Self> {
        let corner = |ahead: usize| corners[(side + ahead) % corners.len()];
        let (start, end) = (corner(0), corner(1));
        let arriving = start - corner(corners.len() - 1);
        let leaving = corner(2) - end;
        let turn = arriving.cross(leaving);
        if turn <= 0.0 {
            return None;
        }
        let extension = arriving * ((end - start).cross(leaving) / turn);
        Some(Self {
            side,
            new_corner: start + extension,
            added_area: extension.cross(end - start).abs() / 2.0,
        })
    }
}

/// Clockwise.
fn convex_hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull = half_hull(points.iter());
    hull.extend(half_hull(points.iter().rev()));
    hull
}

/// Without its last point, with which the other half begins.
fn half_hull<'a>(points: impl Iterator<Item = &'a Point>) -> Vec<Point> {
    let mut half: Vec<Point> = Vec::new();
    for &point in points {
        while let [.., before, last] = half[..]
            && (last - before).cross(point - last) <= 0.0
        {
            half.pop();
        }
        half.push(point);
    }
    half.pop();
    half
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corner_that_is_cut_off_is_put_back() {
        let points = [(0, 0), (9, 0), (10, 1), (10, 4), (0, 4), (3, 2)];

        let quad = enclosing_quad(points.map(|(x, y)| Point::new(x as f32, y as f32)).into());

        let corners = quad.unwrap().0.map(|corner| (corner.x, corner.y));
        assert_eq!(corners, [(0.0, 0.0), (10.0, 0.0), (10.0, 4.0), (0.0, 4.0)]);
    }

    #[test]
    fn points_in_a_line_have_no_quad() {
        let points = (0..9).map(|x| Point::new(x as f32, 1.0));

        assert_eq!(enclosing_quad(points.collect()), None);
    }
}
