//! How much brighter one photograph is than another, before the glass has been found.

use crate::{numeric::median, plane::Plane};

/// Darker pixels are mostly noise, and brighter ones may be clipped.
pub const TELLING_LEVELS: std::ops::Range<f32> = 6.0..250.0;
/// Only one pixel in so many is looked at. It is prime, so that they do not line up.
const STRIDE: usize = 23;
/// Ratios whose logarithms are this close count as the same.
const TOLERANCE: f32 = 0.03;
/// The glass may fill most of the picture, so the commonest ratio may be that of its dots.
const CANDIDATES: usize = 3;
/// Of all the pixels. A ratio that fewer have is not a candidate.
const LEAST_SHARE: f32 = 0.08;

/// The ratios of `after` to `before` that many pixels have, the commonest first.
pub fn likely_gains(before: &Plane, after: &Plane) -> Vec<f32> {
    let mut logs = Vec::new();
    for (before, after) in before.values.iter().zip(&after.values).step_by(STRIDE) {
        if TELLING_LEVELS.contains(before) && TELLING_LEVELS.contains(after) {
            logs.push((after / before).ln());
        }
    }
    logs.sort_unstable_by(f32::total_cmp);

    let least_count = (logs.len() as f32 * LEAST_SHARE) as usize;
    let tells_little =
        (logs.len() * STRIDE) as f32 <= before.values.len() as f32 * (1.0 - LEAST_SHARE);
    let mut gains = Vec::new();
    while gains.len() < CANDIDATES {
        let cluster = largest_cluster(&logs);
        if cluster.len() <= least_count {
            break;
        }
        let middle = median(cluster.iter().copied());
        gains.push(middle.exp());
        logs.retain(|log| (log - middle).abs() > 2.0 * TOLERANCE);
    }
    // A black or a white background tells nothing, and may be all that stayed the same.
    if tells_little && gains.iter().all(|gain| gain.ln().abs() > TOLERANCE) {
        gains.push(1.0);
    }
    gains
}

fn largest_cluster(sorted: &[f32]) -> &[f32] {
    let from_each = (0..sorted.len()).map(|start| {
        let rest = &sorted[start..];
        &rest[..rest.partition_point(|log| *log <= rest[0] + 2.0 * TOLERANCE)]
    });
    from_each.max_by_key(|cluster| cluster.len()).unwrap_or(&[])
}
