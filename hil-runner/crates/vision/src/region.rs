//! Patches of pixels that touch.

use crate::plane::Plane;

/// Hands out each patch of a plane once.
pub struct Regions<'a> {
    plane: &'a Plane,
    is_taken: Vec<bool>,
}

impl<'a> Regions<'a> {
    pub fn of(plane: &'a Plane) -> Self {
        Self {
            plane,
            is_taken: vec![false; plane.values.len()],
        }
    }

    /// The pixels above `threshold` that are joined to `start`, even by a corner. It is empty if
    /// that pixel is lower, or has been handed out.
    pub fn take(&mut self, start: usize, threshold: f32) -> Vec<usize> {
        let mut region = Vec::new();
        self.add_if_free(start, threshold, &mut region);
        let mut visited = 0;
        while let Some(&pixel) = region.get(visited) {
            for neighbour in neighbourhood(self.plane, pixel) {
                self.add_if_free(neighbour, threshold, &mut region);
            }
            visited += 1;
        }
        region
    }

    /// The highest pixel that has not been handed out.
    pub fn highest_left(&self) -> Option<usize> {
        let values = &self.plane.values;
        let left = (0..values.len()).filter(|pixel| !self.is_taken[*pixel]);
        left.max_by(|a, b| values[*a].total_cmp(&values[*b]))
    }

    fn add_if_free(&mut self, pixel: usize, threshold: f32, region: &mut Vec<usize>) {
        if !self.is_taken[pixel] && self.plane.values[pixel] > threshold {
            self.is_taken[pixel] = true;
            region.push(pixel);
        }
    }
}

/// A pixel, and those round it.
pub fn neighbourhood(plane: &Plane, pixel: usize) -> impl Iterator<Item = usize> + use<> {
    let width = plane.width;
    let (x, y) = (pixel % width, pixel / width);
    let columns = x.saturating_sub(1)..(x + 2).min(width);
    let rows = y.saturating_sub(1)..(y + 2).min(plane.height);
    rows.flat_map(move |y| columns.clone().map(move |x| y * width + x))
}
