//! One photograph of a module on a cluttered desk.

use std::array;

use super::Setup;
use crate::{Photo, Point, Quad, plane::Plane};

// The model's flat picture.
const FLAT_PIXELS_PER_DOT: f32 = 6.0;
const FLAT_BEZEL_WIDTH: f32 = 2.0 * FLAT_PIXELS_PER_DOT;
const FLAT_GLASS: f32 = 174.0;
const FLAT_DOT: f32 = 33.0;

/// How soft the bezel's edges are, in the flat picture's pixels.
const EDGE_WIDTH: f32 = 4.0;
const BEZEL_COLOUR: [f32; 3] = [24.0, 26.0, 25.0];
/// The desk is a patchwork of these, in tiles of so many of the flat picture's pixels.
const DESK_COLOURS: [[f32; 3]; 4] = [
    [30.0, 105.0, 65.0],
    [170.0, 135.0, 95.0],
    [205.0, 205.0, 200.0],
    [55.0, 55.0, 65.0],
];
const DESK_TILE: Point = Point::new(67.0, 41.0);
/// What is seen of the desk on each side, in pixels.
const DESK_MARGIN: f32 = 36.0;
/// As a share of half the module's width.
const GLARE_RADIUS: f32 = 0.3;
/// Of the difference of two numbers from 0 to 1.
const DEVIATION_OF_TRIANGLE: f32 = 0.408;

pub fn photograph(crystal: &Plane, setup: &Setup, random: &mut fastrand::Rng) -> Photo {
    let mut face = without_bezel(crystal).mean_within(1);
    for _ in 1..setup.blur_passes {
        face = face.mean_within(1);
    }
    let size = Point::new(face.width as f32, face.height as f32);
    let corners = corners_round_zero(size, setup);
    let (width, height) = setup.frame.unwrap_or_else(|| frame_round(&corners));
    let projection = corners.projection();

    let mut up_to = |most: f32| (2.0 * random.f32() - 1.0) * most;
    let shake = Point::new(up_to(setup.shake), up_to(setup.shake));
    let exposure = 1.0 + up_to(setup.exposure_change);
    let middle = Point::new(width as f32, height as f32) * 0.5 + setup.offset + shake;
    let reach = corners.0[0].length();

    Photo::draw(width, height, |pixel| {
        let seen = pixel - middle;
        let straightened = seen * (1.0 + setup.barrel * seen.dot(seen) / (reach * reach));
        let place = projection.undo(straightened);
        let colour = lit(colour_at(&face, place, setup), place, size, setup);
        let noise = (random.f32() - random.f32()) * setup.noise / DEVIATION_OF_TRIANGLE;
        colour.map(|level| level * exposure + noise)
    })
}

fn corners_round_zero(size: Point, setup: &Setup) -> Quad {
    let half = size * (0.5 * setup.pixels_per_dot / FLAT_PIXELS_PER_DOT);
    let across = Point::heading(setup.rotation);
    Quad(
        [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| {
            let distance = 1.0 + setup.tilt.dot(Point::new(x, y));
            (across * (x * half.x) + across.turned() * (y * half.y)) * (1.0 / distance)
        }),
    )
}

fn frame_round(corners: &Quad) -> (usize, usize) {
    let side = |part: fn(&Point) -> f32| {
        let distances = corners.0.iter().map(|corner| part(corner).abs());
        (2.0 * (distances.fold(0.0, f32::max) + DESK_MARGIN)) as usize
    };
    (side(|corner| corner.x), side(|corner| corner.y))
}

/// `place` is from 0 to 1 on the module.
fn colour_at(face: &Plane, place: Point, setup: &Setup) -> [f32; 3] {
    let size = Point::new(face.width as f32, face.height as f32);
    let flat = Point::new(place.x * size.x, place.y * size.y);
    let from_edge = flat.x.min(flat.y).min(size.x - flat.x).min(size.y - flat.y);
    let past = |edge: f32| ((from_edge - edge) / EDGE_WIDTH + 0.5).clamp(0.0, 1.0);
    if past(0.0) < 1.0 {
        return mix(desk_at(flat), BEZEL_COLOUR, past(0.0));
    }
    let darkness = (FLAT_GLASS - face.at(flat)) / (FLAT_GLASS - FLAT_DOT);
    let glass = mix(setup.glass_colour, setup.dot_colour, darkness);
    mix(BEZEL_COLOUR, glass, past(FLAT_BEZEL_WIDTH))
}

/// The flat picture's own bezel would be taken for dark dots.
fn without_bezel(flat: &Plane) -> Plane {
    let bezel = FLAT_BEZEL_WIDTH as usize;
    let mut face = flat.clone();
    for (y, row) in face.values.chunks_exact_mut(flat.width).enumerate() {
        let is_all_bezel = y < bezel || y + bezel >= flat.height;
        let reach = if is_all_bezel {
            flat.width
        } else {
            bezel.min(flat.width)
        };
        row[..reach].fill(FLAT_GLASS);
        row[flat.width - reach..].fill(FLAT_GLASS);
    }
    face
}

fn desk_at(flat: Point) -> [f32; 3] {
    // The offset keeps both positive.
    let tile = |place: f32, size: f32| (place * size.recip() + 1e3) as i32;
    let (x, y) = (tile(flat.x, DESK_TILE.x), tile(flat.y, DESK_TILE.y));
    DESK_COLOURS[(x.wrapping_mul(x) / 3).wrapping_add(y) as usize % DESK_COLOURS.len()]
}

fn lit(colour: [f32; 3], place: Point, size: Point, setup: &Setup) -> [f32; 3] {
    let from_middle = place * 2.0 - Point::new(1.0, 1.0);
    let light = (1.0 + setup.uneven_light.dot(from_middle)).clamp(0.5, 1.5);
    let mut from_glare = (from_middle - setup.glare_at) * (1.0 / GLARE_RADIUS);
    from_glare.y *= size.y / size.x;
    let glare = setup.glare / (1.0 + from_glare.dot(from_glare)).powi(2);
    colour.map(|level| level * light + glare)
}

fn mix(from: [f32; 3], to: [f32; 3], share: f32) -> [f32; 3] {
    array::from_fn(|part| from[part] + (to[part] - from[part]) * share)
}
